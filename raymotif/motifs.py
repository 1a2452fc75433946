"""Motifs: the matrix A(W) that holds all their cuts, and its gradient.

W is a symmetric weight matrix with a zero diagonal. Entry (i, j) of A(W) is the weight of the motif
instances that hold both i and j, and an instance weighs the product of its edges.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np
import scipy.sparse as sp

from raymotif.errors import InputError

Matrix = TypeVar("Matrix", np.ndarray, sp.csr_array)

# A sparse W² is far denser than W, so it is formed a few million products at a time.
_PRODUCTS_PER_BLOCK = 8_000_000


class Motif(ABC):
    name: str
    vertices: int
    edges: int  # scaling every weight by c scales A by c ** edges

    @abstractmethod
    def matrix(self, w: Matrix) -> Matrix:
        """A(W), dense or sparse as W is."""

    @abstractmethod
    def gradient(self, w: np.ndarray, z: np.ndarray) -> np.ndarray:
        """The derivative of ⟨Z, A(W)⟩ by the weight of each pair, for symmetric Z, as a symmetric matrix."""

    def __reduce__(self) -> tuple[Callable[[str], Motif], tuple[str]]:
        """Motifs are told apart with `is`, so another process must get its own and not a copy."""
        return motif_named, (self.name,)

    @property
    def cut_scale(self) -> float:
        """The cut of S is this times 1_Sᵀ A 1_Sᶜ: a cut instance has `vertices` - 1 pairs across."""
        return 1 / (self.vertices - 1)

    def cut(self, a: Matrix, inside: np.ndarray) -> float:
        """The weight of the instances with vertices both in and out of the boolean mask `inside`."""
        indicator = inside.astype(float)
        return self.cut_scale * float(indicator @ (a @ (1 - indicator)))


class Triangle(Motif):
    name, vertices, edges = "triangle", 3, 3

    def matrix(self, w: Matrix) -> Matrix:
        if isinstance(w, np.ndarray):
            return w * (w @ w)
        return sp.vstack(list(closed_paths(w)), format="csr")

    def gradient(self, w: np.ndarray, z: np.ndarray) -> np.ndarray:
        through_neighbours = (z * w) @ w
        return _without_diagonal(2 * (z * (w @ w) + (through_neighbours + through_neighbours.T)))


class Wedge(Motif):
    """A path of two edges, whether or not a third closes it."""

    name, vertices, edges = "wedge", 3, 2

    def matrix(self, w: Matrix) -> Matrix:
        strengths = w.sum(axis=1)
        a = w @ w + w * strengths[:, None] + w * strengths[None, :] - 2 * w * w
        if isinstance(a, np.ndarray):
            return _without_diagonal(a)
        return sp.csr_array(a - sp.diags_array(a.diagonal()))

    def gradient(self, w: np.ndarray, z: np.ndarray) -> np.ndarray:
        z = _without_diagonal(z.copy())
        half = z @ w + z * w.sum(axis=1)[:, None] + (z * w).sum(axis=1)[:, None]
        return _without_diagonal(2 * (half + half.T) - 8 * z * w)


class Edge(Motif):
    name, vertices, edges = "edge", 2, 1

    def matrix(self, w: Matrix) -> Matrix:
        return w.copy()

    def gradient(self, w: np.ndarray, z: np.ndarray) -> np.ndarray:
        return _without_diagonal(2 * z)


TRIANGLE, WEDGE, EDGE = Triangle(), Wedge(), Edge()
MOTIFS: dict[str, Motif] = {motif.name: motif for motif in (TRIANGLE, WEDGE, EDGE)}


def motif_named(name: str) -> Motif:
    if name not in MOTIFS:
        raise InputError(f"There is no motif {name!r}. Choose one of: {', '.join(MOTIFS)}.")
    return MOTIFS[name]


def closed_paths(w: sp.csr_array) -> Iterator[sp.csr_array]:
    """W ∘ W², a block of rows at a time."""
    products = np.cumsum((w != 0) @ np.diff(w.indptr).astype(np.int64))
    starts: np.ndarray = np.flatnonzero(np.diff(products // _PRODUCTS_PER_BLOCK, prepend=-1))
    for start, stop in zip(starts, [*starts[1:], w.shape[0]], strict=True):
        block = w[start:stop]
        yield block * (block @ w)


def _without_diagonal(matrix: np.ndarray) -> np.ndarray:
    np.fill_diagonal(matrix, 0)
    return matrix
