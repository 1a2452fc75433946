"""Rules about the headings of a table, and the ends that were guessed from them."""

from __future__ import annotations

import re
import shlex
from collections.abc import Iterator
from typing import Any, NamedTuple

from raymotif.errors import InputError
from raymotif.io.options import ReadOptions
from raymotif.io.parse.rows import Roles
from raymotif.io.sniff.columns import Basis, EndsGuess
from raymotif.io.sniff.matrix import check_not_two_mode
from raymotif.io.tables.cells import is_value
from raymotif.io.tables.headings import (
    QUALTRICS_HEADINGS,
    checkbox,
    is_detail_heading,
    is_id_heading,
    is_member_heading,
    is_nominee_heading,
    is_trait_heading,
    known_ends,
    numbered_groups,
    plain,
    unranked,
)
from raymotif.io.tables.table import described
from raymotif.values import is_integer

_REDCAP = r"redcap_\w+|Repeat (Instrument|Instance)|Complete\?"
AS_BOXES = "head each of those columns friend___ID, with its person's id in place of ID"
_MANY_COLUMNS = 100  # the sample may end before the rows of so wide a matrix do
_WEAK = (Basis.NUMBERED_HEADINGS, Basis.ORDER)


class Frame(NamedTuple):
    frame: Any


def label_or_position(subject: Frame, options: ReadOptions) -> None:
    """Refuses a number that is both a label and a position in a pandas frame. Overruled by a position as text."""
    check_positions_are_no_labels(
        subject.frame, [options.source_column, options.target_column, options.weight_column]
    )


def survey_export(guess: EndsGuess, options: ReadOptions) -> None:
    """Refuses an export of REDCap or Qualtrics whose question is not named. Overruled by `--target-column`."""
    names = guess.table.names
    if guess.basis not in (Basis.SOURCE_OPTION, Basis.ORDER):
        return
    if questions := dict.fromkeys(box.question for name in names if (box := checkbox(name))):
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
    is_export = has_questions and any(plain(name) in QUALTRICS_HEADINGS for name in names)
    if is_export and sum(bool(names[k]) and not is_detail_heading(names[k]) for k in guess.free) > 2:
        raise InputError(
            "It is a survey from Qualtrics. Name the question that asks for the respondent's id with "
            "--source-column, and those that ask for others with --target-column, as in 'Q2*'."
        )


def square_of_values(guess: EndsGuess, options: ReadOptions) -> None:
    """Refuses a square of values with no other sign of a matrix. Overruled by `--format matrix` or named ends."""
    names, size = guess.table.names, len(guess.table.names)
    if guess.basis not in _WEAK or size < 5 or is_id_heading(names[0]):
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
    """Refuses `name1` and `name2` as ends beside a `name3`, or after a respondent. Overruled by named ends."""
    names, free = guess.table.names, guess.free
    for pattern, group in numbered_groups(names).items():
        if guess.basis not in _WEAK or guess.targets[0] not in group:
            continue
        before = [names[k] for k in free if k < group[0] and names[k] and not is_detail_heading(names[k])]
        if known_ends(names):
            before = list(filter(is_member_heading, before))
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
    stem = unranked(names[target])
    alike = [target, *(k for k in more if unranked(names[k]) == stem)]
    if stem and len(alike) > 1 and unranked(names[source]) != stem:
        raise InputError(
            f"It looks like a survey, with nominees in {described(names, alike)}. If so, give "
            f"--source-column {source + 1} --target-column {','.join(str(k + 1) for k in alike)}. "
            "Otherwise name the ends with those options."
        )


def headings_of_vertices(guess: EndsGuess, options: ReadOptions) -> None:
    """Refuses the headings of a vertex list, such as `Id,Label`. Overruled by named ends."""
    if guess.basis is not Basis.ORDER:
        return
    source, target, *more = (guess.table.names[k] for k in guess.free)
    # Before two other columns, id may number the edges, name a vertex, or be one of the ends.
    numbers_rows = plain(source) == "id" and more and not is_id_heading(target)
    has_traits = is_id_heading(source) and is_trait_heading(target)
    if has_traits or (numbers_rows and not is_nominee_heading(target)):
        raise table_of_vertices(guess.table.names)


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


def table_of_vertices(names: list[str]) -> InputError:
    return InputError(
        f"It looks like a table of vertices, not of edges: {described(names)}. Give the file of edges, "
        "and this one to --vertices. If its rows are edges, give --source-column and --target-column."
    )


def check_positions_are_no_labels(frame: Any, asked: list[str | int | None]) -> None:
    """Among columns labelled 0, 1 and 2, the number 1 could mean the first or the second."""
    labels = [label if is_integer(label) else None for label in frame_labels(frame)]
    numbers = [int(item) for item in asked if item is not None and is_integer(item)]
    for number in numbers if set(numbers) <= set(labels) else ():
        if number <= len(labels) and (place := labels.index(number) + 1) != number:
            raise InputError(
                f"The column {number} could be a label or a position from 1. Give positions as text: "
                f"'{place}' for the column labelled {number}, or '{number}' for the one labelled "
                f"{frame_labels(frame)[number - 1]!r}."
            )


def frame_labels(frame: Any) -> list[Any]:
    """The labels of a pandas frame's columns. Other frames have only text for labels."""
    return list(frame.columns) if hasattr(frame, "iloc") else []
