"""Cytoscape's SIF: each line has a vertex, a relation, and the vertices that it has that relation to."""

from __future__ import annotations

import re

import numpy as np

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.collector import EdgeCollector, refuse_weights
from raymotif.io.edges.names import known_ends
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.relations import chosen_relation
from raymotif.io.edges.weights import is_number
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.tables.delimiter import delimiter_name, first_rows
from raymotif.io.tables.headings import is_relation_heading
from raymotif.io.tables.text_rows import Record, after_lines, records


def read_sif(text: bytes, account: Account) -> RawEdges:
    check_line_lengths(text)
    refuse_weights(account)
    mark = account.options.delimiter or ("\t" if b"\t" in text else " ")  # with tabs, an id may hold blanks
    account.read_as |= {"format": "SIF", "delimiter": delimiter_name(mark)}
    found, lone, start = EdgeCollector(text), [], after_lines(text, account.options.skip_rows)
    for row in records(text, mark, start):
        source, *rest = row.cells
        if len(rest) == 1:
            raise InputError(
                f"Line {line_at(text, row.start)} has a relation but no second vertex. "
                "Correct it, or give --format edges for an edge list."
            )
        if not rest:
            lone.append(row)
        elif not found.vertex_count and is_relation_heading(rest[0]) and _heads_the_ends(source, rest[1]):
            raise InputError(
                f"Line {line_at(text, row.start)} is a header, so this is a table. Give --format edges."
            )
        found.vertex(source, row.start)
        for target in filter(None, rest[1:]):
            found.edge(source, target, row.start, relation=rest[0])
    if lone and not account.options.delimiter:
        _check_no_unsplit_edges(text, lone, set(found.relations))
    _check_no_weights([row.cells for row in first_rows(text, mark, start) if len(row.cells) > 2], account)
    return found.edges().keeping(np.flatnonzero(chosen_relation(found.relations, account)))


def _heads_the_ends(one: str, other: str) -> bool:
    return bool(known_ends([one, other])) and len(one) > 1  # a single letter is as likely an id


def _check_no_weights(rows: list[list[str]], account: Account) -> None:
    """SIF has none, so a fourth column of numbers would become vertices. Among numbered ids, it may be."""
    if len(rows) < 2 or not all(len(row) > 3 and is_number(row[3]) for row in rows):
        return
    ends = [text for row in rows for text in (row[0], row[2])]
    has_fractions = all(map(str.isdecimal, ends)) and not all(row[3].isdecimal() for row in rows)
    unlike_ids = has_fractions or not any(map(is_number, ends))
    doubt = (
        "Its fourth column holds only numbers, which SIF takes for vertices. If they are weights, give "
        "--format edges --source-column 1 --target-column 3 --weight-column 4."
    )
    if unlike_ids and account.options.format is None:
        raise InputError(f"{doubt} If they are vertices, give --format sif.")
    if unlike_ids or all(len(row) == 4 for row in rows):
        account.notices.append(doubt)


def _check_no_unsplit_edges(text: bytes, lone: list[Record], relations: set[str]) -> None:
    """Under the wrong delimiter, an edge passes for one vertex with a long name."""
    for row in lone:
        parts = re.split(r"[ ,;]+", row.cells[0])
        if len(parts) > 2 and (parts[1] in relations or not relations):
            raise InputError(
                f"Line {line_at(text, row.start)} looks like an edge, but would be read as one id. "
                "Give --delimiter, or separate the cells of every line with tabs."
            )
