"""Which measurements are made, and at what share of ε. Both follow from public or released values."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget, Charge
from raymotif.strategies.guided.sizing import MIDDLING

# Up to this many vertices, at ordinary ε, the pair answers tell degrees better than a share of ε would.
_SMALL = 2500
# Up to `MIDDLING` vertices, sure answers need no degrees either. Nor do weights, up to this many.
_MIDDLING_WEIGHTED = 5000
# The mean degrees at and below which a graph is sparse, and from which it is dense.
_SPARSE, _DENSE = 8, 30
# The shares of ε for a dense graph and for a sparse one. Degrees choose the core, and steady its model.
# Up to `MIDDLING` vertices the graph may turn out to be all core, so the shares heed no focus: None.
_DEGREE_SHARES = {
    None: (0.08, 0.22),
    "balanced": (0.07, 0.14),
    "triangles": (0.06, 0.15),
    "communities": (0.08, 0.11),
}
_TRIANGLE_SHARES = {
    None: (0.015, 0.05),
    "balanced": (0.012, 0.025),
    "triangles": (0.01, 0.025),
    "communities": (0.01, 0.015),
}
_EDGE_SHARE, _GROUP_SHARE = 0.004, 0.008
# Below this ε, the answers of a large graph miss many of its triangles, so those are counted.
_FAINT_EPSILON = 1.5
# Below this one, that count is pure noise too, and slow to draw.
_DROWNED_EPSILON = 0.02
# In this range a small graph's answers show no communities, and only a count tells of their triangles.
_BLIND_EPSILONS, _BLIND_TRIANGLE_SHARE = (0.25, 0.7), 0.07
# In a graph with a rim, degrees get this share of all ε beyond an ample one.
_SURPLUS_SHARE, _AMPLE_EPSILON = 0.35, 4


@dataclass(frozen=True)
class Schedule:
    epsilon: float
    edges: Charge | None
    degrees: Charge | None
    triangles: Charge | None
    groups: Charge | None  # None if the graph is all core
    tables: tuple[Charge, ...] = ()  # of public attributes

    @property
    def pairs(self) -> Charge:
        budget = Budget(self.epsilon)
        for charge in filter(None, (self.edges, self.degrees, self.triangles, self.groups, *self.tables)):
            budget.charge(charge)
        return Charge("pairs", budget.epsilon_left)

    @property
    def charges(self) -> tuple[Charge, ...]:
        return tuple(
            filter(None, (self.edges, self.degrees, self.triangles, self.pairs, self.groups, *self.tables))
        )

    def all_core(self) -> Schedule:
        return replace(self, groups=None)


def schedule(
    vertex_count: int,
    weighted: bool,
    options: ReleaseOptions,
    mean_degree: float = 0.0,
    attributes: bool = False,
) -> Schedule:
    """What the pair answers tell grows as ε², so the other measurements get little.

    They get more in a large, sparse graph, where the answers of most vertices are lost in noise.
    """
    epsilon, too_large = options.epsilon, vertex_count > (_MIDDLING_WEIGHTED if weighted else MIDDLING)
    large = too_large or (not weighted and vertex_count > _SMALL and epsilon < 6)
    sparseness = float(np.interp(mean_degree, [_SPARSE, _DENSE], [1, 0])) if large and not weighted else 0.0
    focus = options.focus if vertex_count > MIDDLING else None

    def charge(name: str, share: float, wanted: bool) -> Charge | None:
        return Charge(name, float(share * epsilon)) if wanted else None

    def by_sparseness(shares: dict[str | None, tuple[float, float]]) -> float:
        return float(np.interp(sparseness, [0, 1], shares[focus]))

    # At small ε the answers say next to nothing, and degrees are most of what can be learned.
    least_share = np.interp(epsilon, [0.15, 1], [0.5, 0.06 if too_large else 0.08])
    degree_share = max(least_share, by_sparseness(_DEGREE_SHARES) * min(1, 2 / epsilon) * large)
    if too_large:  # answers and counts are now nearly sure, but only degrees tell of a vertex's later edges
        degree_share = max(degree_share, _SURPLUS_SHARE * (1 - _AMPLE_EPSILON / epsilon))
    counts_triangles = too_large or sparseness > 0.5 or (large and epsilon < _FAINT_EPSILON)
    counts_triangles = counts_triangles and epsilon > _DROWNED_EPSILON
    triangle_share = by_sparseness(_TRIANGLE_SHARES)
    if not large and _BLIND_EPSILONS[0] <= epsilon < _BLIND_EPSILONS[1]:
        counts_triangles, triangle_share = True, _BLIND_TRIANGLE_SHARE
    return Schedule(
        epsilon,
        charge(
            "total weight" if weighted else "edge count", _EDGE_SHARE, attributes or (large and not weighted)
        ),
        charge("degrees", degree_share, large or (not weighted and epsilon < _BLIND_EPSILONS[1])),
        charge(
            "triangle total",
            triangle_share,
            counts_triangles and options.motif == "triangle" and not weighted,
        ),
        charge("group totals", _GROUP_SHARE, large),
    )
