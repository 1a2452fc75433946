"""A look at a table's values, to refuse it where the columns that were guessed cannot be its ends."""

from __future__ import annotations

from itertools import combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.graph import pair_count
from raymotif.io.account import Account
from raymotif.io.edges.names import bare
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weights import is_number
from raymotif.io.tables.column_roles import Roles
from raymotif.io.tables.column_types import cell_texts
from raymotif.io.tables.end_columns import NAME_THE_ENDS, table_of_vertices
from raymotif.io.tables.headings import is_detail_heading, is_id_heading, is_nominee_heading
from raymotif.io.tables.matrix_shape import NO_EDGE, UNKNOWN
from raymotif.io.tables.table import Table, described

_MOST_COLUMNS = 6  # the ends of a log stand near its start
_DATE = r"^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d)([ T:].*)?$"


def check_ends(table: Table, roles: Roles, raw: RawEdges, account: Account) -> None:
    options, names = account.options, table.names
    others = [k for k in range(min(len(names), _MOST_COLUMNS)) if k not in roles.used]
    if others and roles.weight is None and roles.tie is None and len(roles.targets) == 1:
        _check_not_all_pairs(table, others, raw, account)
    if not roles.guessed or len(raw.first) < 2 or not (others or is_id_heading(names[roles.source])):
        return
    sources, targets = (np.bincount(end, minlength=len(raw.ids)) for end in (raw.first, raw.second))
    overlap = np.count_nonzero(sources * targets) / len(raw.ids)
    one_row_each = sources.max() == 1
    source, target = (names[k] for k in roles.ends)
    is_end = is_id_heading(target) or is_nominee_heading(target)
    if one_row_each and not overlap and is_id_heading(source) and not is_end:
        raise table_of_vertices(names)
    if not others:
        return
    _check_not_a_damaged_matrix(table, raw)
    if not overlap and pc.all(pc.match_substring_regex(raw.ids.filter(sources > 0), _DATE)).as_py():
        raise InputError(f"Its {described(names, [roles.source])} holds times, not ids. {NAME_THE_ENDS}.")
    may_list_neighbours = one_row_each and not (any(names) or options.format or options.ignores_weights)
    if overlap >= 0.5 and not may_list_neighbours:
        return
    wanted = sorted([*roles.ends, *others])
    columns = dict(zip(wanted, map(cell_texts, table.columns(wanted)), strict=True))
    if np.count_nonzero(sources) > 1:
        _check_no_better_pair(columns, roles, overlap, names)
    if may_list_neighbours and roles.weight is None:
        _check_not_neighbours(columns, roles, others[0], raw.ids)


def _check_not_a_damaged_matrix(table: Table, raw: RawEdges) -> None:
    """With one label or cell amiss, a matrix would pass for a few edges between 0 and 1."""
    cells = [text for row in table.sample() for text in row if text]
    plain_cells = sum(text in NO_EDGE or text in UNKNOWN or text == "1" for text in cells)
    if len(table.names) > 3 and len(raw.ids) <= 4 and "0" in cells and plain_cells > 0.6 * len(cells):
        raise InputError(
            "It looks like a matrix that is not square, or lacks a label or a number. Give --format matrix "
            "to see where, or --source-column and --target-column if its rows are edges."
        )


def _check_no_better_pair(
    columns: dict[int, pa.ChunkedArray], roles: Roles, overlap: float, names: list[str]
) -> None:
    """The two ends share many of their values, and seldom hold the same one in a row."""
    values = {k: column.filter(pc.not_equal(column, "")).unique() for k, column in columns.items()}
    for one, other in combinations(columns, 2):
        if min(len(values[one]), len(values[other])) < 2 or {one, other} == {*roles.ends}:
            continue
        shared = pc.is_in(values[one], values[other]).true_count
        rival = shared / (len(values[one]) + len(values[other]) - shared)
        loops = pc.mean(pc.equal(columns[one], columns[other])).as_py()
        # Weights may share values with the sources by chance. What stands between two ends is a word.
        by_chance = one == roles.source and is_number(columns[roles.targets[0]][0].as_py())
        if rival > max(2 * overlap, 0.15) and loops < 0.1 and not by_chance:
            sif = " For a SIF file, give --format sif." if (one, other) == (0, 2) else ""
            raise InputError(
                f"The ends seem to be {described(names, [one, other])}, since those share their values, and "
                f"not {described(names, roles.ends)}. Give --source-column {one + 1} --target-column "
                f"{other + 1}, or name the right ones.{sif}"
            )


def _check_not_neighbours(
    columns: dict[int, pa.ChunkedArray], roles: Roles, third: int, ids: pa.Array
) -> None:
    more = columns[third].filter(pc.not_equal(columns[third], "")).unique()
    if not len(more) or any(pc.any(pc.equal(columns[third], columns[k])).as_py() for k in roles.ends):
        return
    known = pc.is_in(more, ids).true_count
    if (known == len(more) > 2) if is_number(more[0].as_py()) else 2 * known > len(more):
        raise InputError(
            f"Column {third + 1} holds ids too. Give --format adjlist if each row lists a vertex and its "
            "neighbours, or --format edges if each row is one edge."
        )


def _check_not_all_pairs(table: Table, others: list[int], raw: RawEdges, account: Account) -> None:
    """A table that lists every pair says in some column which of them are edges."""
    count = len(raw.ids)
    if count < 3 or len(raw.first) < pair_count(count) or account.options.count:
        return
    low, high = np.minimum(raw.first, raw.second), np.maximum(raw.first, raw.second)
    if len(np.unique((low.astype(np.int64) * count + high)[low != high])) < pair_count(count):
        return
    names = table.names
    later = [k for k in others if k > 1 and (not is_detail_heading(names[k]) or bare(names[k]) == "value")]
    for k, column in zip(later, table.columns(later) if later else (), strict=True):
        values = {text.casefold().removesuffix(".0") for text in cell_texts(column).unique().to_pylist()}
        if values - {"", "na"} in ({"0", "1"}, {"false", "true"}, {"no", "yes"}):
            doubt = f"It lists every pair, and {described(table.names, [k])} may say which are edges."
            if not account.options.unweighted:
                raise InputError(
                    f"{doubt} Head that column tie, or give --weight-column {k + 1}. "
                    "If every row is an edge, give --unweighted."
                )
            account.notices.append(f"{doubt} With --unweighted, every row is an edge.")
