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
from raymotif.privacy.measurements import Measurement
from raymotif.privacy.noise_models import DiscreteLaplace, Perturbation
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT

_PROVED = (BY_EDGE, BY_WEIGHT)
_NOT_ASKED = -1


class PairSurvey:
    """Whatever its caller asks, no pair is measured twice: the answers and the counts compose in parallel.

    The counts never hold the core's edges, a vertex is asked once, and an edge is counted only when its
    other end has been asked already.
    """

    def __init__(self, curator: Curator, charge: Charge, core: np.ndarray, group_count: int) -> None:
        domain, size = curator.domain, curator.domain.vertex_count
        if len(np.unique(np.arange(size)[core])) < len(core):
            raise RuntimeError("A vertex stands twice in the core: a bug in raymotif.")
        self.__waves = np.full(size, _NOT_ASKED, np.int32)
        self.__counts = np.zeros((size, group_count), np.float32)
        answers, counts = PairAnswers(core), WaveCounts(self.__waves, groups=np.full(size, _NOT_ASKED))
        noise, self.__noise = (one.noise(domain, curator.unit, charge.epsilon) for one in (answers, counts))

        graph, self.__source = curator.spend(charge, _PROVED)
        value = answers.perturbed(graph, domain, noise, self.__source)
        self.answers = Measurement(answers, value, noise, charge)
        self.__outside = graph.outside(core).adjacency()
        if isinstance(self.__noise, DiscreteLaplace):  # it is far quicker to draw all at once
            draws = self.__source.laplace(self.__noise.rate, size * group_count)
            self.__whole_noise = draws.reshape(size, group_count)

    def ask(self, wave: np.ndarray, groups: np.ndarray) -> np.ndarray:
        """Noisy counts, (len(wave), k). `groups`, (n,), has a group for each vertex of an earlier wave."""
        earlier, width = self.__waves != _NOT_ASKED, self.__counts.shape[1]
        self.__waves[wave] = self.__waves.max() + 1
        if np.count_nonzero(self.__waves != _NOT_ASKED) != np.count_nonzero(earlier) + len(wave):
            raise RuntimeError("A vertex would be asked twice: a bug in raymotif.")
        if ((groups < 0) | (groups >= width))[earlier].any():
            raise RuntimeError("An earlier vertex has no group: a bug in raymotif.")
        edges = self.__outside[wave].tocoo()
        counted = earlier[edges.col]
        cells = edges.row[counted].astype(np.int64) * width + groups[edges.col[counted]]
        exact = np.bincount(cells, edges.data[counted], len(wave) * width).astype(np.float64)
        if isinstance(self.__noise, Perturbation):
            noisy = self.__noise.applied(exact, self.__source).reshape(-1, width)
        else:
            noisy = exact.reshape(-1, width) + self.__whole_noise[wave]
        self.__counts[wave] = noisy
        return noisy

    def counts(self, groups: np.ndarray) -> Measurement[WaveCounts]:
        """All that `ask` has given, once every vertex has been asked and has joined one of the `groups`."""
        query = WaveCounts(self.__waves.copy(), groups)
        return Measurement(query, self.__counts.copy(), self.__noise, self.answers.charge)
