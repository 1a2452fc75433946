"""Which measurements are made, and at what share of ε. Both follow from public or released values."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from raymotif.estimate.degrees import degree_noise, shrink
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.degrees import noisy_degrees
from raymotif.privacy.ladder import noisy_triangle_total
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.pairs import core_and_rim

# The estimate passes over all pairs of the core many hundred times. Weights take more memory than bits.
_LARGEST_CORE, _LARGEST_WEIGHTED_CORE = 6000, 5000
_SMALLEST_CORE = 1000
# Up to this many vertices, at ordinary ε, the pair answers tell degrees better than a share of ε would.
_SMALL = 2500
# In nats. With less evidence than this from all its edges, a vertex cannot be placed.
_PLACEABLE = 6
_DM = 1
_LAD = 0.03


@dataclass(frozen=True)
class Schedule:
    degrees: Charge | None
    triangles: Charge | None
    pairs: Charge
    largest_core: int

    @property
    def charges(self) -> tuple[Charge, ...]:
        return tuple(charge for charge in (self.degrees, self.triangles, self.pairs) if charge)


def schedule(vertex_count: int, weighted: bool, epsilon: float, for_triangles: bool) -> Schedule:
    """What the pair answers tell grows as ε², so the other measurements get little."""
    largest_core = min(vertex_count, _LARGEST_WEIGHTED_CORE if weighted else _LARGEST_CORE)
    too_large = vertex_count > largest_core
    budget, degrees, triangles = Budget(epsilon), None, None
    if too_large or (not weighted and (epsilon < 0.7 or (vertex_count > _SMALL and epsilon < 6))):
        usual = _DM * min(0.3, 0.1 * math.sqrt(vertex_count / 1000)) * min(1, epsilon)
        # At small ε the answers say next to nothing, and degrees are most of what can be learned.
        degrees = Charge("degrees", max(usual, epsilon * float(np.interp(epsilon, [0.15, 1], [0.5, 0.08]))))
        budget.charge(degrees)
    if degrees and vertex_count > _SMALL and for_triangles and not weighted:
        triangles = Charge("triangle total", _LAD * epsilon)
        budget.charge(triangles)
    return Schedule(degrees, triangles, Charge("pairs", budget.epsilon_left), largest_core)


def measure(curator: Curator, plan: Schedule) -> Measurements:
    if plan.degrees is None:
        return core_and_rim(curator, plan.pairs, np.arange(curator.vertex_count))
    degrees = noisy_degrees(curator, plan.degrees)
    triangles = noisy_triangle_total(curator, plan.triangles) if plan.triangles else None
    core = _core(degrees, plan.degrees.epsilon, plan)
    return replace(
        core_and_rim(curator, plan.pairs, core),
        degrees=degrees,
        degree_epsilon=plan.degrees.epsilon,
        triangles=triangles,
        triangle_epsilon=plan.triangles.epsilon if plan.triangles else 0.0,
    )


def _core(degrees: np.ndarray, degree_epsilon: float, plan: Schedule) -> np.ndarray:
    """The vertices of highest noisy degree, where triangles gather."""
    nats_an_edge = plan.pairs.epsilon * math.tanh(plan.pairs.epsilon / 2)
    placeable = np.count_nonzero(shrink(degrees, degree_noise(degree_epsilon)) * nats_an_edge >= _PLACEABLE)
    size = min(max(placeable, _SMALLEST_CORE), plan.largest_core)
    return np.sort(np.argsort(-degrees, kind="stable")[:size])
