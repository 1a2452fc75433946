"""The number and size of the steps, from released values: the paper's formulas with each constant at 1."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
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


def curvature_under(domain: GraphDomain, caps: np.ndarray, motif: Motif) -> np.ndarray:
    """R, for each pair: a bound on the objective's curvature under the caps."""
    u = domain.to_matrix(caps)
    if motif is not TRIANGLE:
        return np.full(len(caps), 2.0 * (len(u) - 2))
    strengths = u.sum(axis=1)
    return domain.from_matrix(strengths[:, None] + strengths[None, :] - 2 * u)


def reach_under(
    domain: GraphDomain, caps: np.ndarray, curvature: np.ndarray, motif: Motif, leverage_bound: float
) -> Reach:
    """The `Reach` of a motif of three vertices, for weights under the caps."""
    u = domain.to_matrix(caps)
    if motif is TRIANGLE:
        largest = float((caps * curvature + domain.from_matrix(u @ u)).max())
    else:
        largest = leverage(motif, u)
    return Reach(largest, float(curvature.max()), leverage_bound)


def step_count(n: int, total: float, reach: Reach, options: ReleaseOptions) -> int:
    """T: the number of steps of each repetition."""
    if options.steps is not None:
        return options.steps
    logarithm = math.log(n) - math.log(delta_of(options))
    steps = total * (options.epsilon * reach.motif + reach.quadratic) / (n * logarithm * reach.leverage)
    return min(max(math.ceil(steps), 1), MOST_DEFAULT_STEPS)


def step_size(n: int, steps: int, reach: Reach, options: ReleaseOptions) -> float:
    """η: the size of each step."""
    if options.step_size is not None:
        return options.step_size
    bound = (reach.motif + reach.quadratic * repetitions_of(options) / options.epsilon) * math.log(n)
    # Two vertices hold no three-vertex motif, so their gradient is 0.
    return math.sqrt(2 * math.log(n) / max(steps, 1)) / (bound or 1)
