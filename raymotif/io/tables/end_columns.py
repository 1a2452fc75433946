"""Which columns hold the ends of the edges. Options decide first, then headings, then the order.

Values can get a table refused, but never choose a column: that choice could hang on one private row.
"""

from __future__ import annotations

from dataclasses import replace

from raymotif.errors import InputError
from raymotif.io.account import shown
from raymotif.io.edges.names import Ends, known_ends, plain
from raymotif.io.options import ReadOptions
from raymotif.io.tables.headings import (
    is_detail_heading,
    is_id_heading,
    is_nominee_heading,
    is_trait_heading,
    nominee_stem,
    unranked,
)
from raymotif.io.tables.matrix_shape import check_not_square, check_not_two_mode
from raymotif.io.tables.survey import (
    check_only_two_numbered,
    check_questions_are_named,
    fits_pattern,
    nominee_columns,
    respondent_column,
)
from raymotif.io.tables.table import Table, asked_column, described

BY_OPTION = "named by the options"
BY_NAME = "told by their headings"
BY_ORDER = "taken in their order"
NAME_THE_ENDS = "Give --source-column and --target-column"
Choice = tuple[int, list[int], str]


def choose_ends(table: Table, options: ReadOptions, weights: list[int]) -> Choice:
    """The source column, the target columns, and what the choice rests on."""
    names = table.names
    source = asked_column("source_column", names, options)
    targets = _asked_targets(names, options, source)
    if source is not None and targets:
        return source, targets, BY_OPTION
    given = targets if source is None else [source]
    free = [k for k in range(len(names)) if k not in weights and k not in given]
    if len(free) < (1 if given else 2):
        raise InputError(
            f"An edge needs two columns of ids, and the columns are: {described(names)}. "
            "Check --delimiter, or give --source-column and --target-column."
        )
    pairs = [pair for pair in known_ends(names) if not {*pair[:2]} & {*weights}]
    if source is not None:
        return source, _other_end(names, source, pairs, free), BY_OPTION
    if targets:
        return _other_end(names, targets[0], pairs, free, single=True)[0], targets, BY_OPTION
    return _by_names(table, pairs, free) or _by_order(table, free)


def _asked_targets(names: list[str], options: ReadOptions, source: int | None) -> list[int]:
    wanted = options.target_column
    if isinstance(wanted, str) and wanted not in names:
        found = [k for k, name in enumerate(names) if k != source and fits_pattern(name, wanted)]
        if found and "*" in wanted:
            return found
        if "," in wanted and plain(wanted) not in map(plain, names):
            parts = (
                replace(options, target_column=part.strip()) for part in wanted.split(",") if part.strip()
            )
            return [k for part in parts for k in _asked_targets(names, part, source)]
        if "*" in wanted:
            raise InputError(f"No column fits --target-column {shown(wanted)}, out of: {described(names)}.")
    target = asked_column("target_column", names, options)
    return [] if target is None else [target]


def _other_end(
    names: list[str], given: int, pairs: list[Ends], free: list[int], single: bool = False
) -> list[int]:
    for pair in pairs:
        if given in pair[:2]:
            other = pair.source + pair.target - given
            return [other] if single else _with_its_like(names, other, free)
    if single:
        known = [pair.source for pair in pairs if pair.source in free]
        return (known or [k for k in free if is_id_heading(names[k])] or _likely(names, free))[:1]
    if not pairs and not nominee_columns(names, free):
        check_questions_are_named(names, free)
    following = [k for pair in pairs for k in pair[:2]] or _likely(names, free)
    return nominee_columns(names, free, following[0]) or following[:1]


def _by_names(table: Table, pairs: list[Ends], free: list[int]) -> Choice | None:
    names = table.names
    if len(pairs) > 1:
        rivals = "; or ".join(described(names, pair[:2]) for pair in pairs[:3])
        raise InputError(f"The ends could be {rivals}. {NAME_THE_ENDS}.")
    if pairs and pairs[0].roles != ("1", "2"):
        return _checked(names, pairs[0], free)
    if nominees := nominee_columns(names, free):
        respondent = respondent_column(names, [k for k in free if k not in nominees])
        if respondent is not None:
            return respondent, nominees, BY_NAME
    if not pairs:
        return None
    check_not_square(names, table.sample())
    check_only_two_numbered(names, pairs[0].target, free)
    return _checked(names, pairs[0], free)


def _checked(names: list[str], pair: Ends, free: list[int]) -> Choice:
    for column in pair[:2]:
        if [plain(name) for name in names].count(plain(names[column])) > 1:
            raise InputError(f"Several columns are named {shown(names[column])}. {NAME_THE_ENDS} a position.")
    return pair.source, _with_its_like(names, pair.target, free), BY_NAME


def _with_its_like(names: list[str], target: int, free: list[int]) -> list[int]:
    """After ego and alter may come alter2 and alter3."""
    stem = nominee_stem(names[target])
    return [target, *(k for k in free if k > target and stem and nominee_stem(names[k]) == stem)]


def _by_order(table: Table, free: list[int]) -> Choice:
    names = table.names
    source, target, *more = _likely(names, free)
    if plain(names[source]) == "target":
        raise InputError(f"It has a target column but no source. {NAME_THE_ENDS}.")
    check_questions_are_named(names, free)
    check_not_square(names, table.sample())
    check_only_two_numbered(names, target, free)
    check_not_two_mode(names, table.sample())
    _check_not_ranked(names, source, target, more)
    # Before two other columns, id may number the edges, name a vertex, or be one of the ends.
    numbers_rows = plain(names[source]) == "id" and more and not is_id_heading(names[target])
    has_traits = is_id_heading(names[source]) and is_trait_heading(names[target])
    if has_traits or (numbers_rows and not is_nominee_heading(names[target])):
        raise table_of_vertices(names)
    return source, [target], BY_ORDER


def _check_not_ranked(names: list[str], source: int, target: int, more: list[int]) -> None:
    """After "Your 1st choice" comes "Your 2nd choice", whose edges would be lost."""
    stem = unranked(names[target])
    alike = [target, *(k for k in more if unranked(names[k]) == stem)]
    if stem and len(alike) > 1 and unranked(names[source]) != stem:
        raise InputError(
            f"It looks like a survey, with nominees in {described(names, alike)}. If so, give "
            f"--source-column {source + 1} --target-column {','.join(str(k + 1) for k in alike)}. "
            "Otherwise name the ends with those options."
        )


def _likely(names: list[str], free: list[int]) -> list[int]:
    """A column without a heading among others is usually an index, and a date is no end. Both come last."""
    return sorted(free, key=lambda k: (not names[k] and any(names[k:]), is_detail_heading(names[k])))


def table_of_vertices(names: list[str]) -> InputError:
    return InputError(
        f"It looks like a table of vertices, not of edges: {described(names)}. Give the file of edges, "
        "and this one to --vertices. If its rows are edges, give --source-column and --target-column."
    )
