"""The warning that edges of many units stand out from noise that is made to hide one unit."""

from __future__ import annotations

import numpy as np
from scipy.special import pdtrc

from raymotif.privacy.real_values import noise_scale

# These two define the warning for every method, so they are no settings.
# Of the pairs that are said to stand out, noise alone may account for this share.
_FALSE_SHARE = 0.01
# And it may give so many of them with at most this chance.
_FALSE_ALARM = 1e-4


def heavy_edge_warnings(noisy: np.ndarray, epsilon: float, shows_weights: bool = True) -> tuple[str, ...]:
    """A warning, if some of the `noisy` weights, one for each measured pair, stand out."""
    count = standing_out(noisy, noise_scale(epsilon))
    if not count:
        return ()
    exposed = "which pairs they join, and about how heavy each is" if shows_weights else "them as edges"
    return (
        f"Some heavy edges stand out from the noise, about {count:,} in all. The guarantee hides one unit of "
        f"weight, not an edge of many units, so the output can show {exposed}. To hide them, raise "
        "--weight-unit, ignore the weights with --unweighted, or use a smaller --epsilon.",
    )


def standing_out(noisy: np.ndarray, scale: float) -> int:
    """How many of the highest values Laplace noise cannot explain, by Benjamini and Hochberg's procedure."""
    # Noise puts more than the false share of all pairs above any lower level.
    least = -scale * np.log(2 * _FALSE_SHARE)
    levels = np.sort(noisy[noisy > least].astype(np.float64))[::-1]
    ranks = np.arange(1, len(levels) + 1)
    by_noise = len(noisy) * np.exp(-levels / scale) / 2
    clear = (by_noise <= _FALSE_SHARE * ranks) & (pdtrc(ranks - 1, by_noise) <= _FALSE_ALARM)
    return int(ranks[clear].max(initial=0))
