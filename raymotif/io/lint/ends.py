"""Rules about the columns that were guessed to be the ends: first by their headings, then by their values."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.options import ReadOptions
from raymotif.io.parse.objects import are_default_labels
from raymotif.io.parse.rows import Roles, Rows
from raymotif.io.sniff.columns import NAME_THE_ENDS, Basis, EndsGuess
from raymotif.io.sniff.layout import check_not_two_mode
from raymotif.io.tables import headings
from raymotif.io.tables.cells import BINARY, cell_texts, is_among, is_number, is_value, matches
from raymotif.io.tables.table import cell, described, naming_ends
from raymotif.values import is_integer

_REDCAP = r"redcap_\w+|Repeat (Instrument|Instance)|Complete\?"
AS_BOXES = "head each of those columns friend___ID, with its person's id in place of ID"
_MANY_COLUMNS = 100  # the sample may end before the rows of so wide a matrix do
_WEAK = (Basis.NUMBERED_HEADINGS, Basis.ORDER)
_FIRST_COLUMNS = 6  # the ends of a log stand near its start
_DATE = r"^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d)([ T:].*)?$"


def label_or_position(
    frame: Any, asked: Sequence[object], attributes: Sequence[str], options: ReadOptions
) -> None:
    """Refuses a number that is both a label and a position in a frame of edges or of vertices. Overruled by
    headings, or for a column by a position as text."""
    # Only pandas has labels that are not text. Among 0, 1 and 2, the number 1 could mean two columns.
    labels = list(frame.columns) if hasattr(frame, "iloc") else []
    whole = [label if is_integer(label) else None for label in labels]
    numbers = [int(item) for item in asked if is_integer(item)]
    for number in numbers if set(numbers) <= set(whole) else ():
        if number <= len(labels) and (place := whole.index(number) + 1) != number:
            raise InputError(
                f"The column {number} could be a label or a position from 1. Give positions as text: "
                f"'{place}' for the column labelled {number}, or '{number}' for the one labelled "
                f"{labels[number - 1]!r}."
            )
    names = list(map(str, labels))
    if are_default_labels(names) and (doubtful := [item for item in attributes if item in names]):
        raise InputError(
            f"The attribute {doubtful[0]} could be a label or a position from 1. Give the frame's columns "
            "names, and name the public ones."
        )


def survey_export(guess: EndsGuess, options: ReadOptions) -> None:
    """Refuses an export of REDCap or Qualtrics with no question named. Overruled by `--target-column`."""
    names = guess.table.names
    if guess.basis not in (Basis.SOURCE_OPTION, Basis.ORDER):
        return
    if questions := dict.fromkeys(box.question for name in names if (box := headings.checkbox(name))):
        choices = " or ".join(f"--target-column {shlex.quote(f'{name}*')}" for name in list(questions)[:8])
        raise InputError(
            "It is a survey with boxes to tick. Name the column of the respondent's id with --source-column, "
            f"and the question whose boxes are people with {choices}."
        )
    if any(re.fullmatch(_REDCAP, name) for name in names):
        raise InputError(
            "It is a survey from REDCap. Name the column of the respondent's id with --source-column, and "
            "those of the people named with --target-column. Give --missing '' for the rows that name nobody."
        )
    has_questions = any(re.match(r"Q\d", name) for name in names)
    is_export = has_questions and any(headings.plain(name) in headings.QUALTRICS_HEADINGS for name in names)
    if is_export and sum(headings.may_head_an_end(names[k]) for k in guess.free) > 2:
        raise InputError(
            "It is a survey from Qualtrics. Name the question that asks for the respondent's id with "
            "--source-column, and those that ask for others with --target-column, as in 'Q2*'."
        )


def square_of_values(guess: EndsGuess, options: ReadOptions) -> None:
    """Refuses a square of values that may be a matrix. Overruled by `--format matrix` or named ends."""
    names, size = guess.table.names, len(guess.table.names)
    if guess.basis not in _WEAK or size < 5 or headings.is_id_heading(names[0]):
        return
    rows = guess.table.sample()
    has_numbered_header = not any(names) and len(rows) == size + 1 and len(set(rows[0])) == size
    fits = len(rows) == size or has_numbered_header or size > max(len(rows), _MANY_COLUMNS)
    if fits and all(is_value(text) for row in rows for text in row):
        header = " --header" if has_numbered_header or any(names) else ""
        raise InputError(
            f"It is a square of values, like an adjacency matrix. Give --format matrix{header} if it is one, "
            "or --source-column and --target-column if its rows are edges."
        )


def numbered_columns(guess: EndsGuess, options: ReadOptions) -> None:
    """Refuses `name1` and `name2` beside a `name3`, or after a respondent. Overruled by named ends."""
    names, free = guess.table.names, guess.free
    for pattern, group in headings.numbered_groups(names).items():
        if guess.basis not in _WEAK or guess.targets[0] not in group:
            continue
        before = [names[k] for k in free if k < group[0] and headings.may_head_an_end(names[k])]
        if headings.known_ends(names):
            before = list(filter(headings.is_member_heading, before))
        if len(group) > 2 or before:
            raise InputError(
                f"It has the numbered columns {described(names, group)}, so its ends are unclear. For a "
                f"survey, give --source-column with the respondent's column and --target-column "
                f"{shlex.quote(pattern)}. If they hold ticks, {AS_BOXES}. For one edge a row, give "
                "--source-column and --target-column."
            )


def two_mode_table(guess: EndsGuess, options: ReadOptions) -> None:
    """Refuses a table of two kinds of vertex, such as people by events. Overruled by named ends."""
    if guess.basis is Basis.ORDER:
        check_not_two_mode(guess.table.names, guess.table.sample())


def ranked_choices(guess: EndsGuess, options: ReadOptions) -> None:
    """Refuses an ignored `Your 2nd choice` after `Your 1st choice`. Overruled by named ends."""
    if guess.basis is not Basis.ORDER:
        return
    names, (source, target, *more) = guess.table.names, guess.free
    stem = headings.unranked(names[target])
    alike = [target, *(k for k in more if headings.unranked(names[k]) == stem)]
    if stem and len(alike) > 1 and headings.unranked(names[source]) != stem:
        raise InputError(
            f"It looks like a survey, with nominees in {described(names, alike)}. If so, give "
            f"{naming_ends(source, *alike)}. Otherwise name the ends with those options."
        )


def headings_of_vertices(guess: EndsGuess, options: ReadOptions) -> None:
    """Refuses the headings of a vertex list, such as `Id,Label`. Overruled by named ends."""
    if guess.basis is not Basis.ORDER:
        return
    source, target, *more = (guess.table.names[k] for k in guess.free)
    # Before two other columns, id may number the edges, name a vertex, or be one of the ends.
    numbers_rows = headings.plain(source) == "id" and more and not headings.is_id_heading(target)
    has_traits = headings.is_id_heading(source) and headings.is_trait_heading(target)
    if has_traits or (numbers_rows and not headings.is_nominee_heading(target)):
        raise _table_of_vertices(guess.table.names)


def ignored_columns(roles: Roles, options: ReadOptions) -> Iterator[str]:
    """Notes the columns that are not read, and ends that were taken by their order beside them."""
    names, used = roles.names, set(roles.used)
    if not (ignored := [k for k in range(len(names)) if k not in used]):
        return
    if roles.guessed and any(names):
        ends = described(names, roles.ends)
        yield f"The ends were taken from {ends}. To change that, give --source-column and --target-column."
    notice = f"Ignored {described(names, ignored)}."
    if roles.weight is None and not options.ignores_weights and len(roles.targets) == 1:
        notice += " The graph is unweighted. For weights, give --weighted or --weight-column."
    yield notice


def _table_of_vertices(names: list[str]) -> InputError:
    return InputError(
        f"It looks like a table of vertices, not of edges: {described(names)}. Give the file of edges, "
        "and this one to --vertices. If its rows are edges, give --source-column and --target-column."
    )


def period_as_ends(rows: Rows, options: ReadOptions) -> None:
    """Refuses `from` and `to` as ends where they say when a tie began and ended. Overruled by named ends."""
    names, roles, raw = rows.table.names, rows.roles, rows.raw
    is_by_headings = not (roles.guessed or options.source_column or options.target_column)
    if not is_by_headings or headings.plain(names[roles.source]) != "from":
        return
    rivals = [k for k in _others(rows) if headings.may_head_an_end(names[k])]
    if len(rivals) > 1 and len(raw.first) and matches(raw.ids, rf"{_DATE}|^((19|20)\d\d(\.0)?)?$").all():
        raise InputError(f"Its {described(names, roles.ends)} hold times, not ids. {NAME_THE_ENDS}.")


def rows_of_vertices(rows: Rows, options: ReadOptions) -> None:
    """Refuses one row for each id, beside a column that holds none of those ids. Overruled by named ends."""
    source, target = (rows.table.names[k] for k in rows.roles.ends[:2])
    is_end = headings.is_id_heading(target) or headings.is_nominee_heading(target)
    is_open = rows.roles.guessed and rows.length > 1 and headings.is_id_heading(source) and not is_end
    if is_open and rows.raw.uses[0].max() == 1 and not _overlap(rows):
        raise _table_of_vertices(rows.table.names)


def damaged_matrix(rows: Rows, options: ReadOptions) -> None:
    """Refuses a matrix with a label or cell amiss, which passes for a few edges. Overruled by named ends."""
    table, raw = rows.table, rows.raw
    if not _has_rivals(rows) or len(raw.ids) > 4:
        return
    cells = [cell(row, k) for row in table.sample() for k in range(len(table.names))]
    plain_cells = sum(text in BINARY for text in cells)
    has_blank_end = pc.any(pc.is_in(raw.ids, pa.array(["", "0"]))).as_py()
    is_wide = len(table.names) > 3 or (len(raw.ids) == 2 and len(table.sample()) > 2 and any(table.names))
    if is_wide and has_blank_end and plain_cells > 0.6 * len(cells):
        raise InputError(
            "It looks like a matrix that is not square, or lacks a label or a number. Give --format matrix "
            "to see where, or --source-column and --target-column if its rows are edges."
        )


def dates_as_ends(rows: Rows, options: ReadOptions) -> None:
    """Refuses a source column that holds dates or times of day. Overruled by named ends."""
    raw, names = rows.raw, rows.table.names
    if _has_rivals(rows) and not _overlap(rows) and matches(raw.ids.filter(raw.uses[0] > 0), _DATE).all():
        raise InputError(
            f"Its {described(names, [rows.roles.source])} holds times, not ids. {NAME_THE_ENDS}."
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
            f"give {naming_ends(roles.targets[0], third)}. Otherwise name the ends with those options."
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
    kinds = (headings.is_nominee_heading, headings.is_member_heading)
    people = {k for k, name in enumerate(names) if any(is_kind(name) for is_kind in kinds)}
    unused = sorted(people.difference(roles.used))
    passed = [k for k in unused if headings.plain(names[k]) not in ("name", "code", "key")]
    if passed and not {*roles.ends} <= people:
        raise InputError(
            f"Its {described(names, roles.ends)} share no id, so the ends may include "
            f"{described(names, passed)}. {NAME_THE_ENDS}."
        )


def likelier_ends(rows: Rows, options: ReadOptions) -> None:
    """Refuses ends that share far fewer values than two other columns do. Overruled by named ends."""
    if not _has_rivals(rows):
        return
    if (overlap := _overlap(rows)) >= 0.5 and not _may_list_neighbours(rows, options):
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
        by_chance &= not (headings.may_head_an_end(names[other]) and not overlap and rival > 0.5)
        if rival > max(2 * overlap, 0.15) and loops < 0.1 and not by_chance:
            sif = " For a SIF file, give --format sif." if (one, other) == (0, 2) else ""
            raise InputError(
                f"The ends seem to be {described(names, [one, other])}, since those share their values, and "
                f"not {described(names, roles.ends)}. Give {naming_ends(one, other)}, or name the right "
                f"ones.{sif}"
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
        survey = f"{naming_ends(*roles.ends, third)} and so on"
        raise InputError(
            f"Column {third + 1} holds ids too. Give {survey if headed else '--format adjlist'} if each row "
            "lists a vertex and its neighbours, or --format edges if each row is one edge."
        )


def _others(rows: Rows) -> list[int]:
    return [k for k in range(min(len(rows.table.names), _FIRST_COLUMNS)) if k not in rows.roles.used]


def _has_rivals(rows: Rows) -> bool:
    """Whether only their order chose the ends, from more columns than two."""
    return rows.roles.guessed and rows.length > 1 and bool(_others(rows))


def _third(rows: Rows) -> int | None:
    """The next column that could be an end, after two that were guessed."""
    names, target = rows.table.names, rows.roles.targets[0]
    later = (k for k in _others(rows) if k > target and not headings.is_detail_heading(names[k]))
    return next(later, None) if _has_rivals(rows) else None


def _overlap(rows: Rows) -> float:
    """The share of the ids that stand at both ends."""
    sources, targets = rows.raw.uses
    return np.count_nonzero(sources * targets * ~is_among(rows.raw.ids, [""])) / len(rows.raw.ids)


def _may_list_neighbours(rows: Rows, options: ReadOptions) -> bool:
    return rows.raw.uses[0].max() == 1 and not (options.format or options.ignores_weights)
