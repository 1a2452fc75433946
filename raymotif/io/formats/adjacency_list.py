"""Adjacency lists: each line has a vertex, and then its neighbours."""

from __future__ import annotations

import re
from itertools import islice

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.collector import EdgeCollector, refuse_weights
from raymotif.io.edges.raw import RawEdges
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.tables.delimiter import delimiter_name
from raymotif.io.tables.text_rows import after_lines, records


def read_adjacency_list(text: bytes, account: Account) -> RawEdges:
    check_line_lengths(text)
    refuse_weights(account)
    options, found = account.options, EdgeCollector(text)
    start = after_lines(text, options.skip_rows)
    mark = options.delimiter or _delimiter(text, start)
    account.read_as |= {"format": "adjacency list", "delimiter": delimiter_name(mark)}
    for row in islice(records(text, mark, start), bool(options.header), None):
        source, *neighbours = row.cells
        if labelled := re.fullmatch(r"(.+?):(?:\s+(.*))?", source):  # as in "a: b, c"
            source, neighbours = labelled[1], [labelled[2] or "", *neighbours]
        if any(name.startswith("{") for name in neighbours):
            raise InputError(
                f"Line {line_at(text, row.start)} has attributes, as in a multiline adjacency list. "
                "Save the graph with NetworkX's write_edgelist or write_graphml."
            )
        found.vertex(source, row.start)
        for name in neighbours:
            if name and name not in options.missing:
                found.edge(source, name, row.start)
    return found.edges()


def _delimiter(text: bytes, start: int) -> str:
    """The first of these that the rows hold at all, since a row may be a single id."""
    rows = re.sub(rb"(?m)^[#%].*", b"", text[start : start + 2**16])
    marks = [mark for mark in "\t;,|" if mark.encode() in rows]
    return marks[-1] if marks[:2] == ["\t", ","] and b":\t" in rows else [*marks, " "][0]
