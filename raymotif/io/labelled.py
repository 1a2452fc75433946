"""A graph with its ids: what callers get, and what is written."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.io.edges.graph_with_ids import GraphWithIds, OwnIds
from raymotif.io.storage.locations import Location
from raymotif.io.write import write_graph
from raymotif.values import is_integer

if TYPE_CHECKING:
    import networkx

__all__ = ["LabelledGraph", "OwnIds"]


class LabelledGraph(GraphWithIds):
    """A graph with its ids, and the ways to convert and save it."""

    def labelling(self, graph: Graph) -> LabelledGraph:
        """The same ids and attributes on another graph."""
        return LabelledGraph(graph, self.ids, self.own_ids, self.attributes)

    def unlabelled(self) -> Graph:
        """The graph alone, to hand to code that must not hold the ids."""
        return Graph(self.vertex_count, self.sources, self.targets, self.weights, self.weighted)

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

    def _row_order(self) -> np.ndarray:
        vertices = self.vertices()
        if all(map(is_integer, vertices)):
            return np.array(sorted(range(self.vertex_count), key=vertices.__getitem__), np.int64)
        return np.arange(self.vertex_count)
