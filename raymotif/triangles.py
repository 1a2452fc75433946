"""Sums over the triangles of a sparse graph, edge by edge, in no more memory than the graph takes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.jit import frozen, kernel


@dataclass(frozen=True, eq=False, repr=False)
class Pattern:
    """The sparsity pattern of a graph's symmetric matrix in CSR form, for n vertices and m edges."""

    starts: np.ndarray  # (n + 1,)
    neighbours: np.ndarray  # (2m,)
    edges: np.ndarray  # (2m,): the edge that each entry stands for

    @staticmethod
    def of(graph: Graph) -> Pattern:
        numbered = graph.with_weights(np.arange(1, graph.edge_count + 1)).adjacency()
        parts = numbered.indptr, numbered.indices, numbered.data - 1
        return Pattern(*(part.astype(np.int32) for part in parts))

    def matrix(self, values: np.ndarray) -> sp.csr_array:
        """The symmetric (n, n) matrix with one of `values` (m,) on each edge."""
        size = len(self.starts) - 1
        return sp.csr_array((values[self.edges], self.neighbours, self.starts), shape=(size, size))

    def two_step(self, first: np.ndarray, second: np.ndarray | None = None) -> np.ndarray:
        """X², or XY + YX, on the edges alone (a masked product). It and the values of X and Y are (m,)."""
        sums = np.zeros(len(first))
        rows = frozen(self.starts), frozen(self.neighbours), frozen(self.edges)
        if second is None:
            _square(*rows, np.asarray(first, np.float64)[self.edges], sums)
        else:
            both = np.column_stack([first, second]).astype(np.float64)
            _anticommutator(*rows, both[self.edges], sums)
        return sums


def triangle_total(graph: Graph) -> float:
    """The weight of all triangles, tr(W³) / 6. Without weights it is their number."""
    return float(graph.weights @ Pattern.of(graph).two_step(graph.weights)) / 3


@kernel(inline=True)
def _walks(starts: np.ndarray, i: int, j: int) -> bool:
    """Whether the edge (i, j) is summed along row j. Each is summed once, along its shorter row."""
    length, other = starts[i + 1] - starts[i], starts[j + 1] - starts[j]
    return other < length or (other == length and j < i)


@kernel()
def _square(
    starts: np.ndarray, neighbours: np.ndarray, edges: np.ndarray, values: np.ndarray, sums: np.ndarray
) -> None:
    """Set `sums` (m,) to X² on the edges, from X's `values` (2m,)."""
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
def _anticommutator(
    starts: np.ndarray, neighbours: np.ndarray, edges: np.ndarray, values: np.ndarray, sums: np.ndarray
) -> None:
    """Set `sums` (m,) to XY + YX on the edges, from X's and Y's `values` (2m, 2)."""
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
