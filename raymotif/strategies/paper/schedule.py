"""The number and size of the steps, from released values: the paper's formulas with each constant at 1."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import squareform

from raymotif.motifs import TRIANGLE, Motif
from raymotif.options import ReleaseOptions
from raymotif.privacy.paper.bounds import leverage
from raymotif.strategies.paper.charges import delta_of, repetitions_of

MOST_DEFAULT_STEPS = 1000


@dataclass(frozen=True)
class Reach:
    """How far one unit of weight can move the objective."""

    motif: float  # the paper's U_△: the scale of the motif's gradient anywhere under the caps
    quadratic: float  # U_Λ, the largest R_e
    leverage: float  # ℓ̃


# One unit on a pair moves four entries of M by 1, whatever the graph.
EDGE_REACH = Reach(motif=4, quadratic=0, leverage=4)


def stiffness_under(caps: np.ndarray, motif: Motif) -> np.ndarray:
    """R: adding 6·Σ R_e (w_e − anchor_e)² makes the objective convex under the caps."""
    u = squareform(caps)
    if motif is not TRIANGLE:
        return np.full(len(caps), 2.0 * (len(u) - 2))
    strengths = u.sum(axis=1)
    return squareform(strengths[:, None] + strengths[None, :] - 2 * u, checks=False)


def reach_under(caps: np.ndarray, stiffness: np.ndarray, motif: Motif, leverage_bound: float) -> Reach:
    u = squareform(caps)
    if motif is TRIANGLE:
        largest = float((caps * stiffness + squareform(u @ u, checks=False)).max())
    else:
        largest = leverage(motif, u)
    return Reach(largest, float(stiffness.max()), leverage_bound)


def step_count(n: int, total: float, reach: Reach, options: ReleaseOptions) -> int:
    """T."""
    if options.steps is not None:
        return options.steps
    logarithm = math.log(n) - math.log(delta_of(options))
    steps = total * (options.epsilon * reach.motif + reach.quadratic) / (n * logarithm * reach.leverage)
    return min(max(math.ceil(steps), 1), MOST_DEFAULT_STEPS)


def step_size(n: int, steps: int, reach: Reach, options: ReleaseOptions) -> float:
    """η."""
    if options.step_size is not None:
        return options.step_size
    bound = (reach.motif + reach.quadratic * repetitions_of(options) / options.epsilon) * math.log(n)
    # Two vertices hold no three-vertex motif, so their gradient is 0.
    return math.sqrt(2 * math.log(n) / max(steps, 1)) / (bound or 1)
