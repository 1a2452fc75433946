"""Whether the chains have converged: split R-hat and the effective sample size.

They are worked out for a few totals that each step gives for nothing. They can show that chains disagree or
still drift in those totals. They cannot show that the chains agree on the communities, nor that the model
is right, nor what the tempering and the finite steps do to all chains alike.
"""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

TRACED = ("edge_count", "squared_degrees")
# Under sure answers a total hardly moves, and less than a tenth of an edge is no disagreement.
_LEAST_VARIANCE = 0.01


def traced_totals(degrees: np.ndarray) -> np.ndarray:
    """The `TRACED` totals of the core under a state with these expected degrees (size,)."""
    degrees = degrees.astype(np.float64)
    return np.array([degrees.sum() / 2, degrees @ degrees])


@dataclass(frozen=True)
class Diagnostics:
    """The figures are by the names in `TRACED`. They are None where the chains are too short to tell."""

    chains: int
    states: int  # that were kept, from all chains
    split_r_hat: dict[str, float | None]  # near 1 if the halves of all chains agree
    effective_sample_size: dict[str, float | None]  # of all steps after the burn-in, kept or not
    relative_spread: dict[str, float | None]  # the standard deviation of the halves' means, over their mean

    def to_json(self) -> dict[str, Any]:
        """The figures as plain values, all of them finite."""
        return asdict(self)


def diagnose(traces: np.ndarray, states: int) -> Diagnostics:
    """The diagnostics of `traces` (chains, steps, totals), of which that many states were kept."""
    length = traces.shape[1] // 2
    if length < 2:
        return Diagnostics(len(traces), states, *(dict.fromkeys(TRACED) for _ in range(3)))
    split = np.concatenate([traces[:, :length], traces[:, -length:]])
    totals = list(zip(TRACED, np.moveaxis(split, 2, 0), strict=True))
    return Diagnostics(
        chains=len(traces),
        states=states,
        split_r_hat={name: round(_r_hat(halves), 2) for name, halves in totals},
        effective_sample_size={name: round(_effective_size(halves)) for name, halves in totals},
        relative_spread={name: round(_relative_spread(halves), 4) for name, halves in totals},
    )


def _variances(halves: np.ndarray) -> tuple[float, float]:
    """The variance within the halves (count, length), and the estimate of the posterior's from them all."""
    length = halves.shape[1]
    within = float(halves.var(axis=1, ddof=1).mean()) + _LEAST_VARIANCE
    return within, within * (length - 1) / length + float(halves.mean(axis=1).var(ddof=1))


def _r_hat(halves: np.ndarray) -> float:
    """The potential scale reduction: the root of the ratio of those two variances."""
    within, pooled = _variances(halves)
    return (pooled / within) ** 0.5


def _relative_spread(halves: np.ndarray) -> float:
    """How far the halves disagree. Where the posterior is narrow, a high R-hat may be a small difference."""
    means = halves.mean(axis=1)
    return float(means.std(ddof=1) / (means.mean() + 1e-30))


def _effective_size(halves: np.ndarray) -> float:
    """The steps over their autocorrelation time, which is summed by Geyer's initial monotone sequence."""
    length = halves.shape[1]
    within, pooled = _variances(halves)
    centred = halves - halves.mean(axis=1, keepdims=True)
    products = [np.correlate(half, half, "full")[length - 1 :] for half in centred]
    covariances = np.mean(products, axis=0) / length
    correlations = 1 - (within - covariances) / pooled
    correlations[0] = 1
    pairs = correlations[: length - 1 : 2] + correlations[1::2]
    time = 2 * np.maximum(np.minimum.accumulate(pairs), 0).sum() - 1
    return halves.size / max(float(time), 1)
