"""The log-det SDP, by Newton's method on its dual.

    maximise ⟨[[0, D], [D, 0]], X⟩ + logdet X   over positive definite X with a unit diagonal

The dual has one unknown a vertex: with Y = diag(y), minimise 2Σy − logdet(Y − D) − logdet(Y + D) − 2n.
With P = (Y − D)⁻¹ and Q = (Y + D)⁻¹, its gradient is 2 − diag P − diag Q, its Hessian is P∘P + Q∘Q, and
X = ½[[P + Q, P − Q], [P − Q, P + Q]].
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import lapack, solve_triangular

from raymotif.errors import RaymotifError

# Below this decrement a full step stays feasible and more than halves the decrement.
_QUADRATIC = 0.25
_SUFFICIENT_DECREASE = 0.1
# With a large D, damped steps can crawl along the boundary for thousands of iterations. After this many
# they start again from the answer for a smaller D, which is a bounded way from the optimum.
_PATIENCE = 25
_SHRINKING = 4  # a power of two, so that scaling back up is exact and stays feasible


class NumericalError(RaymotifError):
    """Rounding has broken the solver. The message holds no figure, since the matrix may be private."""

    def __init__(self, message: str = "The SDP solver ran out of floating-point precision.") -> None:
        super().__init__(message)


@dataclass(frozen=True, eq=False, repr=False)
class Point:
    """A feasible dual point, and the X that goes with it."""

    dual: np.ndarray  # y, (n,)
    factors: tuple[np.ndarray, np.ndarray]  # the lower Cholesky factors of Y − D and Y + D
    value: float  # never below the optimum

    def correlate(self, normals: np.ndarray) -> np.ndarray:
        """Draws from N(0, X), made from independent standard normals. Both are (2n,) or (2n, draws)."""
        a, b = (
            solve_triangular(factor, half, trans="T", lower=True, check_finite=False)
            for factor, half in zip(self.factors, np.split(normals, 2), strict=True)
        )
        return np.concatenate([a + b, a - b]) / np.sqrt(2)

    def matrix(self) -> np.ndarray:
        """X itself, (2n, 2n), which a release never needs to form."""
        root = self.correlate(np.eye(2 * len(self.dual)))
        return root @ root.T


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Point):
    """A point with its Newton decrement ν, which below ½ is a certificate, since the dual is self-concordant.

    `value` is within ν² of the optimum. X is within ν/(1 − 2ν) of the optimal one, in the norm
    ‖S^-½ · S^-½‖_F with either of the two for S.
    """

    decrement: float
    iterations: int


def solve(d: np.ndarray, tolerance: float, start: np.ndarray | None = None) -> Solution:
    """A solution whose decrement is at most `tolerance`, by damped Newton steps.

    D is (n, n) and symmetric with a zero diagonal. `start` (n,) is a guess at the dual, feasible or not. The
    iterations have no cap, which would be a branch on private data: they end early only where rounding has
    broken a step that the theory guarantees.
    """
    warm_start = None if start is None else _point(d, start)
    point = warm_start or _cold_start(d)
    iterations, previous = 0, np.inf
    while True:
        direction, decrement = _newton_direction(point)
        if decrement <= tolerance:
            return Solution(point.dual, point.factors, point.value, decrement, iterations)
        if previous < _QUADRATIC and not decrement < previous:
            raise NumericalError
        if iterations == _PATIENCE and decrement >= _QUADRATIC:
            shrunk = solve(d / _SHRINKING, _QUADRATIC)
            point = _point(d, _SHRINKING * shrunk.dual) or point
        else:
            point = _line_search(d, point, direction, decrement)
        iterations, previous = iterations + 1, decrement


def _cold_start(d: np.ndarray) -> Point:
    """A first point: the optimum to second order in D if feasible, else a diagonally dominant Y ± D."""
    dominant = 1 + np.abs(d).sum(axis=1)
    second_order = 1 + (d * d).sum(axis=1)
    point = _point(d, np.minimum(second_order, dominant)) or _point(d, dominant)
    if point is None:
        raise NumericalError
    return point


def _point(d: np.ndarray, dual: np.ndarray) -> Point | None:
    """The point at `dual`, or None unless Y − D and Y + D are positive definite."""
    factors = []
    for sign in (-1, 1):
        slack = np.multiply(d.T, sign, order="F")
        np.fill_diagonal(slack, dual)
        factor, failed = lapack.dpotrf(slack, lower=True, overwrite_a=True)
        if failed:
            return None
        factors.append(factor)
    minus, plus = factors
    value = 2 * float((dual - 1 - np.log(minus.diagonal() * plus.diagonal())).sum())
    return Point(dual, (minus, plus), value) if np.isfinite(value) else None


def _newton_direction(point: Point) -> tuple[np.ndarray, float]:
    """The Newton direction (n,) and the Newton decrement. Only the lower triangles of P and Q are filled."""
    p, q = (lapack.dpotri(factor, lower=True)[0] for factor in point.factors)
    descent = p.diagonal() + q.diagonal() - 2
    p *= p
    q *= q
    p += q
    hessian_factor, failed = lapack.dpotrf(p, lower=True, overwrite_a=True, clean=False)
    if failed:
        raise NumericalError
    direction = lapack.dpotrs(hessian_factor, descent, lower=True)[0]
    return direction, float(np.sqrt(abs(descent @ direction)))


def _line_search(d: np.ndarray, point: Point, direction: np.ndarray, decrement: float) -> Point:
    """The next point, by backtracking to Armijo's condition, which must hold at a length of 1/(1 + ν)."""
    length = 1.0
    while length * (1 + decrement) >= 0.5:
        trial = _point(d, point.dual + length * direction)
        enough = point.value - _SUFFICIENT_DECREASE * length * decrement**2
        if trial and (decrement < _QUADRATIC or trial.value < enough):
            return trial
        length /= 2
    raise NumericalError
