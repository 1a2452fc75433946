"""A look at a table's values, to refuse it where the columns that were guessed cannot be its ends."""

from __future__ import annotations

from itertools import combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.missing import UNKNOWN, is_among
from raymotif.io.edges.names import plain
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weights import is_number
from raymotif.io.tables.column_roles import Roles
from raymotif.io.tables.column_types import cell_texts
from raymotif.io.tables.end_columns import NAME_THE_ENDS, table_of_vertices
from raymotif.io.tables.headings import (
    USUAL_HEADINGS,
    is_detail_heading,
    is_id_heading,
    is_member_heading,
    is_nominee_heading,
)
from raymotif.io.tables.matrix_shape import NO_EDGE, TICKS
from raymotif.io.tables.table import Table, cell, described
from raymotif.io.tables.time_columns import check_not_a_log, check_not_a_period, check_not_dates

_MOST_COLUMNS = 6  # the ends of a log stand near its start
_HEADINGS = (*USUAL_HEADINGS, "source", "target", "from", "to", "src", "dst")


def check_ends(table: Table, roles: Roles, raw: RawEdges, account: Account) -> None:
    options, names = account.options, table.names
    others = [k for k in range(min(len(names), _MOST_COLUMNS)) if k not in roles.used]
    if not roles.guessed and options.source_column is None and options.target_column is None:
        check_not_a_period(table, roles, raw, others)
    if not roles.guessed or len(raw.first) < 2 or not (others or is_id_heading(names[roles.source])):
        return
    sources, targets = (np.bincount(end, minlength=len(raw.ids)) for end in (raw.first, raw.second))
    overlap = np.count_nonzero(sources * targets * ~is_among(raw.ids, [""])) / len(raw.ids)
    one_row_each = sources.max() == 1
    source, target = (names[k] for k in roles.ends)
    is_end = is_id_heading(target) or is_nominee_heading(target)
    if one_row_each and not overlap and is_id_heading(source) and not is_end:
        raise table_of_vertices(names)
    if not others:
        return
    _check_not_a_damaged_matrix(table, raw)
    if not overlap:
        check_not_dates(raw.ids.filter(sources > 0), table, roles.source)
    third = next((k for k in others if k > roles.targets[0] and not is_detail_heading(names[k])), None)
    if third is not None:
        check_not_a_log(table, roles, third, overlap)
        _check_not_a_relation(table, roles, third)
    if not overlap:
        _check_no_ids_passed_over(names, roles)
    may_list_neighbours = one_row_each and not (options.format or options.ignores_weights)
    if overlap >= 0.5 and not may_list_neighbours:
        return
    wanted = sorted([*roles.ends, *others])
    columns = dict(zip(wanted, map(cell_texts, table.columns(wanted)), strict=True))
    if np.count_nonzero(sources) > 1 or targets.max() > 1:  # in a star, each target comes once
        _check_no_better_pair(columns, roles, overlap, names)
    if may_list_neighbours and roles.weight is None and third is not None:
        _check_not_neighbours(columns, roles, third, raw.ids, any(names))


def check_no_second_header(raw: RawEdges, names: list[str]) -> None:
    """Of another file that was joined on, or of a table of vertices below the edges."""
    words = [*_HEADINGS, *(name.lower() for name in names if name and not is_number(name))]
    if (is_heading := is_among(pc.utf8_lower(raw.ids), words)).sum() < 2:
        return
    first, second = is_heading[raw.first], is_heading[raw.second]
    if first.any() and (first == second).all():
        entry = int(np.argmax(first))
        cells = ", ".join(raw.ids[end[entry]].as_py() for end in (raw.first, raw.second))
        raise InputError(
            f"{raw.place(entry).capitalize()} ({shown(cells)}) looks like another header. Remove it, with "
            "any rows below it that are no edges, or list the real vertices with --vertices."
        )


def _check_no_ids_passed_over(names: list[str], roles: Roles) -> None:
    """For guessed ends that share no id, beside a column that is headed as one of people."""
    people = [k for k, name in enumerate(names) if is_nominee_heading(name) or is_member_heading(name)]
    passed = [k for k in people if k not in roles.used and plain(names[k]) not in ("name", "code", "key")]
    if passed and not {*roles.ends} <= {*people}:
        raise InputError(
            f"Its {described(names, roles.ends)} share no id, so the ends may include "
            f"{described(names, passed)}. {NAME_THE_ENDS}."
        )


def _check_not_a_relation(table: Table, roles: Roles, third: int) -> None:
    """As in "ann knows bo", where the same word stands between the ends of every row."""
    middles, lasts = ({cell(row, k) for row in table.sample()} for k in (roles.targets[0], third))
    firsts = {cell(row, roles.source) for row in table.sample()}
    if len(middles) == 1 < len(lasts) and len(firsts) > 1 and not any(map(is_number, middles | lasts)):
        raise InputError(
            f"Its {described(table.names, roles.targets)} holds the same word in every row. {NAME_THE_ENDS}, "
            "or --format sif for a SIF file."
        )


def _check_not_a_damaged_matrix(table: Table, raw: RawEdges) -> None:
    """With one label or cell amiss, a matrix would pass for a few edges between 0 and 1."""
    cells = [cell(row, k) for row in table.sample() for k in range(len(table.names))]
    plain_cells = sum(text in NO_EDGE or text in UNKNOWN or text in TICKS or text == "1" for text in cells)
    has_blank_end = pc.any(pc.is_in(raw.ids, pa.array(["", "0"]))).as_py()
    is_wide = len(table.names) > 3 or (len(raw.ids) == 2 and len(table.sample()) > 2 and any(table.names))
    if is_wide and len(raw.ids) <= 4 and has_blank_end and plain_cells > 0.6 * len(cells):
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
        by_chance &= not (
            names[other] and not is_detail_heading(names[other]) and not overlap and rival > 0.5
        )
        if rival > max(2 * overlap, 0.15) and loops < 0.1 and not by_chance:
            sif = " For a SIF file, give --format sif." if (one, other) == (0, 2) else ""
            raise InputError(
                f"The ends seem to be {described(names, [one, other])}, since those share their values, and "
                f"not {described(names, roles.ends)}. Give --source-column {one + 1} --target-column "
                f"{other + 1}, or name the right ones.{sif}"
            )


def _check_not_neighbours(
    columns: dict[int, pa.ChunkedArray], roles: Roles, third: int, ids: pa.Array, headed: bool
) -> None:
    more = columns[third].filter(pc.not_equal(columns[third], "")).unique()
    if not len(more) or any(pc.any(pc.equal(columns[third], columns[k])).as_py() for k in roles.ends):
        return
    known = pc.is_in(more, ids).true_count
    if (known == len(more) > 2) if is_number(more[0].as_py()) else 2 * known > len(more):
        source, target = (k + 1 for k in roles.ends)
        survey = f"--source-column {source} --target-column {target},{third + 1} and so on"
        raise InputError(
            f"Column {third + 1} holds ids too. Give {survey if headed else '--format adjlist'} if each row "
            "lists a vertex and its neighbours, or --format edges if each row is one edge."
        )
