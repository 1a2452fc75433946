"""`read_graph`: any source in, one labelled graph out."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.to_graph import assemble, numbers_in
from raymotif.io.labelled import LabelledGraph
from raymotif.io.notes import Notes, naming
from raymotif.io.options import ReadOptions
from raymotif.io.parse.ids import spelled_as_in_python, with_mended_ids
from raymotif.io.public_attributes import public_attributes
from raymotif.io.reader import GraphReader
from raymotif.io.schema import SAVE_ANEW, Schema
from raymotif.io.sniff.options import settled_options
from raymotif.io.sniff.values import sniff_whole_numbers
from raymotif.io.vertex_list import VertexList, read_vertices
from raymotif.values import is_path

_DEFAULTS = ReadOptions()


@dataclass(frozen=True, repr=False)
class Reading:
    """A graph as read. All but `vertex_source` is private, and for the owner's terminal only.

    Parameters
    ----------
    graph
        The graph with its ids.
    vertex_source
        Where the vertices came from: "file" or "list".
    notices, read_as, dropped
        What the owner should know, how the source was read in words, and how many of each thing were dropped.
    schema
        The decisions by which it was read.
    """

    graph: LabelledGraph
    vertex_source: str
    notices: list[str]
    read_as: dict[str, str]
    dropped: dict[str, int]
    schema: Schema | None = None


def read_graph(source: Any, options: ReadOptions = _DEFAULTS, *, signed: bool = False) -> Reading:
    """The graph in a source, with the schema by which it was read.

    Parameters
    ----------
    source
        A path or URI, a table, a frame, a graph, a matrix or a list of pairs.
    options
        How to read it.
    signed
        Whether weights may be negative.
    """
    given = options.schema if isinstance(options.schema, Schema) else None
    options = options if given is None else settled_options(options, given)
    reader = GraphReader(options, Notes(), given)
    with _refusing(source, "The graph", given):
        raw = reader.read(source)
    listed = None
    if options.vertices is not None:
        raw = spelled_as_in_python(raw)
        with _refusing(options.vertices, "The vertex list", given):
            listed = read_vertices(options, raw, reader.notes, given and given.vertex_list)
    with _refusing(source, "The graph", given):
        graph = _labelled(raw, listed, reader, signed)
    notes, schema = reader.notes, replace(reader.schema, vertex_list=listed.schema if listed else None)
    columns = [listed.columns if listed else None, raw.vertex_columns]
    graph.attributes = public_attributes(graph.ids, [part for part in columns if part], options, notes)
    vertex_source = "file" if listed is None else "list"
    return Reading(graph, vertex_source, notes.notices, notes.read_as, notes.dropped, schema)


@contextmanager
def _refusing(source: Any, otherwise: str, given: Schema | None) -> Iterator[None]:
    """Name the source in a refusal. Under a schema, add the remedy for a source that has changed."""
    try:
        with naming(source if is_path(source) else otherwise):
            yield
    except InputError as error:
        if given is None or str(error).startswith("Cannot read"):
            raise
        raise InputError(f"{error} It was read by a schema: correct the input, or {SAVE_ANEW}.") from None


def _labelled(raw: RawEdges, listed: VertexList | None, reader: GraphReader, signed: bool) -> LabelledGraph:
    """The graph over the sorted ids of the vertex list, or else over those of the source."""
    notes, unit = reader.notes, reader.options.weight_unit
    if raw.from_cells:
        listed_ids = listed.ids if listed else None
        reader.lint("cells", raw, listed_ids)
        if listed is None:
            reader.sniff(sniff_whole_numbers, raw.ids)
        raw = with_mended_ids(raw, listed_ids, reader.schema, notes)
    ids, own_ids = (listed.ids, listed.own_ids) if listed else (raw.ids, raw.own_ids)
    order = pc.sort_indices(ids).to_numpy()
    ids = ids.take(order).cast(pa.string())
    if not len(ids):
        raise InputError("It is empty: there are no edges and no vertices. Check that it is the right one.")
    reader.lint("ids", pa.concat_arrays([raw.ids, ids]).unique() if listed else raw.ids)
    if listed:
        number = numbers_in(ids, raw.ids)
    else:
        number = np.empty(len(ids), np.int32)
        number[order] = np.arange(len(ids))
    graph = assemble(raw, ids, number, reader.schema, notes, signed)
    if graph.weighted != reader.schema.weighted:
        raise InputError(f"Its weights are not as the schema says, which is {reader.schema.weights!r}.")
    if unit != _DEFAULTS.weight_unit and not graph.weighted:
        raise InputError(
            f"--weight-unit is {unit:g}, but the graph was read without weights, where a "
            "whole edge is protected. Leave it out, or give --weighted, --weight-column or --count."
        )
    return LabelledGraph(graph, ids, None if own_ids is None else own_ids.take(order.astype(np.int64)))
