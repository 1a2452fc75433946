"""A graph with its ids: what callers get, and what is written."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.io.storage import Location
from raymotif.io.writers import edge_batches
from raymotif.io.writing import write_graph
from raymotif.values import is_integer

if TYPE_CHECKING:
    import networkx

# An Arrow array of the caller's column type, or a NumPy array of the caller's own objects.
OwnIds: TypeAlias = pa.Array | np.ndarray


class LabelledGraph(Graph):
    """Vertex k has the id `ids[k]`. The ids are text, sorted by code point."""

    ids: pa.Array
    own_ids: OwnIds | None

    def __init__(self, graph: Graph, ids: pa.Array | list[str], own_ids: OwnIds | None = None) -> None:
        if len(ids) != graph.vertex_count:
            raise ValueError(f"{len(ids)} ids cannot label {graph.vertex_count} vertices.")
        super().__init__(graph.vertex_count, graph.sources, graph.targets, graph.weights, graph.weighted)
        self.ids = ids.cast(pa.string()) if isinstance(ids, pa.Array) else pa.array(ids, pa.string())
        self.own_ids = own_ids

    def labelling(self, graph: Graph) -> LabelledGraph:
        """The same ids on another graph."""
        return LabelledGraph(graph, self.ids, self.own_ids)

    def unlabelled(self) -> Graph:
        """The graph alone, to hand to code that must not hold the ids."""
        return Graph(self.vertex_count, self.sources, self.targets, self.weights, self.weighted)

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

    def to_arrow(self) -> pa.Table:
        """One row an edge, with the columns source, target and weight."""
        return pa.concat_tables(self._edge_tables())

    def to_networkx(self) -> networkx.Graph:
        import networkx

        graph, vertices = networkx.Graph(), self.vertices()
        graph.add_nodes_from(vertices)
        ends = ([vertices[k] for k in numbers.tolist()] for numbers in (self.sources, self.targets))
        if self.weighted:
            graph.add_weighted_edges_from(zip(*ends, self.weights.tolist(), strict=True))
        else:
            graph.add_edges_from(zip(*ends, strict=True))
        return graph

    def to_scipy(self) -> sp.csr_array:
        """The symmetric weight matrix. Row k is the vertex `matrix_ids()[k]`."""
        order = self._row_order()
        return self.adjacency()[order][:, order].sorted_indices()

    def matrix_ids(self) -> list[Any]:
        """The id of each row of `to_scipy()`: integers in rising order, other ids sorted as text."""
        vertices = self.vertices()
        return [vertices[k] for k in self._row_order()]

    def write(self, path: Location, *, force: bool = False, escape: bool = True) -> None:
        """Save atomically, in the format of the extension."""
        write_graph(self, path, force=force, escape=escape)

    def _edge_tables(self) -> Iterator[pa.Table]:
        ids = self.typed_ids()
        for part in edge_batches(self):
            ends = {"source": ids.take(self.sources[part]), "target": ids.take(self.targets[part])}
            yield pa.table({**ends, "weight": self.weights[part]})

    def _row_order(self) -> np.ndarray:
        vertices = self.vertices()
        if all(map(is_integer, vertices)):
            return np.array(sorted(range(self.vertex_count), key=vertices.__getitem__), np.int64)
        return np.arange(self.vertex_count)
