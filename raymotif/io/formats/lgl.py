"""LGL, as igraph writes it: a line `# vertex`, and then a line for each neighbour, with any weight."""

from __future__ import annotations

import re
from dataclasses import replace

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.collector import EdgeCollector, weights_on_request
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weights import is_number
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.tables.table import cell


def read_lgl(text: bytes, account: Account) -> RawEdges:
    account.read_as["format"] = "LGL"
    check_line_lengths(text)
    found, source = EdgeCollector(text), None
    for line in re.finditer(rb"[^\s][^\r\n]*", text):
        opens = line[0].startswith(b"#")
        cells = line[0].decode().removeprefix("#").split()
        if opens and len(cells) == 1:
            found.vertex(source := cells[0], line.start())
        elif source and not opens and len(cells) in (1, 2) and all(map(is_number, cells[1:])):
            found.edge(source, cells[0], line.start(), cell(cells, 1) or "1")
        else:
            raise InputError(
                f"Line {line_at(text, line.start())} is neither # and a vertex, nor one of its neighbours. "
                "Correct it, or give --format edges for an edge list."
            )
    raw = found.edges()
    return replace(raw, weights=weights_on_request(found.values, raw.place, account))
