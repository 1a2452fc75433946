"""Taking the attributes that the owner declares public from a roster or a graph, and no other column."""

from __future__ import annotations

import datetime
from decimal import Decimal
from enum import Enum
from numbers import Real
from typing import Any

import numpy as np
import pyarrow as pa

from raymotif.attributes import Attribute
from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import ID_COLUMN
from raymotif.io.edges.python_ids import is_missing
from raymotif.io.edges.raw import VertexColumns
from raymotif.io.notes import Notes, counted, shown
from raymotif.io.options import ReadOptions
from raymotif.io.tables.table import columns_asked_for

# The text of any other object could spell out what was never declared public.
_SINGLE_VALUES = (str, Real, np.bool_, Decimal, Enum, datetime.date, datetime.time, datetime.timedelta)
# A column names people, and not groups, if this share of its values stand alone. A few namesakes are usual.
_ALONE_SHARE = 0.9
# Fewer lone values than this, among missing ones, are more likely roles such as head or nurse.
_FEW = 10


def public_attributes(
    ids: pa.Array, sources: list[VertexColumns], options: ReadOptions, notes: Notes
) -> tuple[Attribute, ...]:
    """The attributes that --attributes names, in its order, each from the first source that has it."""
    found: dict[str, Attribute] = {}
    vertices = ids.to_pylist() if options.attributes else []
    for wanted in options.attributes:
        source, column = _named(wanted, sources)
        name = source.names[column] or f"column_{column + 1}"
        if name in found or name == ID_COLUMN:
            fault = "is given twice" if name in found else "has the name that the ids get in the output"
            raise InputError(f"The attribute {shown(name)} {fault}. Correct --attributes, or rename it.")
        values = _values(source, column, name, vertices, is_listed=options.vertices is not None)
        found[name] = Attribute.of(name, values)
        _check_it_forms_groups(found[name])
    if found:
        notes.read_as["attributes"] = "; ".join(map(_described, found.values()))
    return tuple(found.values())


def _named(wanted: str, sources: list[VertexColumns]) -> tuple[VertexColumns, int]:
    for source in sources:
        matches = columns_asked_for(wanted, source.names, source.ordered)
        if len(matches) > 1:
            raise InputError(f"Several columns are named {shown(wanted)}. Rename all but the public one.")
        if matches:
            return source, matches[0]
    if names := [shown(name) for source in sources for name in source.names if name]:
        listed = ", ".join(names[:20]) + ", …" * (len(names) > 20)
        raise InputError(
            f"The vertices have no column {shown(wanted)} for --attributes. They have: {listed}."
        )
    raise InputError(
        f"--attributes names {shown(wanted)}, but the vertices have no attributes. Give --vertices a table "
        "with a header and that column, or give a graph whose vertices have it, such as GraphML."
    )


def _values(source: VertexColumns, column: int, name: str, vertices: list[str], is_listed: bool) -> list[Any]:
    by_id: dict[str | None, Any] = {}
    for vertex, cell in zip(source.ids, source.cells(column), strict=True):
        value = _single_value(cell, name)
        if by_id.setdefault(vertex, value) != value and vertex is not None:
            raise InputError(
                f"The vertex {shown(vertex)} is listed twice, with different values of {shown(name)}. "
                "Keep one row for each vertex."
            )
    # A graph may lack a vertex because it has no edge, which a missing value would then give away.
    if is_listed and (absent := [v for v in vertices if v not in by_id]):
        raise InputError(
            f"The vertex list has ids that the graph does not declare, such as {shown(absent[0])}, so they "
            f"have no {shown(name)}. Make that a column of the --vertices table, or add them to the graph."
        )
    return [by_id.get(vertex) for vertex in vertices]


def _single_value(cell: Any, name: str) -> Any:
    if not isinstance(cell, _SINGLE_VALUES):
        if cell is None or type(cell).__name__ == "NAType":
            return None
        raise InputError(
            f"The attribute {shown(name)} holds a value of type {type(cell).__name__}. Give each vertex one "
            "text or number."
        )
    if isinstance(cell, str) and not cell.isascii() and cell.encode(errors="replace").decode() != cell:
        raise InputError(f"A value of {shown(name)} is not valid Unicode. Decode it with its true encoding.")
    return None if is_missing(cell) else cell


def _check_it_forms_groups(attribute: Attribute) -> None:
    sizes = attribute.sizes()[[value is not None for value in attribute.values]]
    known, alone = int(sizes.sum()), int(np.count_nonzero(sizes == 1))
    if not known:
        raise InputError(
            f"No vertex has a value of {shown(attribute.name)}. Fill it in, or leave it out of --attributes."
        )
    if alone >= _ALONE_SHARE * known and (alone >= _FEW or known == len(attribute.codes)):
        raise InputError(
            f"The attribute {shown(attribute.name)} is unique to {alone:,} of the {known:,} vertices that "
            "have it, so it identifies them and forms no groups. Leave it out of --attributes, or group its "
            "values, as dates of birth into years."
        )


def _described(attribute: Attribute) -> str:
    missing = int(attribute.sizes()[-1]) if attribute.values[-1] is None else 0
    values = counted(len(attribute.values) - bool(missing), "value")
    return f"{shown(attribute.name)} ({values}" + (f", {missing:,} missing)" if missing else ")")
