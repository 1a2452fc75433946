"""The max-cut SDP in Burer and Monteiro's low-rank form, max ⟨B, VVᵀ⟩ over unit rows V, and its rounding."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse as sp

from raymotif.jit import frozen, kernel

RANK = 16
# Moving past the exact coordinate maximum converges several times faster.
_OVER_RELAXATION = 0.5


@dataclass(frozen=True)
class Form:
    """The symmetric (n, n) matrix Σ signᵢ·matrixᵢ + Σ signᵢ·rootᵢ², less its diagonal.

    The terms stay apart because a large one is often fixed while a small one changes, and because the
    square of a sparse matrix (the wedge motif has one) is too dense to form.
    """

    matrices: tuple[tuple[float, sp.csr_array], ...]
    squares: tuple[tuple[float, sp.csr_array], ...] = ()

    @staticmethod
    def of(matrix: sp.csr_array) -> Form:
        """The form of one symmetric matrix with a zero diagonal."""
        return Form(((1.0, sp.csr_array(matrix, dtype=np.float32)),))

    @property
    def size(self) -> int:
        return self.matrices[0][1].shape[0]

    def __mul__(self, factor: float) -> Form:
        return Form(
            tuple((factor * sign, term) for sign, term in self.matrices),
            tuple((factor * sign, term) for sign, term in self.squares),
        )

    def __add__(self, other: Form) -> Form:
        return Form(self.matrices + other.matrices, self.squares + other.squares)

    def __sub__(self, other: Form) -> Form:
        return self + other * -1

    def __matmul__(self, columns: np.ndarray) -> np.ndarray:
        product: Any = sum(sign * (term @ columns) for sign, term in self.matrices)
        for sign, root in self.squares:
            diagonal = (root * root).sum(axis=1)[:, None]
            product = product + sign * (root @ (root @ columns) - diagonal * columns)
        return product

    def total(self) -> float:
        """The sum of all entries."""
        return float((self @ np.ones((self.size, 1))).sum())


def random_rows(size: int, rng: np.random.Generator) -> np.ndarray:
    """A V (size, RANK) whose rows are uniform on the unit sphere."""
    rows = rng.standard_normal((size, RANK), np.float32)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


def maximise(form: Form, start: np.ndarray, sweeps: int) -> np.ndarray:
    """The V (n, RANK) that block coordinate ascent on ⟨form, VVᵀ⟩ reaches from a copy of `start`."""
    rows = np.array(start, np.float32)
    _ascend(*_kernel_terms(form), rows, sweeps)
    return rows


def value(form: Form, rows: np.ndarray) -> float:
    """The objective ⟨form, VVᵀ⟩ at the rows V (n, RANK)."""
    return float(np.sum((form @ rows) * rows, dtype=np.float64))


def best_signs(form: Form, rng: np.random.Generator, sweeps: int = 30, rounds: int = 1) -> np.ndarray:
    """The ±1 vector x (n,) with the largest xᵀ·form·x that a search finds.

    It is Goemans and Williamson's rounding by `rounds` × RANK random hyperplanes, then local search.
    """
    rows = maximise(form, random_rows(form.size, rng), sweeps)
    terms, found = _kernel_terms(form), []
    for _ in range(rounds):
        normals = rng.standard_normal((RANK, RANK))
        signs = np.where(rows @ normals > 0, 1, -1).astype(np.float32)
        _flip(*terms, signs)
        found.append(signs)
    candidates = np.hstack(found).astype(np.float64)
    values = ((form @ candidates) * candidates).sum(axis=0)
    return candidates[:, np.argmax(values)]


def worst_crossing(form: Form, rng: np.random.Generator, sweeps: int = 30, rounds: int = 1) -> np.ndarray:
    """The vertex set with the largest |crossing| that a search finds, as a boolean mask (n,)."""
    sides = (best_signs(form * sign, rng, sweeps, rounds) > 0 for sign in (1, -1))
    return max(sides, key=lambda inside: abs(crossing(form, inside)))


def crossing(form: Form, inside: np.ndarray) -> float:
    """The crossing 1_Sᵀ·form·1_Sᶜ of the set S, given as a boolean mask (n,)."""
    return float((form @ (~inside)[:, None].astype(float))[inside].sum())


def _kernel_terms(form: Form) -> tuple[tuple, tuple]:
    """Each list of terms as arrays of one type. Numba cannot loop over an empty tuple, hence the zero."""
    zero = ((0.0, sp.csr_array((form.size, form.size), dtype=np.float32)),)

    def arrays(sign: float, term: sp.csr_array) -> tuple:
        parts = (term.indptr, np.int32), (term.indices, np.int32), (term.data, np.float32)
        return (np.float32(sign), *(frozen(np.asarray(part, dtype)) for part, dtype in parts))

    return (
        tuple(arrays(*term) for term in form.matrices),
        tuple(arrays(*term) for term in form.squares or zero),
    )


@kernel(inline=True)
def _add_row(term: tuple, i: int, rows: np.ndarray, gradient: np.ndarray) -> None:
    """Add row i of term·V to `gradient` (RANK,)."""
    sign, starts, columns, values = term
    for entry in range(starts[i], starts[i + 1]):
        j, weight = np.uint32(columns[entry]), sign * values[entry]
        for k in range(RANK):
            gradient[k] += weight * rows[j, k]


@kernel(inline=True)
def _row_gradient(
    matrices: tuple, squares: tuple, images: np.ndarray, rows: np.ndarray, i: int, gradient: np.ndarray
) -> None:
    """Set `gradient` (RANK,) to row i of form·V, which is half the objective's gradient in row i of V."""
    gradient[:] = 0
    for term in matrices:
        _add_row(term, i, rows, gradient)
    for s in range(len(squares)):
        sign, starts, columns, values = squares[s]
        for entry in range(starts[i], starts[i + 1]):
            for k in range(RANK):
                without_own = images[s, columns[entry], k] - values[entry] * rows[i, k]
                gradient[k] += sign * values[entry] * without_own


