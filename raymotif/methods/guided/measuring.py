"""Which measurements are made, and at what share of ε. Both follow from public or released values."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from raymotif.estimate.degrees import degree_noise, shrink
from raymotif.estimate.evidence import nats_an_edge
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.degrees import noisy_degrees, noisy_total_weight
from raymotif.privacy.ladder import noisy_triangle_total
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.pairs import core_and_rim

# The estimate passes over all pairs of the core many hundred times. Weights take more memory than bits.
_LARGEST_CORE, _LARGEST_WEIGHTED_CORE = 6000, 5000
_SMALLEST_CORE = 1000
# Up to this many vertices, at ordinary ε, the pair answers tell degrees better than a share of ε would.
_SMALL = 2500
# In nats. With less evidence than this from all its edges, a vertex cannot be placed.
_PLACEABLE = 4
# The mean degrees at and below which a graph is sparse, and from which it is dense.
_SPARSE, _DENSE = 8, 30


@dataclass(frozen=True)
class Schedule:
    edges: Charge | None
    degrees: Charge | None
    triangles: Charge | None
    pairs: Charge
    largest_core: int

    @property
    def charges(self) -> tuple[Charge, ...]:
        return tuple(charge for charge in (self.edges, self.degrees, self.triangles, self.pairs) if charge)


def schedule(
    vertex_count: int, weighted: bool, epsilon: float, for_triangles: bool, mean_degree: float = 0.0
) -> Schedule:
    """What the pair answers tell grows as ε², so the other measurements get little.

    They get more in a large, sparse graph, where the answers of most vertices are lost in noise.
    """
    largest_core = min(vertex_count, _LARGEST_WEIGHTED_CORE if weighted else _LARGEST_CORE)
    too_large = vertex_count > largest_core
    large = too_large or (not weighted and vertex_count > _SMALL and epsilon < 6)
    sparseness = float(np.interp(mean_degree, [_SPARSE, _DENSE], [1, 0])) if large and not weighted else 0.0
    budget = Budget(epsilon)

    def charge(name: str, amount: float, wanted: bool) -> Charge | None:
        if not wanted:
            return None
        budget.charge(Charge(name, amount))
        return budget.charges[-1]

    # At small ε the answers say next to nothing, and degrees are most of what can be learned.
    least_share = np.interp(epsilon, [0.15, 1], [0.5, 0.08])
    degree_share = max(least_share, (0.09 + 0.14 * sparseness) * min(1, 2 / epsilon) * large)
    edges = charge("edge count", 0.004 * epsilon, large and not weighted)
    degrees = charge("degrees", float(degree_share * epsilon), large or (not weighted and epsilon < 0.7))
    counts_triangles = for_triangles and not weighted and (too_large or sparseness > 0.5)
    triangles = charge("triangle total", (0.015 + 0.035 * sparseness) * epsilon, counts_triangles)
    return Schedule(edges, degrees, triangles, Charge("pairs", budget.epsilon_left), largest_core)


def measure(curator: Curator, epsilon: float, for_triangles: bool) -> Measurements:
    public = curator.vertex_count, curator.weighted, epsilon, for_triangles
    if (plan := schedule(*public)).edges:
        plan = schedule(*public, 2 * noisy_total_weight(curator, plan.edges) / curator.vertex_count)
    if plan.degrees is None:
        return core_and_rim(curator, plan.pairs, np.arange(curator.vertex_count))
    degrees = noisy_degrees(curator, plan.degrees)
    triangles = noisy_triangle_total(curator, plan.triangles) if plan.triangles else None
    return replace(
        core_and_rim(curator, plan.pairs, _core(degrees, plan.degrees.epsilon, plan)),
        degrees=degrees,
        degree_epsilon=plan.degrees.epsilon,
        triangles=triangles,
        triangle_epsilon=plan.triangles.epsilon if plan.triangles else 0.0,
    )


def _core(degrees: np.ndarray, degree_epsilon: float, plan: Schedule) -> np.ndarray:
    """The vertices of highest noisy degree, where triangles gather."""
    nats = shrink(degrees, degree_noise(degree_epsilon)) * nats_an_edge(plan.pairs.epsilon)
    placeable = np.count_nonzero(nats >= _PLACEABLE)
    size = min(max(int(placeable), _SMALLEST_CORE), plan.largest_core)
    return np.sort(np.argsort(-degrees, kind="stable")[:size])
