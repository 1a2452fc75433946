"""One repetition of `paper`. It learns of the private graph through its draws and its anchor alone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.executor import Shared, Tasks
from raymotif.motifs import Motif
from raymotif.privacy.paper.draws import Drawer
from raymotif.strategies.paper.projection import project
from raymotif.synthesis.descent import mirror_descent

_QUADRATIC_FACTOR = 6
# Only a --step-size far too large gets here. A longer move would overflow or swamp the logarithms.
_LONGEST_MOVE = 1000.0


@dataclass(frozen=True, eq=False)
class Course:
    """What all repetitions share: public and released values only. Arrays have one entry a pair."""

    motif: Motif
    domain: GraphDomain
    total: float
    caps: np.ndarray | None
    curvature: np.ndarray | float
    steps: int
    step_size: float

    def penalty(self, weights: np.ndarray, anchor: np.ndarray | float) -> float:
        """6·Σ R_e (w_e − anchor_e)², which makes the objective convex under the caps."""
        return _QUADRATIC_FACTOR * float((self.curvature * (weights - anchor) ** 2).sum())

    def penalty_gradient(self, weights: np.ndarray, anchor: np.ndarray | float) -> np.ndarray:
        return 2 * _QUADRATIC_FACTOR * self.curvature * (weights - anchor)


def descend(tasks: Tasks, shared_course: Shared, anchor: np.ndarray | float, drawer: Drawer) -> np.ndarray:
    """The weight of each pair: the mean iterate of a stochastic mirror descent from a uniform start."""
    course: Course = tasks.fetch(shared_course)
    steepest = _LONGEST_MOVE / course.step_size

    def move(weights: np.ndarray) -> np.ndarray:
        gradient = tasks.run(drawn_gradient, course.motif, weights, drawer.draw(tasks, weights))
        gradient = gradient + course.penalty_gradient(weights, anchor)
        return course.step_size * np.clip(gradient, -steepest, steepest)

    pairs = course.domain.pair_count
    start = np.full(pairs, course.total / pairs)
    return mirror_descent(start, course.steps, move, lambda moved: project(moved, course.total, course.caps))


def drawn_gradient(motif: Motif, weights: np.ndarray, draw: np.ndarray) -> np.ndarray:
    """A task: the gradient of zᵀMz, whose mean over z ~ N(0, X) is the gradient of the SDP's value."""
    half = np.outer(*np.split(draw, 2))
    domain = GraphDomain(len(half))
    return domain.from_matrix(motif.gradient(domain.to_matrix(weights), half + half.T))
