"""One charge for every pair of a large graph: an answer for each pair of a core, and counts in waves.

The vertices are asked in waves. Each gives, for every group, the total weight of its edges to the vertices
of that group that were asked in an earlier wave. Edges inside the core are answered instead, not counted.

The core, each wave and its groups are chosen from public values and earlier answers. Fix any sequence of
answers, and those choices are fixed too. A pair inside the core then enters its own answer and no other. Any
other pair enters one count of the end that is asked later, or none if both are asked at once. So an edge
moves one answer by one, which changes the chance of the whole sequence by at most e^ε. A unit of weight that
is spread over pairs in parts t₁, t₂, … costs εt₁ + εt₂ + … ≤ ε.
"""

from __future__ import annotations

import numpy as np

from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.pairs import packed_answers
from raymotif.privacy.real_values import laplace_mechanism

# A pair is in one count at most.
SENSITIVITY = 1


class PairSurvey:
    """Whatever its caller asks, no pair is measured twice.

    The counts never hold the core's edges, a vertex is asked once, and an edge is counted only when its
    other end has been asked already.
    """

    def __init__(self, curator: Curator, charge: Charge, core: np.ndarray, group_count: int) -> None:
        if len(np.unique(np.arange(curator.vertex_count)[core])) < len(core):
            raise RuntimeError("A vertex stands twice in the core: a bug in raymotif.")
        graph, noise = curator.spend(charge)
        self.core_answers = packed_answers(graph.induced(core), charge.epsilon, noise)
        self.__outside, self.__asked = graph.outside(core).adjacency(), np.zeros(graph.vertex_count, bool)
        self.__epsilon, self.__noise, self.__group_count = charge.epsilon, noise, group_count
        # Whole counts need no grid, and their noise is far quicker to draw all at once.
        self.__whole_noise = None
        if not graph.weighted:
            draws = noise.laplace(charge.epsilon / SENSITIVITY, graph.vertex_count * group_count)
            self.__whole_noise = draws.reshape(graph.vertex_count, group_count)

    def ask(self, wave: np.ndarray, groups: np.ndarray) -> np.ndarray:
        """Noisy counts, a row for each vertex of `wave`. `groups` has a group for each earlier vertex."""
        earlier, width = self.__asked.copy(), self.__group_count
        self.__asked[wave] = True
        if np.count_nonzero(self.__asked) != np.count_nonzero(earlier) + len(wave):
            raise RuntimeError("A vertex would be asked twice: a bug in raymotif.")
        if ((groups < 0) | (groups >= width))[earlier].any():
            raise RuntimeError("An earlier vertex has no group: a bug in raymotif.")
        edges = self.__outside[wave].tocoo()
        counted = earlier[edges.col]
        cells = edges.row[counted].astype(np.int64) * width + groups[edges.col[counted]]
        counts = np.bincount(cells, edges.data[counted], len(wave) * width).astype(np.float64)
        if self.__whole_noise is None:
            return laplace_mechanism(counts, SENSITIVITY, self.__epsilon, self.__noise).reshape(-1, width)
        return counts.reshape(-1, width) + self.__whole_noise[wave]
