"""The one graph type. It has no vertex ids, so ids never reach a method or a Ray process."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.domain import GraphDomain


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An undirected graph on the vertices 0 to `vertex_count` - 1.

    Each edge stands once, with source < target, sorted by source and then target. The default repr is
    off so that a private graph cannot reach a log through a traceback.
    """

    vertex_count: int
    sources: np.ndarray  # int32
    targets: np.ndarray  # int32
    weights: np.ndarray  # float64, never 0; all 1 unless `weighted`
    weighted: bool

    @staticmethod
    def from_pairs(
        vertex_count: int, first: np.ndarray, second: np.ndarray, weights: np.ndarray | None = None
    ) -> Graph:
        """Build from distinct pairs in any order and direction. Pairs of weight 0 are left out."""
        values = np.ones(len(first)) if weights is None else np.asarray(weights, np.float64)
        low, high = np.minimum(first, second), np.maximum(first, second)
        order = np.argsort(low.astype(np.int64) * vertex_count + high)
        order = order[values[order] != 0]
        return Graph(
            vertex_count,
            low[order].astype(np.int32),
            high[order].astype(np.int32),
            values[order],
            weighted=weights is not None,
        )

    @staticmethod
    def from_pair_weights(vertex_count: int, weights: np.ndarray) -> Graph:
        """The inverse of `pair_weights`."""
        present = np.flatnonzero(weights)
        sources, targets = GraphDomain(vertex_count).pair_at(present)
        return Graph(vertex_count, sources, targets, weights[present].astype(np.float64), weighted=True)

    @staticmethod
    def from_table(table: pa.Table) -> Graph:
        """The inverse of `to_table`. The arrays are read-only views of the table."""
        metadata = table.schema.metadata
        sources, targets, weights = (table[name].to_numpy() for name in ("source", "target", "weight"))
        return Graph(int(metadata[b"vertex_count"]), sources, targets, weights, metadata[b"weighted"] == b"1")

    def to_table(self) -> pa.Table:
        """The form in which a graph travels between processes: vertex numbers and weights."""
        return pa.table(
            {"source": self.sources, "target": self.targets, "weight": self.weights},
            metadata={"vertex_count": str(self.vertex_count), "weighted": str(int(self.weighted))},
        )

    @property
    def edge_count(self) -> int:
        return len(self.sources)

    def adjacency(self) -> sp.csr_array:
        """The symmetric weight matrix."""
        shape = (self.vertex_count, self.vertex_count)
        upper = sp.csr_array((self.weights, (self.sources, self.targets)), shape=shape)
        return upper + upper.T

    def degrees(self) -> np.ndarray:
        """The number of edges at each vertex."""
        return np.bincount(np.concatenate([self.sources, self.targets]), minlength=self.vertex_count)

    def strengths(self) -> np.ndarray:
        """The total weight at each vertex."""
        ends = np.concatenate([self.sources, self.targets])
        return np.bincount(ends, np.tile(self.weights, 2), minlength=self.vertex_count)

    def pair_weights(self) -> np.ndarray:
        """One weight for every pair, absent ones too, by source and then by target."""
        weights = np.zeros(GraphDomain(self.vertex_count).pair_count)
        weights[pair_indices(self)] = self.weights
        return weights

    def with_weights(self, weights: np.ndarray) -> Graph:
        """The same edges under other weights, none of them 0."""
        return Graph(self.vertex_count, self.sources, self.targets, np.asarray(weights, np.float64), True)

    def unweighted(self) -> Graph:
        return Graph(self.vertex_count, self.sources, self.targets, np.ones(self.edge_count), False)

    def induced(self, vertices: np.ndarray) -> Graph:
        """The graph among `vertices`, each numbered by its place in that array."""
        place = np.full(self.vertex_count, -1)
        place[vertices] = np.arange(len(vertices))
        first, second = place[self.sources], place[self.targets]
        inside = (first >= 0) & (second >= 0)
        weights = self.weights[inside] if self.weighted else None
        return Graph.from_pairs(len(vertices), first[inside], second[inside], weights)

    def lifted(self, vertices: np.ndarray, vertex_count: int) -> Graph:
        """The inverse of `induced`, for sorted `vertices`."""
        names = vertices.astype(np.int32)
        return Graph(vertex_count, names[self.sources], names[self.targets], self.weights, self.weighted)

    def within(self, vertices: np.ndarray) -> np.ndarray:
        """For each edge, whether both its ends are among `vertices`."""
        among = np.zeros(self.vertex_count, bool)
        among[vertices] = True
        return among[self.sources] & among[self.targets]

    def outside(self, vertices: np.ndarray) -> Graph:
        """The edges that `induced` leaves out, on all the vertices."""
        return self.only(~self.within(vertices))

    def shared_with(self, other: Graph) -> np.ndarray:
        """For each edge, whether another graph on the same vertices has it too."""
        return np.isin(pair_indices(self), pair_indices(other))

    def joined(self, other: Graph) -> Graph:
        """With the edges of another graph on the same vertices, which has no pair in common with this one."""
        sources, targets = np.append(self.sources, other.sources), np.append(self.targets, other.targets)
        return Graph.from_pairs(self.vertex_count, sources, targets, np.append(self.weights, other.weights))

    def only(self, kept: np.ndarray) -> Graph:
        """The edges that a boolean mask keeps."""
        return Graph(
            self.vertex_count, self.sources[kept], self.targets[kept], self.weights[kept], self.weighted
        )


def pair_indices(graph: Graph) -> np.ndarray:
    """The number that the domain gives to the pair of each edge."""
    return GraphDomain(graph.vertex_count).pair_index(graph.sources, graph.targets)
