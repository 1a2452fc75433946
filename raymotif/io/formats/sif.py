"""Cytoscape's SIF: each line has a vertex, a relation, and the vertices that it has that relation to."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.collector import EdgeCollector, weights_on_request
from raymotif.io.edges.names import known_ends
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.relations import chosen_relation
from raymotif.io.edges.weights import is_number
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.tables.delimiter import delimiter_name
from raymotif.io.tables.headings import is_relation_heading
from raymotif.io.tables.text_rows import Record, after_lines, records


def read_sif(text: bytes, account: Account) -> RawEdges:
    check_line_lengths(text)
    if account.options.weight_column is not None:
        raise InputError("SIF has no columns. Give --weighted to take a line's last number as its weight.")
    mark = account.options.delimiter or ("\t" if b"\t" in text else " ")  # with tabs, an id may hold blanks
    account.read_as |= {"format": "SIF", "delimiter": delimiter_name(mark)}
    found, lone, start = EdgeCollector(text), [], after_lines(text, account.options.skip_rows)
    rows = list(records(text, mark, start))
    for row in rows:
        source, *rest = row.cells
        weight = rest.pop() if account.options.demands_weights and _ends_in_a_number(row.cells) else "1"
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
            found.edge(source, target, row.start, weight, rest[0])
    if lone and not account.options.delimiter:
        _check_no_unsplit_edges(text, lone, set(found.relations), len(rows) - len(lone))
    if not account.options.demands_weights:
        _check_no_weights([row.cells for row in rows], account)
    raw = found.edges()
    raw = replace(raw, weights=weights_on_request(found.values, raw.place, account))
    return raw.keeping(np.flatnonzero(chosen_relation(found.relations, account)))


def _ends_in_a_number(cells: list[str]) -> bool:
    return len(cells) > 3 and is_number(cells[-1])


def _heads_the_ends(one: str, other: str) -> bool:
    return bool(known_ends([one, other])) and len(one) > 1  # a single letter is as likely an id


def _check_no_weights(rows: list[list[str]], account: Account) -> None:
    """SIF has none, so a number at the end of a line would be a vertex. Among numbered ids, it may be."""
    numbers = {row[-1] for row in rows if _ends_in_a_number(row)}
    if not numbers:
        return
    ends = {text for row in rows for text in row[:3:2]}
    numbered = list(filter(is_number, ends))
    has_fractions = all(map(str.isdecimal, numbered)) and not all(map(str.isdecimal, numbers))
    unlike_ids = has_fractions or (2 * len(numbered) < len(ends) and not numbers <= ends)
    is_table = len(rows) > 1 and all(len(row) == 4 and is_number(row[3]) for row in rows)
    as_table = "--format edges --source-column 1 --target-column 3 --weight-column 4"
    remedy = as_table if is_table and len({row[1] for row in rows}) == 1 else "--weighted"
    doubt = f"Some lines end in a number, which SIF takes for a vertex. If those are weights, give {remedy}."
    if unlike_ids and account.options.format is None:
        raise InputError(f"{doubt} If they are vertices, give --format sif.")
    if unlike_ids or is_table:
        account.notices.append(doubt)


def _check_no_unsplit_edges(text: bytes, lone: list[Record], relations: set[str], split: int) -> None:
    """Under the wrong delimiter, an edge passes for one vertex with a long name. `split` lines are edges."""
    long = [(row, parts) for row in lone if len(parts := re.split(r"[ ,;]+", row.cells[0])) > 2]
    for row, parts in long:
        if parts[1] in relations or len(long) > split:
            raise InputError(
                f"Line {line_at(text, row.start)} looks like an edge, but would be read as one id. "
                "Give --delimiter, or separate the cells of every line with tabs."
            )
