"""Which measurements are made, and at what share of ε: a table of regimes, read by public or released values.

What the pair answers tell grows as ε², so they get all that is left, and the other measurements get little.
Those get more in a large, sparse graph, where the answers of most vertices are lost in noise.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf
from typing import NamedTuple

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.motifs import TRIANGLE
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget, Charge
from raymotif.settings.measuring import ScheduleSettings


class Situation(NamedTuple):
    """All that a share of ε may depend on."""

    settings: ScheduleSettings
    vertex_count: int
    epsilon: float
    focus: str
    sparseness: float  # from 0 for a dense graph to 1 for a sparse one


Share = Callable[[Situation], float]  # of ε; at 0 the measurement is not made


class Regime(NamedTuple):
    """For graphs of one kind with more than `above_vertices` vertices, at an ε below `below_epsilon`."""

    name: str
    weighted: bool
    above_vertices: int
    below_epsilon: float
    counts_edges: bool  # to tell the sparseness; public attributes have them counted in any regime
    degrees: Share
    triangles: Share
    has_waves: bool  # unless the degrees show that the core can hold every vertex


def regimes(settings: ScheduleSettings) -> tuple[Regime, ...]:
    """The table. The first row that fits a release is its regime."""
    small, middling, weighted = settings.small, settings.middling, settings.small_weighted
    (faint, blind), sure = settings.blind_epsilons, settings.sure_epsilon
    # fmt: off
    return (
        #      name        weights vertices  ε      edges  degrees            triangles            waves
        Regime("large",    False,  middling, inf,   True,  _large_degrees,    _large_triangles,    True),
        Regime("middling", False,  small,    sure,  True,  _middling_degrees, _middling_triangles, True),
        Regime("faint",    False,  0,        faint, False, _small_degrees,    _nothing,            False),
        Regime("blind",    False,  0,        blind, False, _small_degrees,    _blind_triangles,    False),
        Regime("small",    False,  0,        inf,   False, _nothing,          _nothing,            False),
        Regime("large",    True,   weighted, inf,   False, _large_degrees,    _nothing,            True),
        Regime("small",    True,   0,        inf,   False, _nothing,          _nothing,            False),
    )
    # fmt: on


@dataclass(frozen=True)
class Schedule:
    """The charge of each measurement, or None for one that is not made."""

    epsilon: float
    edges: Charge | None
    degrees: Charge | None
    triangles: Charge | None
    groups: Charge | None  # None if the graph is all core
    tables: tuple[Charge, ...] = ()  # of public attributes

    @property
    def pairs(self) -> Charge:
        """All that the others leave."""
        budget = Budget(self.epsilon)
        for charge in filter(None, (self.edges, self.degrees, self.triangles, self.groups, *self.tables)):
            budget.charge(charge)
        return Charge("pairs", budget.epsilon_left)

    @property
    def charges(self) -> tuple[Charge, ...]:
        """Those that are made."""
        return tuple(
            filter(None, (self.edges, self.degrees, self.triangles, self.pairs, self.groups, *self.tables))
        )

    def all_core(self) -> Schedule:
        """The schedule without waves, in which the pairs get the groups' share."""
        return replace(self, groups=None)


def regime_of(domain: GraphDomain, options: ReleaseOptions) -> Regime:
    """The first row of the table that fits."""
    return next(
        regime
        for regime in regimes(options.settings.measuring.schedule)
        if regime.weighted == domain.weighted
        and domain.vertex_count > regime.above_vertices
        and options.epsilon < regime.below_epsilon
    )


def schedule(domain: GraphDomain, options: ReleaseOptions, mean_degree: float = 0.0) -> Schedule:
    """The charges of a release. Until there is a noisy `mean_degree`, the graph counts as sparse."""
    settings, regime = options.settings.measuring.schedule, regime_of(domain, options)
    sparseness = float(np.interp(mean_degree, settings.mean_degrees, [1, 0])) if regime.counts_edges else 0.0
    situation = Situation(settings, domain.vertex_count, options.epsilon, options.focus, sparseness)
    counts_edges = regime.counts_edges or len(domain.codes) > 0
    counts_triangles = options.motif == TRIANGLE.name and options.epsilon > settings.drowned_epsilon

    def charge(name: str, share: float) -> Charge | None:
        return Charge(name, float(share * options.epsilon)) if share else None

    return Schedule(
        options.epsilon,
        charge(
            "total weight" if domain.weighted else "edge count", settings.edge_share if counts_edges else 0
        ),
        charge("degrees", regime.degrees(situation)),
        charge("triangle total", regime.triangles(situation) if counts_triangles else 0),
        charge("group totals", settings.group_share if regime.has_waves else 0),
    )


def _nothing(at: Situation) -> float:
    return 0.0


def _small_degrees(at: Situation) -> float:
    return float(np.interp(at.epsilon, at.settings.floor_epsilons, at.settings.floor_shares))


def _middling_degrees(at: Situation) -> float:
    return max(_small_degrees(at), _usual_degrees(at))


def _large_degrees(at: Situation) -> float:
    floor = float(np.interp(at.epsilon, at.settings.floor_epsilons, at.settings.large_floor_shares))
    surplus = at.settings.surplus_share * (1 - at.settings.ample_epsilon / at.epsilon)
    return max(floor, _usual_degrees(at), surplus)


def _usual_degrees(at: Situation) -> float:
    """A graph that may turn out to be all core heeds no focus."""
    heeds_focus = at.vertex_count > at.settings.middling
    shares = at.settings.degree_shares[at.focus] if heeds_focus else at.settings.middling_degree_shares
    return _by_sparseness(at, shares) * min(1, at.settings.thrifty_epsilon / at.epsilon)


def _blind_triangles(at: Situation) -> float:
    return at.settings.blind_triangle_share


def _middling_triangles(at: Situation) -> float:
    is_faint = at.sparseness > at.settings.faint_sparseness or at.epsilon < at.settings.faint_epsilon
    return _by_sparseness(at, at.settings.middling_triangle_shares) if is_faint else 0.0


def _large_triangles(at: Situation) -> float:
    return _by_sparseness(at, at.settings.triangle_shares[at.focus])


def _by_sparseness(at: Situation, shares: tuple[float, float]) -> float:
    return float(np.interp(at.sparseness, [0, 1], shares))
