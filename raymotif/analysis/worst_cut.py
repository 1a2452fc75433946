"""The cut error: the largest difference in any cut, over the largest cut of the original."""

from dataclasses import dataclass

import numpy as np

from raymotif.analysis.certificate import crossing_bounds
from raymotif.sdp.low_rank import Form, best_signs, worst_crossing
from raymotif.sdp.motif_forms import crossings, for_search, merged, row_sums

_SWEEPS, _ROUNDS = 60, 8
# Covers the rounding in the motif matrices and in sums over them.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class WorstCut:
    """The cut that differs most. Its ratios are None if only the synthetic graph holds the motif."""

    inside: np.ndarray  # the smaller side, as a boolean mask (n,)
    largest_crossing: float  # of the original
    error: float | None
    upper_bound: float | None
    exact: bool


def find_worst_cut(
    original: Form,
    synthetic: Form,
    known: np.ndarray,
    rng: np.random.Generator,
    signed: bool,
    exact_up_to: int = 18,
) -> WorstCut:
    """The worst cut: by trying all on up to `exact_up_to` vertices, else by a search with a proven bound.

    No single vertex and no column of the boolean `known` (n, k) is worse than the result. `signed` says that
    the synthetic graph has a negative weight, and so may have a negative cut.
    """
    exact = original.size <= exact_up_to
    difference = merged(synthetic - original)
    sets = _every_cut(original.size) if exact else np.hstack([known, _searched(original, difference, rng)])
    true = crossings(original, sets)
    gaps = np.abs(crossings(synthetic, sets) - true)
    inside, gap, largest = sets[:, np.argmax(gaps)], float(gaps.max()), float(true.max())
    if 2 * inside.sum() > len(inside):
        inside = ~inside
    if largest <= 0:
        ratio = 0.0 if gap == 0 else None
        return WorstCut(inside, 0.0, ratio, ratio, exact)
    if exact:
        return WorstCut(inside, largest, gap / largest, gap / largest, exact)
    # The true maximum is at least the cut that was found, so dividing by that one errs upwards.
    over, under = (bound / largest for bound in crossing_bounds(difference, rng))
    bound = max(over, under if signed else min(under, 1.0))
    if bound:
        bound = bound * (1 + _ROUNDING) + _ROUNDING
    return WorstCut(inside, largest, gap / largest, bound, exact)


def _every_cut(size: int) -> np.ndarray:
    """Each split once, as the boolean columns of (n, 2ⁿ⁻¹): the last vertex is always outside."""
    return (np.arange(2 ** (size - 1)) >> np.arange(size)[:, None]) & 1 == 1


def _searched(original: Form, difference: Form, rng: np.random.Generator) -> np.ndarray:
    """The largest cut, the worst cut and the worst vertex that a search finds, as the columns of (n, 3)."""
    largest = best_signs(for_search(original * -1), rng, _SWEEPS, _ROUNDS) > 0
    worst = worst_crossing(for_search(difference), rng, _SWEEPS, _ROUNDS)
    worst_vertex = np.arange(original.size) == np.argmax(np.abs(row_sums(difference)))
    return np.column_stack([largest, worst, worst_vertex])
