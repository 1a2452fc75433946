"""The measurements of every vertex's degree, and of the number of edges."""

from __future__ import annotations

import numpy as np

from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.real_values import laplace_mechanism

# An edge, or a unit of weight however it is spread, counts once at each of its two ends.
SENSITIVITY = 2


def noisy_total_weight(curator: Curator, charge: Charge) -> float:
    """The edge count, if unweighted. It differs by at most 1 between neighbours, by definition."""
    graph, noise = curator.spend(charge)
    return float(laplace_mechanism(graph.weights.sum(keepdims=True), 1, charge.epsilon, noise)[0])


def noisy_degrees(curator: Curator, charge: Charge) -> np.ndarray:
    """The total weight at each vertex under Laplace noise."""
    graph, noise = curator.spend(charge)
    return laplace_mechanism(graph.strengths(), SENSITIVITY, charge.epsilon, noise)
