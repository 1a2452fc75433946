"""The measurement of how groups mix: the total weight of the edges between each two."""

from __future__ import annotations

import numpy as np

from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.real_values import laplace_mechanism

# An edge is in one cell of one table, and only the upper triangle of each is drawn.
SENSITIVITY = 1


def noisy_group_totals(
    curator: Curator, charge: Charge, groups: np.ndarray, group_count: int, core: np.ndarray
) -> np.ndarray:
    """Two upper triangular tables: of the edges inside the core, and of all others.

    The groups and the core are public or released.
    """
    graph, noise = curator.spend(charge)
    ends = np.sort([groups[graph.sources], groups[graph.targets]], axis=0)
    totals = np.zeros((2, group_count, group_count))
    np.add.at(totals, (1 - graph.within(core), *ends), graph.weights)
    upper = np.triu(np.ones(totals.shape, bool))
    totals[upper] = laplace_mechanism(totals[upper], SENSITIVITY, charge.epsilon, noise)
    return totals
