"""The role of each column. Options decide first, then headings, then the order.

Values can get a table refused, but never choose a column: that choice could hang on one private row.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import NamedTuple

from raymotif.errors import InputError
from raymotif.io.notes import shown
from raymotif.io.options import ReadOptions
from raymotif.io.schema import Schema
from raymotif.io.tables import headings
from raymotif.io.tables.table import Table, asked_column, described

NAME_THE_ENDS = "Give --source-column and --target-column"


class Basis(Enum):
    """What the choice of the ends rests on."""

    SCHEMA = auto()
    OPTIONS = auto()
    SOURCE_OPTION = auto()  # the target is just the next likely column
    HEADINGS = auto()
    NUMBERED_HEADINGS = auto()  # such as name1 and name2
    ORDER = auto()


BASIS_IN_WORDS = {
    Basis.SCHEMA: "named by the schema",
    **dict.fromkeys((Basis.OPTIONS, Basis.SOURCE_OPTION), "named by the options"),
    **dict.fromkeys((Basis.HEADINGS, Basis.NUMBERED_HEADINGS), "told by their headings"),
    Basis.ORDER: "taken in their order",
}


class EndsGuess(NamedTuple):
    table: Table
    source: int
    targets: list[int]
    basis: Basis
    free: Sequence[int] = ()  # the columns that were open to the guess, the likeliest first


def sniff_ends(table: Table, options: ReadOptions) -> EndsGuess:
    names = table.names
    asked = asked_column("weight_column", options.weight_column, names)
    weights = {k for k, name in enumerate(names) if k == asked or headings.is_weight_name(name)}
    source = asked_column("source_column", options.source_column, names)
    targets = asked_targets(names, options.target_column, source)
    if source is not None and targets:
        return EndsGuess(table, source, targets, Basis.OPTIONS)
    given = targets if source is None else [source]
    free = [k for k in range(len(names)) if k not in weights and k not in given]
    if len(free) < (1 if given else 2):
        raise InputError(
            f"An edge needs two columns of ids, and the columns are: {described(names)}. "
            "Check --delimiter, or give --source-column and --target-column."
        )
    pairs = [pair for pair in headings.known_ends(names) if weights.isdisjoint(pair[:2])]
    if source is not None:
        return _targets_for(table, source, pairs, free)
    if targets:
        return EndsGuess(table, _source_for(names, targets[0], pairs, free), targets, Basis.OPTIONS)
    if guess := _by_headings(table, pairs, free):
        return guess
    source, target, *_ = likely = _likely(names, free)
    if headings.plain(names[source]) == "target":
        raise InputError(f"It has a target column but no source. {NAME_THE_ENDS}.")
    return EndsGuess(table, source, [target], Basis.ORDER, likely)


def sniff_roles(guess: EndsGuess, schema: Schema, options: ReadOptions) -> Schema:
    """The ends, and the columns for the weight, the relation, and whether a row is an edge at all."""
    names, source, targets = guess.table.names, guess.source, guess.targets
    weight = asked_column("weight_column", options.weight_column, names)
    if len({source, *targets, weight}) < len(targets) + 2:
        raise InputError("One column is chosen twice. Give each of the --…-column options its own column.")
    rest = [k for k in range(len(names)) if k != source and k not in targets]
    if weight is None and not options.ignores_weights:
        weight = _weight_column(guess.table, [source, *targets], rest, options)
    # Before the ends, a column named edge or link numbers the rows.
    ties = [k for k in rest if headings.is_tie_heading(names[k]) and k > source and len(targets) == 1]
    relations = [k for k in rest if headings.is_relation_heading(names[k]) and options.relation is not None]
    relations.sort(key=lambda k: headings.bare(names[k]) == "type")  # in Gephi, Type is the direction
    are_boxes = all(headings.checkbox(names[k]) for k in targets)
    return replace(
        schema,
        layout="boxes" if are_boxes else "survey" if len(targets) > 1 else "edges",
        source_column=source + 1,
        target_columns=tuple(k + 1 for k in targets),
        weights="column" if weight is not None else schema.weights if options.ignores_weights else "none",
        weight_column=None if weight is None else weight + 1,
        tie_column=ties[0] + 1 if ties else None,
        relation_column=relations[0] + 1 if relations else None,
    )


def _weight_column(table: Table, ends: list[int], rest: list[int], options: ReadOptions) -> int | None:
    if len(ends) > 2:  # in a survey, a column named weight is about the respondent
        if options.weighted:
            raise InputError(
                "A survey has no weight for each nominee. Leave out --weighted, or give --count."
            )
        return None
    named = [k for k in rest if headings.is_weight_name(table.names[k])]
    if len(named) > 1:
        raise InputError("Several columns are named weight. Give --weight-column with a position.")
    if named or not (options.weighted or (table.promises_weights and rest)):
        return min(named, default=None)
    if not rest:
        raise InputError("--weighted needs a third column, and there is none. Leave the option out.")
    return min(rest, key=lambda k: (k < max(ends), k))


def asked_targets(names: list[str], wanted: str | int | None, source: int | None) -> list[int]:
    if isinstance(wanted, str) and wanted not in names:
        found = [k for k, name in enumerate(names) if k != source and headings.fits_pattern(name, wanted)]
        if found and "*" in wanted:
            return found
        if "," in wanted and headings.plain(wanted) not in map(headings.plain, names):
            parts = filter(None, map(str.strip, wanted.split(",")))
            return [k for part in parts for k in asked_targets(names, part, source)]
        if "*" in wanted:
            raise InputError(f"No column fits --target-column {shown(wanted)}, out of: {described(names)}.")
    target = asked_column("target_column", wanted, names)
    return [] if target is None else [target]


def _targets_for(table: Table, source: int, pairs: list[headings.Ends], free: list[int]) -> EndsGuess:
    names = table.names
    if pair := next((pair for pair in pairs if source in pair[:2]), None):
        return EndsGuess(table, source, _with_its_like(names, pair.partner(source), free), Basis.OPTIONS)
    following = pairs[0].source if pairs else _likely(names, free)[0]
    basis = Basis.OPTIONS if pairs or _nominee_columns(names, free) else Basis.SOURCE_OPTION
    return EndsGuess(table, source, _nominee_columns(names, free, following) or [following], basis, free)


def _source_for(names: list[str], target: int, pairs: list[headings.Ends], free: list[int]) -> int:
    partners = [pair.partner(target) for pair in pairs if target in pair[:2]]
    known = [pair.source for pair in pairs if pair.source in free]
    ids = [k for k in free if headings.is_id_heading(names[k])]
    return (partners or known or ids or _likely(names, free))[0]


def _by_headings(table: Table, pairs: list[headings.Ends], free: list[int]) -> EndsGuess | None:
    names = table.names
    if len(pairs) > 1:
        rivals = "; or ".join(described(names, pair[:2]) for pair in pairs[:3])
        raise InputError(f"The ends could be {rivals}. {NAME_THE_ENDS}.")
    is_plain = bool(pairs) and pairs[0].roles != ("1", "2")
    if not is_plain and (nominees := _nominee_columns(names, free)):
        respondent = _respondent_column(names, [k for k in free if k not in nominees])
        if respondent is not None:
            return EndsGuess(table, respondent, nominees, Basis.HEADINGS)
    if not pairs:
        return None
    source, target, _ = pairs[0]
    for column in (source, target):
        if [headings.plain(name) for name in names].count(headings.plain(names[column])) > 1:
            raise InputError(f"Several columns are named {shown(names[column])}. {NAME_THE_ENDS} a position.")
    basis = Basis.HEADINGS if is_plain else Basis.NUMBERED_HEADINGS
    return EndsGuess(table, source, _with_its_like(names, target, free), basis, free)


def _with_its_like(names: list[str], target: int, free: list[int]) -> list[int]:
    """After ego and alter may come alter2 and alter3."""
    stem = headings.nominee_stem(names[target])
    return [target, *(k for k in free if k > target and stem and headings.nominee_stem(names[k]) == stem)]


def _likely(names: list[str], free: list[int]) -> list[int]:
    """A column without a heading among others is usually an index, and a date is no end. Both come last."""
    return sorted(free, key=lambda k: (not names[k] and any(names[k:]), headings.is_detail_heading(names[k])))


def _nominee_columns(names: list[str], free: list[int], likely: int | None = None) -> list[int]:
    """The columns that are named alike for nominees, or else the numbered ones that `likely` is one of."""
    stems: dict[str, list[int]] = {}
    for k in free:
        if stem := headings.nominee_stem(names[k]):
            stems.setdefault(stem, []).append(k)
    named = [group for group in stems.values() if len(group) > 1]
    if len(named) > 1:
        choices = [shown(_as_option(names, group)) for group in named]
        raise InputError(
            f"It has several sets of nominees: {', '.join(choices)}. "
            f"Choose one, as in --target-column {choices[0]}."
        )
    numbered = (group for group in headings.numbered_groups(names).values() if set(group) <= set(free))
    return named[0] if named else next((group for group in numbered if likely in group), [])


def _as_option(names: list[str], columns: list[int]) -> str:
    if box := headings.checkbox(names[columns[0]]):
        return f"{box.question}*"
    patterns = (pattern for pattern, group in headings.numbered_groups(names).items() if group == columns)
    return next(patterns, ",".join(str(k + 1) for k in columns))


def _respondent_column(names: list[str], free: list[int]) -> int | None:
    found = headings.id_columns(names, free)
    if len(found) > 1:
        raise InputError(
            f"It looks like a survey, whose respondent could be in {described(names, found)}. "
            "Name that column with --source-column."
        )
    return found[0] if found else None
