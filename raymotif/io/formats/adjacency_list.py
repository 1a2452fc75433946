"""Adjacency lists: each line has a vertex, and then its neighbours."""

from __future__ import annotations

import re
from dataclasses import replace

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
    lead = r"([^:]+):\s*(.*)" if _has_tight_colons(sample) else r"(.+?)(?::|\s+->)(?:\s+(.*))?"
    header = _is_header(sample) if options.header is None else options.header
    account.read_as["header"] = "the first row" if header else "none"
    rows, lone = list(records(text, mark, start))[header:], []
    for row in rows:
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
    if not options.delimiter:
        _check_most_lines_are_split(text, mark, lone, len(rows) - len(lone))
    return raw


def _has_tight_colons(rows: list[list[str]]) -> bool:
    """Whether lines are like a:b,c. A colon is part of an id unless each first id has one, and no other."""
    fitting = {row[0].partition(":")[0] for row in rows if ":" in row[0] and ":" not in "".join(row[1:])}
    is_tight = any(re.search(r":\S", row[0]) for row in rows)
    if is_tight and len(fitting) == len(rows) - 1 > 1:
        raise InputError(
            "All its lines but one start with a vertex of their own and a colon. Put a blank after each "
            "colon that ends an id, or write the ids without colons."
        )
    return len(fitting) == len(rows) > 1


def _check_most_lines_are_split(text: bytes, mark: str, lone: list[Record], split: int) -> None:
    """One line with a comma makes commas the delimiter, and then each other line passes for one id."""
    unsplit = [row for row in lone if len(re.findall(r"[^ ,;|]+", row.cells[0])) > 1 + (":" in row.cells[0])]
    if len(unsplit) > max(split, 1):
        raise InputError(
            f"Line {line_at(text, unsplit[0].start)} would be read as one id, as would most, since few lines "
            f"have the delimiter {delimiter_name(mark)}. Name the right one with --delimiter."
        )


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
