"""The measurement of every vertex's degree."""

from __future__ import annotations

import numpy as np

from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from raymotif.privacy.real_values import release_reals

# An edge, or a unit of weight however it is spread, counts once at each of its two ends.
SENSITIVITY = 2


def noisy_degrees(curator: Curator, charge: Charge) -> np.ndarray:
    """The total weight at each vertex under Laplace noise."""
    graph, noise = curator.spend(charge)
    return release_degrees(graph.strengths(), charge.epsilon, noise)


def release_degrees(degrees: np.ndarray, epsilon: float, noise: Noise) -> np.ndarray:
    """For any totals in which each end of each edge is counted at most once."""
    return release_reals(degrees, SENSITIVITY, epsilon, noise)
