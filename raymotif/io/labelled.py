"""A graph with its ids: what callers get, and what is written."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.io.edges.graph_with_ids import GraphWithIds, OwnIds
from raymotif.io.memory.exports import as_igraph, as_networkx, as_pandas
from raymotif.io.storage.locations import Location
from raymotif.io.write import write_graph
from raymotif.values import is_integer

if TYPE_CHECKING:
    import igraph
    import networkx
    import pandas

__all__ = ["LabelledGraph", "OwnIds"]


class LabelledGraph(GraphWithIds):
    """A graph with its ids, and the ways to convert and save it."""

    def labelling(self, graph: Graph) -> LabelledGraph:
        """The same ids and attributes on another graph."""
        return LabelledGraph(graph, self.ids, self.own_ids, self.attributes)

    def has_vertices_of(self, other: LabelledGraph) -> bool:
        """The same ids, with the same public attributes."""
        pairs = zip(self.attributes, other.attributes, strict=True)
        alike = self.ids.equals(other.ids) and len(self.attributes) == len(other.attributes)
        return alike and all(one.equals(another) for one, another in pairs)

    def unlabelled(self) -> Graph:
        """The graph alone, to hand to code that must not hold the ids."""
        return Graph(self.vertex_count, self.sources, self.targets, self.weights, self.weighted)

    def to_arrow(self) -> pa.Table:
        """One row an edge, with the columns source, target and weight."""
        return pa.concat_tables(self._edge_tables())

    def to_networkx(self) -> networkx.Graph:
        """The public attributes are on the nodes, and left out where they are missing."""
        return as_networkx(self)

    def to_igraph(self) -> igraph.Graph:
        """Vertex k has the `name` `matrix_ids()[k]`, and the public attributes. It needs igraph."""
        return as_igraph(self, self._row_order())

    def to_pandas(self) -> pandas.DataFrame:
        """As `to_arrow()`, with source_A and target_A for each public attribute A. It needs pandas."""
        return as_pandas(self)

    def to_scipy(self) -> sp.csr_array:
        """The symmetric weight matrix. Row k is the vertex `matrix_ids()[k]`."""
        order = self._row_order()
        return self.adjacency()[order][:, order].sorted_indices()

    def matrix_ids(self) -> list[Any]:
        """The id of each row of `to_scipy()`: integers in rising order, other ids sorted as text."""
        vertices = self.vertices()
        return [vertices[k] for k in self._row_order()]

    def write(self, path: Location, *, force: bool = False, escape: bool = True) -> None:
        """Save atomically, in the format of the extension, and with its public attributes."""
        write_graph(self, path, force=force, escape=escape)

    def _row_order(self) -> np.ndarray:
        vertices = self.vertices()
        if all(map(is_integer, vertices)):
            return np.array(sorted(range(self.vertex_count), key=vertices.__getitem__), np.int64)
        return np.arange(self.vertex_count)
