"""Motifs: the matrix A(W) that holds all their cuts, and its gradient.

W is a symmetric weight matrix with a zero diagonal. Entry (i, j) of A(W) is the weight of the motif
instances that hold both i and j, and an instance weighs the product of its edges.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator

import numpy as np
import scipy.sparse as sp

from raymotif.errors import InputError


class Motif(ABC):
    """A small connected graph. Its methods are for a dense W, and `sdp.motif_forms` has the sparse A(W)."""

    name: str
    vertices: int
    edges: int  # scaling every weight by c scales A by c ** edges

    @abstractmethod
    def matrix(self, w: np.ndarray) -> np.ndarray:
        """The motif adjacency matrix A(W), (n, n)."""

    @abstractmethod
    def gradient(self, w: np.ndarray, z: np.ndarray) -> np.ndarray:
        """The derivative of ⟨Z, A(W)⟩ by the weight of each pair, for symmetric Z. Symmetric, (n, n)."""

    def __reduce__(self) -> tuple[Callable[[str], Motif], tuple[str]]:
        """Pickle by name: motifs are told apart with `is`, so another process must not get a copy."""
        return motif_named, (self.name,)

    @property
    def cut_scale(self) -> float:
        """The factor from 1_Sᵀ A 1_Sᶜ to the cut of S: a cut instance has `vertices` - 1 pairs across."""
        return 1 / (self.vertices - 1)


class Triangle(Motif):
    """Three vertices that are all joined: A(W) = W ∘ W²."""

    name, vertices, edges = "triangle", 3, 3

    def matrix(self, w: np.ndarray) -> np.ndarray:
        return w * (w @ w)

    def gradient(self, w: np.ndarray, z: np.ndarray) -> np.ndarray:
        through_neighbours = (z * w) @ w
        return _without_diagonal(2 * (z * (w @ w) + (through_neighbours + through_neighbours.T)))


class Wedge(Motif):
    """A path of two edges, whether or not a third closes it."""

    name, vertices, edges = "wedge", 3, 2

    def matrix(self, w: np.ndarray) -> np.ndarray:
        strengths = w.sum(axis=1)
        return _without_diagonal(w @ w + w * strengths[:, None] + w * strengths[None, :] - 2 * w * w)

    def gradient(self, w: np.ndarray, z: np.ndarray) -> np.ndarray:
        z = _without_diagonal(z.copy())
        half = z @ w + z * w.sum(axis=1)[:, None] + (z * w).sum(axis=1)[:, None]
        return _without_diagonal(2 * (half + half.T) - 8 * z * w)


class Edge(Motif):
    """A single edge, whose cuts are the ordinary ones: A(W) = W."""

    name, vertices, edges = "edge", 2, 1

    def matrix(self, w: np.ndarray) -> np.ndarray:
        return w.copy()

    def gradient(self, w: np.ndarray, z: np.ndarray) -> np.ndarray:
        return _without_diagonal(2 * z)


TRIANGLE, WEDGE, EDGE = Triangle(), Wedge(), Edge()
MOTIFS: dict[str, Motif] = {motif.name: motif for motif in (TRIANGLE, WEDGE, EDGE)}


def motif_named(name: str) -> Motif:
    """The motif of that name, or an `InputError` that lists the choices."""
    if name not in MOTIFS:
        raise InputError(f"There is no motif {name!r}. Choose one of: {', '.join(MOTIFS)}.")
    return MOTIFS[name]


def closed_paths(w: sp.csr_array, products_per_block: int = 8_000_000) -> Iterator[sp.csr_array]:
    """W ∘ W² for a sparse W, in blocks of rows, since W² itself is far denser than W."""
    products = np.cumsum((w != 0) @ np.diff(w.indptr).astype(np.int64))
    starts: np.ndarray = np.flatnonzero(np.diff(products // products_per_block, prepend=-1))
    for start, stop in zip(starts, [*starts[1:], w.shape[0]], strict=True):
        block = w[start:stop]
        yield block * (block @ w)


def _without_diagonal(matrix: np.ndarray) -> np.ndarray:
    np.fill_diagonal(matrix, 0)
    return matrix
