"""Sums over the triangles of a sparse graph, edge by edge, in no more memory than the graph takes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.jit import frozen, kernel


@dataclass(frozen=True, eq=False, repr=False)
class Pattern:
    """The edges of a graph as the rows of a symmetric matrix, ready to take any values."""

    starts: np.ndarray
    neighbours: np.ndarray
    edges: np.ndarray  # the edge that each entry stands for

    @staticmethod
    def of(graph: Graph) -> Pattern:
        numbered = graph.with_weights(np.arange(1, graph.edge_count + 1)).adjacency()
        parts = numbered.indptr, numbered.indices, numbered.data - 1
        return Pattern(*(part.astype(np.int32) for part in parts))

    def matrix(self, values: np.ndarray) -> sp.csr_array:
        """The symmetric matrix with one of `values` on each edge."""
        size = len(self.starts) - 1
        return sp.csr_array((values[self.edges], self.neighbours, self.starts), shape=(size, size))

    def two_step(self, first: np.ndarray, second: np.ndarray | None = None) -> np.ndarray:
        """For each edge (i, j), entry (i, j) of X², or of XY + YX, where X and Y have the given values."""
        sums = np.zeros(len(first))
        rows = frozen(self.starts), frozen(self.neighbours), frozen(self.edges)
        if second is None:
            _square(*rows, np.asarray(first, np.float64)[self.edges], sums)
        else:
            _mixed(*rows, np.column_stack([first, second]).astype(np.float64)[self.edges], sums)
        return sums


def triangle_total(graph: Graph) -> float:
    return float(graph.weights @ Pattern.of(graph).two_step(graph.weights)) / 3


@kernel(inline=True)
def _walks(starts: np.ndarray, i: int, j: int) -> bool:
    """Each edge is summed once, along the shorter of its two rows."""
    length, other = starts[i + 1] - starts[i], starts[j + 1] - starts[j]
    return other < length or (other == length and j < i)


@kernel()
def _square(
    starts: np.ndarray, neighbours: np.ndarray, edges: np.ndarray, values: np.ndarray, sums: np.ndarray
) -> None:
    row = np.zeros(len(starts) - 1)
    for i in range(len(row)):
        for entry in range(starts[i], starts[i + 1]):
            row[neighbours[entry]] = values[entry]
        for entry in range(starts[i], starts[i + 1]):
            j, total = neighbours[entry], 0.0
            if _walks(starts, i, j):
                for onward in range(np.uint32(starts[j]), np.uint32(starts[j + 1])):
                    total += values[onward] * row[np.uint32(neighbours[onward])]
                sums[edges[entry]] = total
        for entry in range(starts[i], starts[i + 1]):
            row[neighbours[entry]] = 0


@kernel()
def _mixed(
    starts: np.ndarray, neighbours: np.ndarray, edges: np.ndarray, values: np.ndarray, sums: np.ndarray
) -> None:
    row = np.zeros((len(starts) - 1, 2))
    for i in range(len(row)):
        for entry in range(starts[i], starts[i + 1]):
            row[neighbours[entry], 0], row[neighbours[entry], 1] = values[entry, 0], values[entry, 1]
        for entry in range(starts[i], starts[i + 1]):
            j, total = neighbours[entry], 0.0
            if _walks(starts, i, j):
                for onward in range(np.uint32(starts[j]), np.uint32(starts[j + 1])):
                    k = np.uint32(neighbours[onward])
                    total += values[onward, 0] * row[k, 1] + values[onward, 1] * row[k, 0]
                sums[edges[entry]] = total
        for entry in range(starts[i], starts[i + 1]):
            row[neighbours[entry], 0] = row[neighbours[entry], 1] = 0
