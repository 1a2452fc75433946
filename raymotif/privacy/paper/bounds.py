"""What `paper` releases before it descends: upper bounds on the graph, and noisy copies of its weights.

A `clip` is a released or public number. Cutting the weights down to it brings no two graphs further apart.
"""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph, pair_count
from raymotif.motifs import TRIANGLE, Motif
from raymotif.privacy.budget import Charge, share
from raymotif.privacy.curator import Curator
from raymotif.privacy.degrees import noisy_total_weight
from raymotif.privacy.real_values import GRID, laplace_mechanism, noise_margin

# β: the chance that a bound on the weights fails, which costs accuracy but no privacy.
FAILURE_CHANCE = 0.1
# The edge motif's M holds each weight four times.
EDGE_SENSITIVITY = 4.0
# A three-vertex instance fills six entries of A, and M holds A twice.
ENTRIES_AN_INSTANCE = 12


def total_margin(epsilon: float) -> float:
    return noise_margin(epsilon, FAILURE_CHANCE / 3)


def total_bound(curator: Curator, charge: Charge) -> float:
    """W̃."""
    return max(noisy_total_weight(curator, charge) + total_margin(charge.epsilon), 1 / GRID)


def cap_margin(epsilon: float, vertex_count: int) -> float:
    return noise_margin(epsilon, FAILURE_CHANCE / (6 * vertex_count**2))


def weight_caps(curator: Curator, charge: Charge, total: float) -> np.ndarray:
    """u, for each pair. The weights of neighbours differ by 1 in ℓ₁. The uniform graph fits under u."""
    graph, noise = curator.spend(charge)
    n = graph.vertex_count
    bounds = laplace_mechanism(graph.pair_weights(), 1, charge.epsilon, noise) + cap_margin(charge.epsilon, n)
    return np.maximum(bounds, 0) + total / pair_count(n)


def leverage(motif: Motif, w: np.ndarray) -> float:
    """ℓ: the most weight of three-vertex instances that one unit on one pair can add."""
    if motif is TRIANGLE:
        added = w @ w
    else:
        strengths = w.sum(axis=1)
        added = strengths[:, None] + strengths[None, :] - 2 * w
    np.fill_diagonal(added, 0)
    return float(added.max())


def leverage_sensitivity(motif: Motif, clip: float) -> float:
    """ℓ is a maximum of sums that hold each weight once: times another weight for triangles, else alone."""
    return clip if motif is TRIANGLE else 1.0


def leverage_margin(charge: Charge) -> float:
    """In units of ℓ's sensitivity. The added 1 reaches from this graph to its neighbours."""
    return noise_margin(charge.epsilon, charge.delta) + 1


def leverage_bound(curator: Curator, charge: Charge, motif: Motif, clip: float) -> float:
    """ℓ̃. Except with the charge's δ, it bounds ℓ on every graph between this one and a neighbour."""
    graph, noise = curator.spend(charge)
    exact, unit = leverage(motif, clipped_matrix(graph, clip)), leverage_sensitivity(motif, clip)
    (noisy,) = laplace_mechanism(np.array([exact]), unit, charge.epsilon, noise)
    return max(float(noisy) + unit * leverage_margin(charge), unit)


def anchor_epsilon(charge: Charge, count: int) -> float:
    return share(charge.epsilon, 1, count)


def noisy_anchors(curator: Curator, charge: Charge, clip: float, count: int) -> list[np.ndarray]:
    """Independent noisy copies of the weights, each of sensitivity 1, at an equal share of the charge."""
    graph, noise = curator.spend(charge)
    weights = np.minimum(graph.pair_weights(), clip)
    return [laplace_mechanism(weights, 1, anchor_epsilon(charge, count), noise) for _ in range(count)]


def clipped_matrix(graph: Graph, clip: float) -> np.ndarray:
    return np.minimum(graph.adjacency().toarray(), clip)
