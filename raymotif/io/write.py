"""Saving a graph in the format of the extension, and checking beforehand that it can be saved."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sized
from functools import partial
from pathlib import PurePath
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.attributes import Attribute
from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.edges.graph_with_ids import ID_COLUMN, GraphWithIds
from raymotif.io.formats.lines import value_texts, write_joined
from raymotif.io.formats.table import DELIMITED, OUTPUTS, Format
from raymotif.io.storage.locations import Location, path_part, vertex_table_beside
from raymotif.io.tables.escaping import escape_ids, looks_like_formula, quote_ids


def check_output(
    location: Location,
    ids: pa.Array | None = None,
    *,
    force: bool = False,
    escape: bool = True,
    attributes: tuple[Attribute, ...] = (),
) -> None:
    """Refuse whatever could make saving a graph over `ids` fail. Without ids, check the place alone.

    Parameters
    ----------
    location
        The path or URI of the output.
    ids, attributes
        The ids as text, and the public attributes, that would be written.
    force, escape
        As for `LabelledGraph.write`.
    """
    storage.check_location(location)
    extension = _extension(location)
    if extension not in OUTPUTS:
        known = ", ".join(OUTPUTS)
        raise InputError(f"Cannot tell which format to write from the name {location}. End it in: {known}.")
    if not isinstance(escape, bool) or not isinstance(force, bool):
        raise InputError("force and escape must each be true or false.")
    storage.check_writable(location, force)
    kind = OUTPUTS[extension]
    if ids is not None:
        _check_characters(ids, "id", kind, location)
    if needs_vertex_table(location, attributes):
        kind, location = DELIMITED, vertex_table_beside(location)
        storage.check_writable(location, force)
        if ids is not None:
            _check_characters(ids, "id", kind, location)
    for attribute in attributes:
        _check_characters(pa.array([attribute.name]), "heading", kind, location)
        _check_characters(value_texts(attribute), "value", kind, location)
        if kind.attribute_names and not re.fullmatch(kind.attribute_names, attribute.name):
            raise InputError(
                f"Cannot write {location}: a {extension} file cannot hold an attribute named "
                f"{attribute.name!r}. Write .graphml instead, or rename it, with letters and digits only."
            )


def needs_vertex_table(location: Location, attributes: Sized) -> bool:
    """Whether the attributes go to OUT.vertices.csv, since the format has no room for them."""
    return bool(attributes) and OUTPUTS[_extension(location)].attribute_names is None


def needs_escape(location: Location, ids: pa.Array) -> bool:
    """Whether escaping changes any id. It looks at all ids, as the ones that have edges are private.

    Parameters
    ----------
    location
        The path or URI of the output.
    ids
        The ids as text.
    """
    kind = OUTPUTS.get(_extension(location))
    return kind is not None and kind.escapes and bool(pc.any(looks_like_formula(ids)).as_py())


def write_graph(graph: GraphWithIds, location: Location, *, force: bool, escape: bool) -> None:
    check_output(location, graph.ids, force=force, escape=escape, attributes=graph.attributes)
    extension = _extension(location)
    kind = OUTPUTS[extension]
    options = {**kind.outputs[extension], **({"escape": escape} if kind.escapes else {})}
    storage.write_atomically(location, partial(kind.function("write"), graph, **options), force=force)
    if needs_vertex_table(location, graph.attributes):
        write = partial(write_vertex_table, graph, escape=escape)
        storage.write_atomically(vertex_table_beside(location), write, force=force)


def _check_characters(texts: pa.Array, noun: str, kind: Format, location: Location) -> None:
    if kind.forbidden and len(unfit := texts.filter(pc.match_substring_regex(texts, kind.forbidden))):
        raise InputError(
            f"Cannot write {location}: a {_extension(location)} file cannot hold the control character in "
            f"the {noun} {unfit[0].as_py()!r}. Write {'.parquet' if noun == 'id' else '.gml'} instead, or "
            f"change the {noun}."
        )


def _extension(location: Location) -> str:
    return PurePath(path_part(location)).suffix.lower()


def write_vertex_table(graph: GraphWithIds, stream: BinaryIO, escape: bool = True) -> None:
    """OUT.vertices.csv: the public attributes of a graph whose own format has no room for them."""
    names, ids, *values = (quote_ids(escape_ids(texts) if escape else texts) for texts in _table_texts(graph))
    stream.write(",".join(names.to_pylist()).encode() + b"\n")
    columns = [fields.take(item.codes) for fields, item in zip(values, graph.attributes, strict=True)]
    write_joined(stream, ids, *(piece for column in columns for piece in (",", column)), "\n")


def table_needs_escape(graph: GraphWithIds) -> bool:
    return any(pc.any(looks_like_formula(texts)).as_py() for texts in _table_texts(graph))


def _table_texts(graph: GraphWithIds) -> Iterator[pa.Array]:
    yield pa.array([ID_COLUMN, *(attribute.name for attribute in graph.attributes)])
    yield graph.ids
    yield from map(value_texts, graph.attributes)
