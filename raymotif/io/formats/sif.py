"""Cytoscape's SIF: each line has a vertex, a relation, and the vertices that it has that relation to."""

from __future__ import annotations

import numpy as np

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.collector import EdgeCollector, refuse_weights
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.relations import chosen_relation
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.tables.delimiter import delimiter_name
from raymotif.io.tables.text_rows import after_lines, records


def read_sif(text: bytes, account: Account) -> RawEdges:
    check_line_lengths(text)
    refuse_weights(account)
    mark = account.options.delimiter or ("\t" if b"\t" in text else " ")  # with tabs, an id may hold blanks
    account.read_as |= {"format": "SIF", "delimiter": delimiter_name(mark)}
    found = EdgeCollector(text)
    for row in records(text, mark, after_lines(text, account.options.skip_rows)):
        source, *rest = row.cells
        if len(rest) == 1:
            raise InputError(
                f"Line {line_at(text, row.start)} has a relation but no second vertex. "
                "Correct it, or give --format edges for an edge list."
            )
        found.vertex(source, row.start)
        for target in filter(None, rest[1:]):
            found.edge(source, target, row.start, relation=rest[0])
    return found.edges().keeping(np.flatnonzero(chosen_relation(found.relations, account)))
