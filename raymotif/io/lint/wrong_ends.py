"""Rules that look at a table's values, and refuse it where the columns that were guessed cannot be its ends."""

from __future__ import annotations

import re
from itertools import combinations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.lint.columns import table_of_vertices
from raymotif.io.options import ReadOptions
from raymotif.io.parse.rows import Rows
from raymotif.io.sniff.columns import NAME_THE_ENDS
from raymotif.io.tables.cells import NO_EDGE, TICKS, UNKNOWN, is_among, is_number, matches
from raymotif.io.tables.column_types import cell_texts
from raymotif.io.tables.headings import (
    is_detail_heading,
    is_id_heading,
    is_member_heading,
    is_nominee_heading,
    plain,
)
from raymotif.io.tables.table import cell, described

_MOST_COLUMNS = 6  # the ends of a log stand near its start
_DATE = r"^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d)([ T:].*)?$"


def period_as_ends(rows: Rows, options: ReadOptions) -> None:
    """Refuses `from` and `to` as ends where they say when a tie began and ended. Overruled by named ends."""
    names, roles, raw = rows.table.names, rows.roles, rows.raw
    if (
        roles.guessed
        or options.source_column
        or options.target_column
        or plain(names[roles.source]) != "from"
    ):
        return
    rivals = [k for k in _others(rows) if names[k] and not is_detail_heading(names[k])]
    if len(rivals) > 1 and len(raw.first) and matches(raw.ids, rf"{_DATE}|^((19|20)\d\d(\.0)?)?$").all():
        raise InputError(f"Its {described(names, roles.ends)} hold times, not ids. {NAME_THE_ENDS}.")


def rows_of_vertices(rows: Rows, options: ReadOptions) -> None:
    """Refuses one row for each id, beside a column that holds none of those ids. Overruled by named ends."""
    source, target = (rows.table.names[k] for k in rows.roles.ends[:2])
    is_end = is_id_heading(target) or is_nominee_heading(target)
    is_open = rows.roles.guessed and rows.length > 1 and is_id_heading(source) and not is_end
    if is_open and rows.raw.uses[0].max() == 1 and not _overlap(rows):
        raise table_of_vertices(rows.table.names)


def damaged_matrix(rows: Rows, options: ReadOptions) -> None:
    """Refuses a matrix with a label or cell amiss, which passes for a few edges. Overruled by named ends."""
    table, raw = rows.table, rows.raw
    if not _has_rivals(rows) or len(raw.ids) > 4:
        return
    cells = [cell(row, k) for row in table.sample() for k in range(len(table.names))]
    plain_cells = sum(text in NO_EDGE or text in UNKNOWN or text in TICKS or text == "1" for text in cells)
    has_blank_end = pc.any(pc.is_in(raw.ids, pa.array(["", "0"]))).as_py()
    is_wide = len(table.names) > 3 or (len(raw.ids) == 2 and len(table.sample()) > 2 and any(table.names))
    if is_wide and has_blank_end and plain_cells > 0.6 * len(cells):
        raise InputError(
            "It looks like a matrix that is not square, or lacks a label or a number. Give --format matrix "
            "to see where, or --source-column and --target-column if its rows are edges."
        )


def dates_as_ends(rows: Rows, options: ReadOptions) -> None:
    """Refuses a source column that holds dates or times of day. Overruled by named ends."""
    if (
        _has_rivals(rows)
        and not _overlap(rows)
        and matches(rows.raw.ids.filter(rows.raw.uses[0] > 0), _DATE).all()
    ):
        raise InputError(
            f"Its {described(rows.table.names, [rows.roles.source])} holds times, not ids. {NAME_THE_ENDS}."
        )


def time_as_source(rows: Rows, options: ReadOptions) -> None:
    """Refuses a first column that rises like a time or row number, as in `t i j`. Overruled by named ends."""
    table, roles = rows.table, rows.roles
    if (third := _third(rows)) is None:
        return
    cells = [[cell(row, k) for k in (*roles.ends, third)] for row in table.sample()]
    whole = all(re.fullmatch(r"\d{1,15}", text) for row in cells for text in row[1:])
    if len(cells) < 3 or not whole or not all(re.fullmatch(r"\d{1,19}(\.\d+)?", row[0]) for row in cells):
        return
    times, one, other = np.array(cells, float).T
    if (np.diff(times) < 0).any() or times[0] == times[-1] or (one == other).any():
        return
    counts_rows = times[0] <= 1 and (np.diff(times) == 1).all() and (times == one).any()
    is_unlike_ids = (times % 1).any() or times[0] > max(one.max(), other.max())
    # Small times look like ids, but pair some with themselves. Two true ends share most of their values.
    alike = len({*one} & {*other}) >= max(3, 0.6 * len({*one, *other}))
    makes_loops = len(cells) > 5 and alike and (times == one).any()
    if counts_rows or makes_loops or (is_unlike_ids and len(set(other)) > 1 and not _overlap(rows)):
        raise InputError(
            f"Its {described(table.names, [roles.source])} rises like a time or a row number. If it is one, "
            f"give --source-column {roles.targets[0] + 1} --target-column {third + 1}. Otherwise name the "
            "ends with those options."
        )


