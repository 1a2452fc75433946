"""A table with an edge or a respondent in each row."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.id_numbers import number_ends
from raymotif.io.edges.python_ids import spelled_columns
from raymotif.io.edges.raw import RawEdges, chosen_relation
from raymotif.io.notes import Notes, counted, shown
from raymotif.io.parse.ids import NO_SPLITTING
from raymotif.io.schema import Schema
from raymotif.io.tables import cells
from raymotif.io.tables.headings import checkbox, column_names, extra_header_rows, may_be_from_qualtrics
from raymotif.io.tables.table import Sample, Table, TypedTable, described, row_place
from raymotif.io.tables.text import SAMPLE_ROWS


class Roles(NamedTuple):
    """Which column holds what, by positions from 0."""

    names: list[str]
    source: int
    targets: list[int]  # several in a survey
    weight: int | None
    tie: int | None  # where this holds 0, the row is no edge
    relation: int | None
    guessed: bool  # whether nothing but their order settled the ends

    @staticmethod
    def of(schema: Schema, guessed: bool) -> Roles:
        assert schema.source_column is not None
        details = (schema.weight_column, schema.tie_column, schema.relation_column)
        weight, tie, relation = (None if position is None else position - 1 for position in details)
        targets = [position - 1 for position in schema.target_columns]
        return Roles(list(schema.headings), schema.source_column - 1, targets, weight, tie, relation, guessed)

    @property
    def ends(self) -> list[int]:
        return [self.source, *self.targets]

    @property
    def used(self) -> list[int]:
        details = (column for column in (self.weight, self.tie, self.relation) if column is not None)
        return list(dict.fromkeys([*self.ends, *details]))

    def described(self, basis: str) -> dict[str, str]:
        details = {"weight": self.weight, "tie": self.tie}
        return {
            "source": described(self.names, [self.source]),
            "target": described(self.names, self.targets),
            "ends": basis,
            **{role: described(self.names, [k]) for role, k in details.items() if k is not None},
        }


class Rows(NamedTuple):
    """A table with its ends numbered, before any row is dropped for what it holds."""

    table: Table
    roles: Roles
    raw: RawEdges  # a run of entries for each target column, in which a missing id is empty text
    layout: str | None
    objects: dict[str, Any] | None  # the Python object for each id, where the cells are such

    @property
    def length(self) -> int:
        return len(self.raw.first) // len(self.roles.targets)


def check_headings(names: Sequence[str], schema: Schema) -> None:
    if list(names) != list(schema.headings):
        changed = [k for k, pair in enumerate(zip_longest(names, schema.headings)) if pair[0] != pair[1]]
        found, pinned = (
            described(side, [k for k in changed if k < len(side)]) or "nothing"
            for side in (names, schema.headings)
        )
        raise InputError(
            f"Its columns are not those of the schema: it has {found}, where the schema has {pinned}."
        )


def skip_extra_header(names: Sequence[str], rows: Sample, schema: Schema, notes: Notes) -> int:
    """How many more rows of header there are, if that is as many as the schema says."""
    count = schema.extra_header_rows
    if (found := extra_header_rows(names, rows)) != count:
        raise InputError(f"It has {counted(found, 'more row')} of header, but the schema says {count}.")
    notes.drop("header_rows", count, f"Skipped {counted(count, 'more row')} of header, as Qualtrics writes.")
    return count


def typed_table(typed: TypedTable, schema: Schema, notes: Notes) -> Table:
    check_headings(column_names(typed.names, 0), schema)
    sample, objects = cache(partial(typed.text_rows, SAMPLE_ROWS)), typed.python_cells
    top = sample() if may_be_from_qualtrics(typed.names) else []
    extra = skip_extra_header(typed.names, top, schema, notes)
    column = cache(lambda k: cells.decoded(typed.column(k)[extra:]))

    def python_cells(wanted: Sequence[int]) -> dict[int, list[Any]] | None:
        found = objects(wanted) if objects else None
        return found and {k: items[extra:] for k, items in found.items()}

    return Table(
        list(schema.headings),
        lambda: sample()[extra:],
        lambda wanted: list(map(column, wanted)),
        lambda row: row_place(row + extra),
        python_cells=python_cells,
    )


def numbered_rows(table: Table, roles: Roles, schema: Schema, notes: Notes) -> Rows:
    objects = None
    if table.python_cells and (ends := table.python_cells(roles.ends)):
        objects, texts = spelled_columns(ends)
        table = table.replacing(texts)
    if schema.layout == "boxes":
        notes.read_as["boxes"] = "a tick is an edge to the id in the heading"
        table = table.replacing({k: _ticked(table, k, schema) for k in roles.targets})
    if schema.layout != "edges":
        notes.read_as["rows"] = "one for each respondent"
    raw = _numbered(table, roles)
    if (kept := _rows_but_headers(raw, table, roles, notes)) is not None:
        table = table.only(kept)
        raw = _numbered(table, roles)
    return Rows(table, roles, raw, schema.layout, objects)


def edges_in(rows: Rows, schema: Schema, notes: Notes) -> tuple[RawEdges, pa.ChunkedArray | None]:
    """The entries that are edges, and the cell of the weight column for each."""
    table, roles, raw, is_survey = rows.table, rows.roles, rows.raw, rows.layout != "edges"
    absent = _absent_ids(raw, roles, is_survey or bool(schema.extra_header_rows), schema, notes)
    edges = _edge_rows(table, roles, schema, notes)
    wanted = None if edges is None else np.tile(edges, len(roles.targets))
    if absent.any():
        present = ~(absent[raw.first] | absent[raw.second])
        if not is_survey:
            count = len(present) - int(present.sum())
            notes.drop("missing_ends", count, f"Dropped {counted(count, 'row')} with a missing end.")
        wanted = present if wanted is None else wanted & present
    weights = None if roles.weight is None else table.column(roles.weight)
    if wanted is not None:
        entries = np.flatnonzero(wanted)
        raw = raw.keeping(entries).without_ids(absent)
        weights = None if weights is None else weights.take(entries % rows.length)
    elif weights is not None and is_survey:
        weights = weights.take(np.arange(len(raw.first)) % rows.length)
    return raw, weights


def _ticked(table: Table, column: int, schema: Schema) -> pa.ChunkedArray:
    """A column of boxes as one of nominees: the id in its heading where it is ticked, and else empty."""
    if not (box := checkbox(table.names[column])):
        raise InputError(f"Its {described(table.names, [column])} is no box to tick, as the schema says.")
    marks = table.texts(column)
    unticked = cells.matches(marks, cells.NO) | cells.is_among(marks, {"", *cells.UNKNOWN, *schema.missing})
    return pa.chunked_array([pc.if_else(unticked, "", box.choice)], pa.string())


def _numbered(table: Table, roles: Roles) -> RawEdges:
    source, *targets = cells.of_one_type(table.columns(roles.ends))
    place, count = table.place, len(source)
    first, second = (
        pa.chunked_array([chunk for column in side for chunk in column.chunks], source.type)
        for side in ([source] * len(targets), targets)
    )
    own, one, other = number_ends(first, second)
    ids, own = cells.as_text(own).fill_null(""), None if cells.is_text(own.type) else own
    return RawEdges(ids, one, other, None, lambda entry: place(entry % count), own, from_cells=True)


def _rows_but_headers(raw: RawEdges, table: Table, roles: Roles, notes: Notes) -> np.ndarray | None:
    """The rows that do not repeat the header, as joined files do. Each row decides for itself alone."""
    names = table.names
    if not all(names[k] and cells.is_in(names[k], raw.ids) for k in roles.ends[:2]):
        return None
    named = [k for k, name in enumerate(names) if name]
    table.columns(named)  # in one pass over the text
    same = [cells.is_among(table.texts(k), [names[k]]) for k in named]
    kept = np.flatnonzero(~np.all(same, 0))
    count = len(same[0]) - len(kept)
    notes.drop("repeated_headers", count, f"Skipped {counted(count, 'repeat')} of the header.")
    return kept


def _absent_ids(raw: RawEdges, roles: Roles, is_survey: bool, schema: Schema, notes: Notes) -> np.ndarray:
    """Which ids stand for nobody. An empty one is refused, unless the table may leave a nominee out."""
    # Beside weights, a code such as 99 is about them, and 99 may well be a vertex.
    codes = [code for code in schema.missing if roles.weight is None or not code.isdecimal()]
    absent = cells.is_among(raw.ids, codes)
    blank = cells.is_among(raw.ids, [""]) & ~absent
    if is_survey:
        absent |= cells.is_no_answer(raw.ids)
        if spelled := raw.ids.filter(absent).to_pylist():
            notes.read_as["no answer"] = ", ".join(map(shown, sorted(spelled)))
    elif schema.split_cells not in (None, NO_SPLITTING):
        absent |= blank
    if blank.any() and (unnamed := blank[raw.first] | (blank & ~absent)[raw.second]).any():
        raise InputError(
            f"An id is missing at {raw.place(int(np.argmax(unnamed)))}. Fill it in, remove the row, or give "
            "--missing '' to drop such rows. Vertices without edges can be listed with --vertices."
        )
    return absent


def _edge_rows(table: Table, roles: Roles, schema: Schema, notes: Notes) -> np.ndarray | None:
    """Which rows are edges, or None for all. Each row decides for itself alone."""
    masks = []

    def drop(kind: str, rows: np.ndarray, reason: str) -> None:
        notes.drop(kind, rows.sum(), f"Dropped {counted(int(rows.sum()), 'row')} {reason}.")
        masks.append(~rows)

    if roles.relation is not None:
        masks.append(chosen_relation(table.texts(roles.relation).to_pylist(), schema, notes))
    for k in {roles.weight, roles.tie} if schema.missing else ():
        if k is not None:
            drop("missing_values", cells.is_among(table.texts(k), schema.missing), "with a missing value")
    if roles.tie is not None:
        reason = f"that {described(table.names, [roles.tie])} marks as no edge"
        drop("no_tie", cells.matches(table.texts(roles.tie), cells.NO), reason)
    return np.all(masks, 0) if masks else None
