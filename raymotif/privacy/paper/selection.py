"""The choice of one repetition of `paper`, by the exponential mechanism.

A score is the value of the gap's SDP, plus a penalty made of released values. No entry of X is above 1 in
size, so the value moves by at most s between neighbours. It is solved to within 0.01·s and rounded down to
a multiple of s/1024, so the score as it is used moves by less than 1.02·s.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from raymotif.executor import Tasks
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.paper.bounds import PROVED
from raymotif.privacy.paper.gap import GapProblem, solve_gap
from raymotif.privacy.real_values import GRID

_ACCURACY = 0.01
_SENSITIVITY_IN_STEPS = 1.02 * GRID


def gap_value(problem: GapProblem, target: np.ndarray, weights: np.ndarray) -> float:
    """A task: the SDP's value over s. At a decrement of ν it is at most λν²/s too large."""
    scale = problem.regulariser / problem.sensitivity
    return scale * solve_gap(problem, target, weights, math.sqrt(_ACCURACY / scale), None).value


class Selection:
    """Pays for one choice, and holds the private target until it is made. The scores never leave it."""

    def __init__(self, curator: Curator, charge: Charge, problem: GapProblem) -> None:
        graph, self.__noise = curator.spend(charge, PROVED)
        self.__problem, self.__target = problem, problem.target(graph)
        self.__rate = charge.epsilon / (2 * _SENSITIVITY_IN_STEPS)
        self.__made = False

    def choose(self, tasks: Tasks, candidates: Sequence[np.ndarray], penalties: Sequence[float]) -> int:
        """The index of a candidate, likely one with a low score."""
        if self.__made:
            raise RuntimeError("The choice was made before: a bug in raymotif.")
        self.__made = True
        problem, target = self.__problem, tasks.share(self.__target)
        values = tasks.run_each(gap_value, [(problem, target, weights) for weights in candidates])
        # Added as integers, or a huge penalty would round the private part more coarsely than the grid.
        scores = [
            math.floor(GRID * value) + math.floor(GRID * penalty / problem.sensitivity)
            for value, penalty in zip(values, penalties, strict=True)
        ]
        return self.__noise.choose(scores, self.__rate)