def relation_as_target(rows: Rows, options: ReadOptions) -> None:
    """Refuses one word as the target of every row, as in `ann knows bo`. Overruled by named ends."""
    table, roles = rows.table, rows.roles
    if (third := _third(rows)) is None:
        return
    middles, lasts = ({cell(row, k) for row in table.sample()} for k in (roles.targets[0], third))
    firsts = {cell(row, roles.source) for row in table.sample()}
    if len(middles) == 1 < len(lasts) and len(firsts) > 1 and not any(map(is_number, middles | lasts)):
        raise InputError(
            f"Its {described(table.names, roles.targets)} holds the same word in every row. {NAME_THE_ENDS}, "
            "or --format sif for a SIF file."
        )


def people_passed_over(rows: Rows, options: ReadOptions) -> None:
    """Refuses ends that share no id, beside a column headed as one of people. Overruled by named ends."""
    names, roles = rows.table.names, rows.roles
    if not _has_rivals(rows) or _overlap(rows):
        return
    people = [k for k, name in enumerate(names) if is_nominee_heading(name) or is_member_heading(name)]
    passed = [k for k in people if k not in roles.used and plain(names[k]) not in ("name", "code", "key")]
    if passed and not {*roles.ends} <= {*people}:
        raise InputError(
            f"Its {described(names, roles.ends)} share no id, so the ends may include "
            f"{described(names, passed)}. {NAME_THE_ENDS}."
        )


def likelier_ends(rows: Rows, options: ReadOptions) -> None:
    """Refuses ends that share far fewer values than two other columns do. Overruled by named ends."""
    if not _has_rivals(rows) or (
        (overlap := _overlap(rows)) >= 0.5 and not _may_list_neighbours(rows, options)
    ):
        return
    names, roles, (sources, targets) = rows.table.names, rows.roles, rows.raw.uses
    if np.count_nonzero(sources) < 2 and targets.max() < 2:  # in a star, each target comes once
        return
    wanted = sorted([*roles.ends, *_others(rows)])
    columns = dict(zip(wanted, map(cell_texts, rows.table.columns(wanted)), strict=True))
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


def neighbours_in_a_row(rows: Rows, options: ReadOptions) -> None:
    """Refuses a third column of ids, as in an adjacency list. Overruled by `--format` or named ends."""
    roles, third = rows.roles, _third(rows)
    if third is None or roles.weight is not None or not _may_list_neighbours(rows, options):
        return
    columns, headed = {k: rows.table.texts(k) for k in (*roles.ends, third)}, any(rows.table.names)
    more = columns[third].filter(pc.not_equal(columns[third], "")).unique()
    if not len(more) or any(pc.any(pc.equal(columns[third], columns[k])).as_py() for k in roles.ends):
        return
    known = pc.is_in(more, rows.raw.ids).true_count
    if (known == len(more) > 2) if is_number(more[0].as_py()) else 2 * known > len(more):
        source, target = (k + 1 for k in roles.ends)
        survey = f"--source-column {source} --target-column {target},{third + 1} and so on"
        raise InputError(
            f"Column {third + 1} holds ids too. Give {survey if headed else '--format adjlist'} if each row "
            "lists a vertex and its neighbours, or --format edges if each row is one edge."
        )


def _others(rows: Rows) -> list[int]:
    return [k for k in range(min(len(rows.table.names), _MOST_COLUMNS)) if k not in rows.roles.used]


def _has_rivals(rows: Rows) -> bool:
    """Whether only their order chose the ends, from more columns than two."""
    return rows.roles.guessed and rows.length > 1 and bool(_others(rows))


def _third(rows: Rows) -> int | None:
    """The next column that could be an end, after two that were guessed."""
    later = (
        k for k in _others(rows) if k > rows.roles.targets[0] and not is_detail_heading(rows.table.names[k])
    )
    return next(later, None) if _has_rivals(rows) else None


def _overlap(rows: Rows) -> float:
    """The share of the ids that stand at both ends."""
    sources, targets = rows.raw.uses
    return np.count_nonzero(sources * targets * ~is_among(rows.raw.ids, [""])) / len(rows.raw.ids)


def _may_list_neighbours(rows: Rows, options: ReadOptions) -> bool:
    return rows.raw.uses[0].max() == 1 and not (options.format or options.ignores_weights)
