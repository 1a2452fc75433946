"""The steps of `paper` as a measurement: each releases one draw z ~ N(0, X) from the gap's SDP.

If M moves by s in entrywise ℓ₁, then X^½ M X^½ moves by at most s in Frobenius norm, since X has a unit
diagonal. The optimality conditions of two neighbours add up to r/(1 + r) ≤ s/λ, for
r = ‖X^-½ (X' − X) X^-½‖_F, and `renyi` prices draws at that distance.
"""

from __future__ import annotations

import numpy as np

from raymotif.executor import Shared, Tasks
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from raymotif.privacy.paper.bounds import PROVED
from raymotif.privacy.paper.gap import GapProblem, solve_gap
from raymotif.privacy.paper.renyi import largest_radius

# The exact solutions get 98% of the radius. A decrement of 0.4% of it keeps both solvers' errors in the rest.
_EXACT_SHARE = 0.98
_DECREMENT_SHARE = 0.004
# Below this the decrement that privacy needs is lost in rounding.
SMALLEST_WORKABLE_RADIUS = 1e-10


def affordable_radius(charge: Charge, repetitions: int, steps: int) -> float:
    """The largest distance r between neighbours' covariances at which all the draws fit the charge."""
    return largest_radius(charge.epsilon, charge.delta, max(repetitions * steps, 1))


def regulariser_for(sensitivity: float, radius: float) -> float:
    """λ: the least weight of the log-determinant that keeps neighbours' solutions within the radius."""
    exact = _EXACT_SHARE * radius
    return sensitivity * (1 + exact) / exact


def tolerance_for(radius: float) -> float:
    """The Newton decrement at which a solver may stop."""
    return _DECREMENT_SHARE * radius


class Drawer:
    """The draws that one repetition has paid for. It lives in that repetition's actor."""

    def __init__(self, problem: GapProblem, target: Shared, radius: float, steps: int, noise: Noise) -> None:
        self.__problem, self.__target, self.__noise = problem, target, noise
        self.__tolerance, self.__left = tolerance_for(radius), steps
        self.__dual: np.ndarray | None = None

    def draw(self, tasks: Tasks, weights: np.ndarray) -> np.ndarray:
        """z, (2n,), at the current `weights`. A task solves and may be retried; the noise is drawn once."""
        if self.__left == 0:
            raise RuntimeError("This repetition has no draws left: a bug in raymotif.")
        self.__left -= 1
        point = tasks.run(solve_gap, self.__problem, self.__target, weights, self.__tolerance, self.__dual)
        self.__dual = point.dual.copy()  # a view would keep the whole result in Ray's store
        return point.correlate(self.__noise.normal(2 * len(point.dual)))


class Draws:
    """Pays for the draws of all repetitions at once, and holds the private target until they begin."""

    def __init__(
        self, curator: Curator, charge: Charge, problem: GapProblem, repetitions: int, steps: int
    ) -> None:
        self.__radius = affordable_radius(charge, repetitions, steps)
        if problem.regulariser < regulariser_for(problem.sensitivity, self.__radius):
            raise RuntimeError("λ is too small for the charge: a bug in raymotif.")
        graph, noise = curator.spend(charge, PROVED)
        self.__problem, self.__target, self.__steps = problem, problem.target(graph), steps
        self.__streams = [noise.stream(str(repetition)) for repetition in range(repetitions)]

    def hand_out(self, tasks: Tasks) -> list[Drawer]:
        """One drawer for each repetition, once."""
        streams, self.__streams = self.__streams, []
        if not streams:
            raise RuntimeError("The draws were handed out before: a bug in raymotif.")
        target = tasks.share(self.__target)
        return [Drawer(self.__problem, target, self.__radius, self.__steps, noise) for noise in streams]