@kernel(inline=True)
def _update_images(squares: tuple, images: np.ndarray, i: int, change: np.ndarray) -> None:
    """Keep the images current after row i of V has moved by `change`."""
    for s in range(len(squares)):
        _, starts, columns, values = squares[s]
        for entry in range(starts[i], starts[i + 1]):
            for k in range(RANK):
                images[s, columns[entry], k] += values[entry] * change[k]


@kernel(inline=True)
def _images(squares: tuple, rows: np.ndarray) -> np.ndarray:
    """rootₛ·V for each square s, (squares, n, RANK)."""
    images = np.zeros((len(squares), len(rows), RANK), np.float32)
    for i in range(len(rows)):
        _update_images(squares, images, i, rows[i])
    return images


@kernel(inline=True)
def _normalise(vector: np.ndarray) -> bool:
    """Scale `vector` to length 1 in place, and tell whether it was long enough for that."""
    squared = np.float64(0)
    for k in range(RANK):
        squared += np.float64(vector[k]) ** 2
    if squared < 1e-60:
        return False
    scale = 1 / np.sqrt(squared)
    for k in range(RANK):
        vector[k] *= scale
    return True


@kernel()
def _ascend(matrices: tuple, squares: tuple, rows: np.ndarray, sweeps: int) -> None:
    """Turn each row in place to its gradient and a little past it, `sweeps` times over."""
    images, step = _images(squares, rows), np.empty(RANK, np.float32)
    for _ in range(sweeps):
        for i in range(len(rows)):
            _row_gradient(matrices, squares, images, rows, i, step)
            if not _normalise(step):
                continue
            for k in range(RANK):
                step[k] += _OVER_RELAXATION * (step[k] - rows[i, k])
            _normalise(step)
            for k in range(RANK):
                step[k], rows[i, k] = step[k] - rows[i, k], step[k]
            _update_images(squares, images, i, step)


@kernel()
def _flip(matrices: tuple, squares: tuple, signs: np.ndarray) -> None:
    """Take each column of `signs` (n, RANK) to a local maximum in place, by flipping single signs."""
    images, step = _images(squares, signs), np.empty(RANK, np.float32)
    for _ in range(100):  # the cap only stops a cycle of rounding errors
        flips = 0
        for i in range(len(signs)):
            _row_gradient(matrices, squares, images, signs, i, step)
            for k in range(RANK):
                flip = step[k] * signs[i, k] < 0
                step[k] = -2 * signs[i, k] if flip else 0
                signs[i, k] += step[k]
                flips += flip
            _update_images(squares, images, i, step)
        if flips == 0:
            return
