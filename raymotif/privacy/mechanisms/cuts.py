"""The motif cuts of chosen sets, each with an interval that is worked out from released values alone.

The sets are public. A vertex without edges changes nothing here, so the vertex set need not be public.

Edges. A unit of weight on a pair moves the cut of each set that holds exactly one of its ends, by 1. If no
vertex is in more than c of the k sets, that is at most min(k, 2c) in ℓ₁, and Laplace noise covers it.

Triangles and wedges, unweighted. One edge moves each of the cuts by at most the ℓ of `cut_widths.py`, and
moves ℓ by at most 1. These are the two facts that the ladder needs, so each cut is drawn from the ladder of
first width ℓ, at a k-th of the charge. The ladder's true spread would give ℓ away. The interval therefore
rests on an upper bound on ℓ, bought with a charge of its own.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.motifs import EDGE, TRIANGLE, Motif
from raymotif.privacy.budget import Charge, share
from raymotif.privacy.curator import Curator
from raymotif.privacy.mechanisms.cut_widths import as_mask, first_width, widest_rung
from raymotif.privacy.mechanisms.ladder import ladder_offset
from raymotif.privacy.mechanisms.ladder_spread import ladder_radius
from raymotif.privacy.query import Statistic
from raymotif.privacy.real_values import noise_margin
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT, Neighbours
from raymotif.triangles import Pattern

CONFIDENCE = 0.95
# An interval can miss in two ways: the noise is unusually large, or the bound on ℓ is too low.
_MISS = (1 - CONFIDENCE) / 2
# The bound on ℓ gets one part in this many. More would narrow the intervals, and add noise to the cuts.
_PARTS = 10


class NoisyCuts(NamedTuple):
    cuts: Sequence[float]
    radius: float  # each cut is within this of the truth, with a chance of at least CONFIDENCE


@dataclass(frozen=True, eq=False, repr=False)
class EdgeCuts(Statistic):
    """The weight of the edges that leave each set."""

    name = "edge cuts"
    sets: Sequence[np.ndarray]

    @property
    def most_crossed(self) -> int:
        """The most cuts that one pair can cross: min(k, 2c)."""
        most_memberships = int(np.bincount(np.concatenate(self.sets)).max(initial=1))
        return min(len(self.sets), 2 * most_memberships)

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        return {BY_EDGE: self.most_crossed, BY_WEIGHT: self.most_crossed}

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        return np.array(list(exact_cuts(graph, EDGE, self.sets)))


@dataclass(frozen=True, eq=False, repr=False)
class FirstWidth(Statistic):
    """ℓ, in the shape (1,)."""

    name = "first width"
    motif: Motif
    sets: Sequence[np.ndarray]

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """As `cut_widths.py` shows. A unit of weight can make many edges, and move ℓ without limit."""
        return {BY_EDGE: 1}

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        return np.array([first_width(graph, self.motif, self.sets)])


def noisy_cuts(
    curator: Curator, motif: Motif, sets: Sequence[np.ndarray], public_vertex_count: int | None
) -> NoisyCuts:
    """The cut of each set, for all that is left of the budget. A set is an array of distinct vertices."""
    if motif is EDGE:
        return edge_cuts(curator, Charge("cuts", curator.budget.epsilon_left), sets)
    widest = widest_rung(motif, public_vertex_count)
    bound = width_bound(curator, Charge("width", share(curator.budget.epsilon_left, 1, _PARTS)), motif, sets)
    charge = Charge("cuts", curator.budget.epsilon_left)
    radius = ladder_radius(min(bound, widest), widest, charge.epsilon / len(sets), _MISS)
    return NoisyCuts(ladder_cuts(curator, charge, motif, sets, widest), radius)


def least_radius(
    motif: Motif, sets: Sequence[np.ndarray], epsilon: float, public_vertex_count: int | None
) -> float:
    """The usual radius of `noisy_cuts` on a graph without edges. Edges only widen it."""
    if motif is EDGE:
        return EdgeCuts(sets).most_crossed * noise_margin(epsilon, _MISS)
    for_width, widest = epsilon / _PARTS, widest_rung(motif, public_vertex_count)
    bound = math.ceil(noise_margin(for_width, _MISS))
    return ladder_radius(min(bound, widest), widest, (epsilon - for_width) / len(sets), _MISS)


def edge_cuts(curator: Curator, charge: Charge, sets: Sequence[np.ndarray]) -> NoisyCuts:
    """The edge cut of each set, under Laplace noise."""
    measured = curator.measure(EdgeCuts(sets), charge)
    # Each tail holds half of the chance that `noise_margin` allows it, so the margin serves for both.
    return NoisyCuts(
        measured.value.tolist(), measured.noise.sensitivity * noise_margin(charge.epsilon, _MISS)
    )


def width_bound(curator: Curator, charge: Charge, motif: Motif, sets: Sequence[np.ndarray]) -> int:
    """At least ℓ, except with the chance `_MISS`. That is a chance of a poor interval, and costs no δ."""
    measured = curator.measure(FirstWidth(motif, sets), charge)
    margin = measured.noise.sensitivity * noise_margin(charge.epsilon, _MISS)
    return max(0, math.ceil(measured.value[0] + margin))


def ladder_cuts(
    curator: Curator, charge: Charge, motif: Motif, sets: Sequence[np.ndarray], widest: int
) -> list[int]:
    """The triangle or wedge cut of each set, with the ladder's noise at an equal share of the charge."""
    graph, noise = curator.spend(charge, [BY_EDGE])
    width, each = first_width(graph, motif, sets), share(charge.epsilon, 1, len(sets))
    return [round(cut) + ladder_offset(width, widest, each, noise) for cut in exact_cuts(graph, motif, sets)]


def exact_cuts(graph: Graph, motif: Motif, sets: Sequence[np.ndarray]) -> Iterator[float]:
    """The motif cut of each set, with no noise. Without weights every sum is of whole numbers, so exact."""
    degrees = graph.degrees()
    # A cut triangle has two edges across.
    worth = Pattern.of(graph).two_step(graph.weights) / 2 if motif is TRIANGLE else graph.weights
    for members in sets:
        inside = as_mask(members, graph.vertex_count)
        across = inside[graph.sources] != inside[graph.targets]
        if motif is TRIANGLE or motif is EDGE:
            yield float(worth[across].sum())
        else:
            ends = np.concatenate([graph.sources[across], graph.targets[across]])
            at_home = degrees - np.bincount(ends, minlength=graph.vertex_count)
            yield int((degrees * (degrees - 1) - at_home * (at_home - 1)).sum()) // 2
