"""A graph with its ids, as the writers take it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.attributes import Attribute
from raymotif.graph import Graph
from raymotif.values import is_integer

# An Arrow array of the caller's column type, or a NumPy array of the caller's own objects.
OwnIds: TypeAlias = pa.Array | np.ndarray
ID_COLUMN = "vertex"  # in a table with a row for each vertex
_EDGES_PER_BATCH = 2**17
_ID_BYTES_PER_BATCH = 2**25


class GraphWithIds(Graph):
    """Vertex k has the id `ids[k]`. The ids are text, sorted by code point."""

    ids: pa.Array
    own_ids: OwnIds | None
    attributes: tuple[Attribute, ...]  # only those that were declared public

    def __init__(
        self,
        graph: Graph,
        ids: pa.Array | list[str],
        own_ids: OwnIds | None = None,
        attributes: tuple[Attribute, ...] = (),
    ) -> None:
        if len(ids) != graph.vertex_count:
            raise ValueError(f"{len(ids)} ids cannot label {graph.vertex_count} vertices.")
        super().__init__(graph.vertex_count, graph.sources, graph.targets, graph.weights, graph.weighted)
        self.ids = ids.cast(pa.string()) if isinstance(ids, pa.Array) else pa.array(ids, pa.string())
        self.own_ids, self.attributes = own_ids, attributes

    def vertices(self) -> list[Any]:
        """The id of each vertex, in the type in which it came."""
        ids = self.ids if self.own_ids is None else self.own_ids
        return list(ids) if isinstance(ids, np.ndarray) else ids.to_pylist()

    def typed_ids(self) -> pa.Array:
        """The ids in the type in which they came, or as text where one Arrow type cannot hold them."""
        if not isinstance(self.own_ids, np.ndarray):
            return self.ids if self.own_ids is None else self.own_ids
        own = self.vertices()
        try:
            return pa.array(own) if all(map(is_integer, own)) else self.ids
        except (OverflowError, pa.ArrowException):
            return self.ids

    def vertex_table(self) -> pa.Table:
        """One row a vertex, with the column vertex and then each public attribute."""
        columns = {item.name: pa.array(item.values).take(item.codes) for item in self.attributes}
        return pa.table({ID_COLUMN: self.typed_ids(), **columns})


def edge_tables(graph: GraphWithIds) -> Iterator[pa.Table]:
    ids = graph.typed_ids()
    for part in edge_batches(graph):
        ends = {"source": ids.take(graph.sources[part]), "target": ids.take(graph.targets[part])}
        yield pa.table({**ends, "weight": graph.weights[part]})


def edge_batches(graph: GraphWithIds) -> list[slice]:
    """At least one run of edges, each far below the 2 GiB that an Arrow column of text can hold."""
    longest = pc.max(pc.binary_length(graph.ids)).as_py() or 1
    size = max(1, min(_EDGES_PER_BATCH, _ID_BYTES_PER_BATCH // longest))
    return [slice(start, start + size) for start in range(0, max(graph.edge_count, 1), size)]


class HoldsGraph:
    """A result that is read as its graph, wherever a graph is taken."""

    graph: GraphWithIds
