"""The measurement of how the values of a public attribute mix: the total weight between each two."""

from __future__ import annotations

import numpy as np

from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.real_values import laplace_mechanism

# The public values of an edge's two ends put it into one cell.
SENSITIVITY = 1


def noisy_mixing_table(curator: Curator, charge: Charge, codes: np.ndarray, width: int) -> np.ndarray:
    """`codes` has each vertex's public value, and `width` is public or follows from released values."""
    graph, noise = curator.spend(charge)
    totals = np.zeros(cell_count(width))
    np.add.at(totals, cells(codes[graph.sources], codes[graph.targets], width), graph.weights)
    return laplace_mechanism(totals, SENSITIVITY, charge.epsilon, noise)


def cells(first: np.ndarray, second: np.ndarray, width: int) -> np.ndarray:
    """The cell of each pair of values. All values from `width` - 1 on are pooled.

    The first `width` cells hold the pairs of equal values, and the others those of different values.
    """
    low, high = (np.minimum(pick(first, second), width - 1) for pick in (np.minimum, np.maximum))
    apart = width + high * (high - 1) // 2 + low
    return np.where(first == second, low, apart)


def cell_count(width: int) -> int:
    return width * (width + 1) // 2 + 1
