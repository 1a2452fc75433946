"""How much of a dense output is real, by its edges and by its weight, from released values alone.

The noise is known, so it is enough to estimate the density: the share of pairs that are edges. The other
pairs reach any weight with a known chance, and whatever they do not account for is real.
"""

from __future__ import annotations

import math

import numpy as np

from raymotif.privacy.real_values import GRID, grid_rate

# In units: a weight above this rounds to an edge.
HALF = 0.5
# Above this expected share of real edges, the owner is warned.
NEARLY_A_COPY = 0.9
# An edge counts in full once its weight passes a gap, and a wider gap gives a steadier count. The gap is one
# unit, held between these numbers of noise scales. It narrows towards one unit while the error allows.
_GAP_SCALES, _WANTED_ERROR = (1.5, 3), 0.03


def likely_share(estimate: float, error: float) -> float:
    """The mean of a share from 0 to 1, given an unbiased estimate and its standard error.

    Merely cutting a drowned estimate down to 1 would call pure noise a copy. The prior leans to sparse.
    """
    centre, error = min(max(estimate, 0), 1), max(error, 1e-9)
    shares = np.linspace(max(centre - 6 * error, 0), min(centre + 6 * error, 1), 2001)[1::2]
    misfits = ((shares - estimate) / error) ** 2 / 2
    return float(np.average(shares, weights=np.exp(misfits.min() - misfits) / np.sqrt(shares)))


def density_under_flips(answers: np.ndarray, flip: float) -> float:
    """The likely density, from one answer a pair, each wrong with the chance `flip`."""
    error = math.sqrt(flip * (1 - flip) / len(answers))
    return likely_share((float(answers.mean()) - flip) / (1 - 2 * flip), error / (1 - 2 * flip))


def density_under_laplace(noisy: np.ndarray, epsilon: float, weighted: bool) -> float:
    """The likely density, from noisy weights that may be clipped at 0. A very light edge counts in part."""
    if not weighted:
        return density_under_flips(noisy > HALF, chance_above(HALF, epsilon))
    return share_on_edges(noisy, epsilon)


def share_on_edges(noisy: np.ndarray, epsilon: float, masses: np.ndarray | None = None) -> float:
    """The share of `masses` that lies on edges, from noisy weights whose noise they do not depend on.

    There is one mass for each pair. Without them every pair counts alike, which gives the density.
    """
    rate = grid_rate(epsilon)
    gap = math.ceil(np.clip(GRID * rate, *_GAP_SCALES) / rate)
    while gap > GRID and _gap_scores(gap * 4 // 5, rate)[2] < _WANTED_ERROR * math.sqrt(len(noisy)):
        gap = gap * 4 // 5
    low, high, _ = _gap_scores(gap, rate)
    below = noisy < 0.5 / GRID
    within = ~below & (noisy < (gap + 0.5) / GRID)
    relative = np.broadcast_to(1.0, len(noisy)) if masses is None else masses / masses.mean()
    on_low, on_high = relative[below], relative[within]
    absent = (low * on_low.sum() + high * on_high.sum()) / len(noisy)
    # A score s has mean 0 or 1, so s(s − 1) is unbiased for its variance. One more low one keeps it above 0.
    variance = low * (low - 1) * (on_low @ on_low + 1) + high * (high - 1) * (on_high @ on_high)
    return likely_share(1 - absent, math.sqrt(variance) / len(noisy))


def _gap_scores(gap: int, rate: float) -> tuple[float, float, float]:
    """Scores for a noisy weight of at most 0 and for one of 1 to `gap` steps, and their spread on a non-edge.

    Their mean is 1 on a non-edge. It is 0 on every weight of at least the gap, because below such a weight
    the noise has one shape: the chance of ending at or under 0 is `fall` times that for the gap.
    """
    step, fall = math.exp(-rate), math.exp(-rate * gap)
    low = (1 + step) / (1 - fall * step)
    high = -low * fall / (1 - fall)
    square = (low**2 + high**2 * step * (1 - fall)) / (1 + step)
    return low, high, math.sqrt(max(square - 1, 0))


def chance_above(level: float, epsilon: float) -> float:
    """The chance that Laplace noise alone passes `level`, which is at least 0."""
    rate = grid_rate(epsilon)
    return math.exp(-rate * (math.floor(level * GRID) + 1)) / (1 + math.exp(-rate))


def mean_above_zero(epsilon: float) -> float:
    """The mean of Laplace noise that is clipped at 0, in units. Its mean size is twice that."""
    return 1 / (2 * GRID * math.sinh(grid_rate(epsilon)))


def real_share(total: float, pairs: int, density: float, false_mean: float) -> float:
    """The share of a `total` that is on edges, if each other pair adds `false_mean` to it on average."""
    return max(1 - (1 - density) * pairs * false_mean / total, 0.0) if total else 0.0


def copy_warnings(listed_share: float, rounded_share: float) -> tuple[str, ...]:
    """A warning, if a copy hides among faint pairs. A high share of the listed pairs has its own."""
    if not listed_share <= NEARLY_A_COPY < rounded_share:
        return ()
    return (
        f"Once its weights are rounded, this output is nearly a copy of the private graph: about "
        f"{rounded_share:.0%} of the pairs above half a unit of weight are expected to be real edges. "
        "The guarantee holds, but at this ε it hides little. Use a smaller --epsilon to hide more.",
    )
