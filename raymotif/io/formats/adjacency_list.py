"""Adjacency lists: each line has a vertex, and then its neighbours."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import islice

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.collector import EdgeCollector, refuse_weights
from raymotif.io.edges.joined_ids import split_cells
from raymotif.io.edges.raw import RawEdges
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.tables.delimiter import delimiter_name, first_rows
from raymotif.io.tables.header_signs import stands_apart
from raymotif.io.tables.headings import is_id_heading, is_nominee_heading
from raymotif.io.tables.text_rows import Record, after_lines, records

_POINTERS = ("->", "--", ":")


def read_adjacency_list(text: bytes, account: Account) -> RawEdges:
    check_line_lengths(text)
    refuse_weights(account)
    options, found = account.options, EdgeCollector(text)
    start = after_lines(text, options.skip_rows)
    mark = options.delimiter or _delimiter(text, start)
    account.read_as |= {"format": "adjacency list", "delimiter": delimiter_name(mark)}
    sample = [row.cells for row in first_rows(text, mark, start)]
    # As in "a: b, c". Without the blank, a colon is part of an id unless only the first ids have one.
    tight = all(":" in row[0] and ":" not in "".join(row[1:]) for row in sample)
    tight = tight and len({row[0].partition(":")[0] for row in sample}) == len(sample) > 1
    lead = r"([^:]+):\s*(.*)" if tight else r"(.+?)(?::|\s+->)(?:\s+(.*))?"
    header = _is_header(sample) if options.header is None else options.header
    account.read_as["header"] = "the first row" if header else "none"
    lone = []
    for row in islice(records(text, mark, start), header, None):
        source, *neighbours = row.cells
        if not neighbours:
            lone.append(row)
        if labelled := re.fullmatch(lead, source):
            source, neighbours = labelled[1], [labelled[2] or "", *neighbours]
        if any(name.startswith("{") for name in neighbours):
            raise InputError(
                f"Line {line_at(text, row.start)} has attributes, as in a multiline adjacency list. "
                "Save the graph with NetworkX's write_edgelist or write_graphml."
            )
        found.vertex(source, row.start)
        for name in neighbours:
            if name and name not in options.missing and name not in _POINTERS:
                found.edge(source, name, row.start)
    raw = split_cells(replace(found.edges(), from_cells=True), account)
    if mark == "\t" and not options.delimiter:
        _check_blanks_divide_nothing(text, raw, lone, account)
    return raw


def _check_blanks_divide_nothing(text: bytes, raw: RawEdges, lone: list[Record], account: Account) -> None:
    """One tab makes tabs the delimiter, and then a line of blanks passes for one vertex with a long name."""
    ids = set(raw.ids.to_pylist())
    remedy = "Give --delimiter space if blanks divide ids too, or --delimiter tab if they do not."
    for row in lone:
        parts = row.cells[0].split()
        if len(parts) > 1 and (len(ids.intersection(parts)) > 1 or not len(raw.first)):
            raise InputError(f"Line {line_at(text, row.start)} has no tab between its words. {remedy}")
    if joined := [name for name in ids if " " in name and not ids.isdisjoint(name.split())]:
        account.notices.append(f"{shown(min(joined))} was read as one id, but holds another. {remedy}")


def _is_header(rows: list[list[str]]) -> bool:
    named = len(rows) > 1 and is_id_heading(rows[0][0]) and any(map(is_nominee_heading, rows[0][1:]))
    return named and stands_apart(rows[0], rows)


def _delimiter(text: bytes, start: int) -> str:
    """The first of these that the rows hold at all, since a row may be a single id."""
    rows = re.sub(rb"(?m)^[#%].*", b"", text[start : start + 2**16])
    marks = [mark for mark in "\t;,|" if mark.encode() in rows]
    return marks[-1] if marks[:2] == ["\t", ","] and b":\t" in rows else [*marks, " "][0]
