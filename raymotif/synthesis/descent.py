"""The mirror descent that `paper`, `guided` and `sparsify` share."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np


def mirror_descent(
    start: np.ndarray,
    steps: int,
    move: Callable[[np.ndarray], np.ndarray],
    project: Callable[[np.ndarray], np.ndarray],
    average_from: int = 0,
) -> np.ndarray:
    """Descend over positive weights under the entropy, and return the mean of the later iterates.

    `move(weights)` is the step size times the gradient, and is called once a step. `project` takes the
    logarithms of the moved weights to the logarithms of feasible ones. Iterate 0 follows the first step.
    """
    if steps == 0:
        return start
    weights, logarithms, total = start, np.log(start), np.zeros_like(start)
    for step in range(steps):
        logarithms = project(logarithms - move(weights))
        weights = np.exp(logarithms)
        if step >= average_from:
            total += weights
    return total / (steps - average_from)
