"""A graph with its ids: what callers get, convert to another library's object, and write."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.io.edges.graph_with_ids import ID_COLUMN, GraphWithIds, edge_tables
from raymotif.io.storage.locations import Location
from raymotif.io.write import write_graph
from raymotif.values import is_integer

if TYPE_CHECKING:
    import igraph
    import networkx
    import pandas


class LabelledGraph(GraphWithIds):
    """A graph with its ids, and the ways to convert and save it.

    Parameters
    ----------
    graph
        The edges, on the vertices from 0.
    ids
        The text of each vertex's id, sorted by code point.
    own_ids
        The same ids in the type in which they came, unless that is text.
    attributes
        The public attributes of the vertices.
    vertex_count, sources, targets, weights, weighted
        The fields that it takes from `graph`: edge k joins `sources[k]` to `targets[k]` with `weights[k]`.
    """

    def labelling(self, graph: Graph) -> LabelledGraph:
        """The same ids and attributes on another graph.

        Parameters
        ----------
        graph
            A graph with as many vertices.
        """
        return LabelledGraph(graph, self.ids, self.own_ids, self.attributes)

    def has_vertices_of(self, other: LabelledGraph) -> bool:
        """Whether both have the same ids, with the same public attributes.

        Parameters
        ----------
        other
            The graph to compare with.
        """
        pairs = zip(self.attributes, other.attributes, strict=True)
        alike = self.ids.equals(other.ids) and len(self.attributes) == len(other.attributes)
        return alike and all(one.equals(another) for one, another in pairs)

    def unlabelled(self) -> Graph:
        """The graph alone, to hand to code that must not hold the ids."""
        return Graph(self.vertex_count, self.sources, self.targets, self.weights, self.weighted)

    def to_arrow(self) -> pa.Table:
        """One row an edge, with the columns source, target and weight."""
        return pa.concat_tables(edge_tables(self))

    def to_networkx(self) -> networkx.Graph:
        """A NetworkX graph. The public attributes are on its nodes, and left out where they are missing."""
        import networkx

        result, vertices = networkx.Graph(), self.vertices()
        result.add_nodes_from(vertices)
        for attribute in self.attributes:
            values = zip(vertices, attribute.column(), strict=True)
            known = {vertex: value for vertex, value in values if value is not None}
            networkx.set_node_attributes(result, known, attribute.name)
        ends = ([vertices[k] for k in numbers.tolist()] for numbers in (self.sources, self.targets))
        if self.weighted:
            result.add_weighted_edges_from(zip(*ends, self.weights.tolist(), strict=True))
        else:
            result.add_edges_from(zip(*ends, strict=True))
        return result

    def to_igraph(self) -> igraph.Graph:
        """Vertex k has the `name` `matrix_ids()[k]`, and the public attributes. It needs igraph."""
        order, vertices = self._row_order(), self.vertices()
        edges = self.induced(order)
        columns = {attribute.name: attribute.reordered(order).column() for attribute in self.attributes}
        columns[ID_COLUMN if "name" in columns else "name"] = [vertices[k] for k in order]
        return _optional("igraph").Graph(
            self.vertex_count,
            list(zip(edges.sources.tolist(), edges.targets.tolist(), strict=True)),
            vertex_attrs=columns,
            edge_attrs={"weight": edges.weights.tolist()} if self.weighted else {},
        )

    def to_pandas(self) -> pandas.DataFrame:
        """As `to_arrow()`, with source_A and target_A for each public attribute A. It needs pandas."""
        pandas, vertices = _optional("pandas"), self.vertex_table().to_pandas()
        if isinstance(self.own_ids, np.ndarray) and self.typed_ids() is self.ids:
            vertices[ID_COLUMN] = pandas.Series(self.own_ids, dtype=object).infer_objects()
        ends = {"source": self.sources, "target": self.targets}
        columns = {end: vertices[ID_COLUMN].array.take(numbers) for end, numbers in ends.items()}
        columns["weight"] = self.weights.copy()
        for attribute in self.attributes:
            if None in attribute.values and attribute.kind in (int, bool):  # or they would turn into floats
                vertices[attribute.name] = pandas.array(attribute.column())
            values = vertices[attribute.name].array
            columns |= {f"{end}_{attribute.name}": values.take(numbers) for end, numbers in ends.items()}
        return pandas.DataFrame(columns)

    def to_scipy(self) -> sp.csr_array:
        """The symmetric weight matrix. Row k is the vertex `matrix_ids()[k]`."""
        order = self._row_order()
        return self.adjacency()[order][:, order].sorted_indices()

    def matrix_ids(self) -> list[Any]:
        """The id of each row of `to_scipy()`: integers in rising order, other ids sorted as text."""
        vertices = self.vertices()
        return [vertices[k] for k in self._row_order()]

    def write(self, path: Location, *, force: bool = False, escape: bool = True) -> None:
        """Save atomically, in the format of the extension, and with its public attributes.

        Parameters
        ----------
        path
            A path or a URI.
        force
            Whether an existing file may be replaced.
        escape
            Whether ids that a spreadsheet would run as formulas get a ' before them.
        """
        write_graph(self, path, force=force, escape=escape)

    def _row_order(self) -> np.ndarray:
        vertices = self.vertices()
        if all(map(is_integer, vertices)):
            return np.array(sorted(range(self.vertex_count), key=vertices.__getitem__), np.int64)
        return np.arange(self.vertex_count)


def _optional(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"to_{name}() needs {name}. Install it with `pip install {name}`.") from error
