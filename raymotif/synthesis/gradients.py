"""The gradient of ⟨Z, A(W)⟩ on the edges of a sparse W, for a symmetric Z = left·rightᵀ of low rank."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph
from raymotif.jit import frozen, kernel
from raymotif.motifs import EDGE, TRIANGLE, Motif
from raymotif.triangles import Pattern


def edge_gradient(
    graph: Graph, pattern: Pattern, motif: Motif, left: np.ndarray, right: np.ndarray, paths: np.ndarray
) -> np.ndarray:
    """`Motif.gradient` at the graph's own edges. Only the triangle reads `paths`, which is W² on them."""
    w, z = graph.weights, _on_edges(graph.sources, graph.targets, left, right)
    if motif is EDGE:
        return 2 * z
    if motif is TRIANGLE:
        return 2 * (z * paths + pattern.two_step(z * w, w))
    onward, diagonal = pattern.matrix(w) @ right, np.einsum("ij,ij->i", left, right)
    strengths, weighted_sums = graph.strengths(), pattern.matrix(z * w).sum(axis=1)
    halves = (
        _on_edges(i, j, left, onward) - diagonal[i] * w + z * strengths[i] + weighted_sums[i]
        for i, j in ((graph.sources, graph.targets), (graph.targets, graph.sources))
    )
    return 2 * sum(halves) - 8 * z * w


def _on_edges(rows: np.ndarray, columns: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    """The entries of left·rightᵀ at these rows and columns."""
    factors = (frozen(np.ascontiguousarray(factor, np.float32)) for factor in (left, right))
    return _products(frozen(rows), frozen(columns), *factors)


@kernel()
def _products(rows: np.ndarray, columns: np.ndarray, left: np.ndarray, right: np.ndarray) -> np.ndarray:
    products = np.empty(len(rows))
    for entry in range(len(rows)):
        first, second, total = left[rows[entry]], right[columns[entry]], np.float32(0)
        for k in range(len(first)):
            total += first[k] * second[k]
        products[entry] = total
    return products
