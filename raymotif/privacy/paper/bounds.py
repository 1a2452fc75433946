"""What `paper` releases before it descends: upper bounds on the graph, and noisy copies of its weights.

A `clip` is a released or public number. Cutting the weights down to it brings no two graphs further apart.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.motifs import TRIANGLE, Motif
from raymotif.privacy.budget import Charge, share
from raymotif.privacy.curator import Curator
from raymotif.privacy.queries.pairs import PairWeights
from raymotif.privacy.queries.total_weight import TotalWeight
from raymotif.privacy.query import Statistic
from raymotif.privacy.real_values import GRID, laplace_mechanism, noise_margin
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT, Neighbours

# Both keep the weights within 1 in ℓ₁, which is all that the proofs of `paper` use.
PROVED = (BY_EDGE, BY_WEIGHT)
# β: the chance that a bound on the weights fails, which costs accuracy but no privacy.
FAILURE_CHANCE = 0.1
# The edge motif's M holds each weight four times.
EDGE_SENSITIVITY = 4.0
# A three-vertex instance fills six entries of A, and M holds A twice.
ENTRIES_AN_INSTANCE = 12


def total_margin(epsilon: float) -> float:
    """What is added to the noisy total, so that it falls short with a chance of at most β/3."""
    return noise_margin(epsilon, FAILURE_CHANCE / 3)


def total_bound(curator: Curator, charge: Charge) -> float:
    """W̃: a positive upper bound on the total weight."""
    (noisy,) = curator.measure(TotalWeight(), charge).value
    return max(float(noisy) + total_margin(charge.epsilon), 1 / GRID)


def cap_margin(epsilon: float, vertex_count: int) -> float:
    """What is added to each noisy weight, so that all the caps hold together but for a small part of β."""
    return noise_margin(epsilon, FAILURE_CHANCE / (6 * vertex_count**2))


def weight_caps(curator: Curator, charge: Charge, total: float) -> np.ndarray:
    """u: an upper bound on the weight of each pair. The uniform graph of this `total` fits under it."""
    domain, noisy = curator.domain, curator.measure(PairWeights(), charge).value
    return np.maximum(noisy + cap_margin(charge.epsilon, domain.vertex_count), 0) + total / domain.pair_count


def leverage(motif: Motif, w: np.ndarray) -> float:
    """ℓ: the most weight of three-vertex instances that one unit on one pair can add to `w`, (n, n)."""
    if motif is TRIANGLE:
        added = w @ w
    else:
        strengths = w.sum(axis=1)
        added = strengths[:, None] + strengths[None, :] - 2 * w
    np.fill_diagonal(added, 0)
    return float(added.max())


@dataclass(frozen=True)
class Leverage(Statistic):
    """ℓ of the graph whose weights are cut down to `clip`, in the shape (1,)."""

    name = "leverage"
    motif: Motif
    clip: float

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """ℓ is a maximum of sums that hold each weight once: times another for triangles, else alone."""
        return dict.fromkeys(PROVED, self.clip if self.motif is TRIANGLE else 1.0)

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        return np.array([leverage(self.motif, clipped_matrix(graph, self.clip))])


def leverage_margin(charge: Charge) -> float:
    """What is added to the noisy ℓ, in its sensitivities. The 1 reaches from this graph to its neighbours."""
    return noise_margin(charge.epsilon, charge.delta) + 1


def leverage_bound(curator: Curator, charge: Charge, motif: Motif, clip: float) -> float:
    """ℓ̃. Except with the charge's δ, it bounds ℓ on every graph between this one and a neighbour."""
    measured = curator.measure(Leverage(motif, clip), charge)
    sensitivity = measured.noise.sensitivity
    return max(float(measured.value[0]) + sensitivity * leverage_margin(charge), sensitivity)


def anchor_epsilon(charge: Charge, count: int) -> float:
    """The ε of each of `count` anchors."""
    return share(charge.epsilon, 1, count)


def noisy_anchors(curator: Curator, charge: Charge, clip: float, count: int) -> list[np.ndarray]:
    """Independent noisy copies of the weights, each of sensitivity 1, at an equal share of the charge."""
    graph, noise = curator.spend(charge, PROVED)
    weights = np.minimum(graph.pair_weights(), clip)
    return [laplace_mechanism(weights, 1, anchor_epsilon(charge, count), noise) for _ in range(count)]


def clipped_matrix(graph: Graph, clip: float) -> np.ndarray:
    """The dense weight matrix, (n, n), with no entry above `clip`."""
    return np.minimum(graph.adjacency().toarray(), clip)
