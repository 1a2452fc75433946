"""The answers about the core's pairs, read without any model."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.inference.tiles import SIDE, to_strip
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.privacy.real_values import noise_scale


def nats_an_edge(epsilon: float) -> float:
    """The mean log likelihood ratio of an edge's randomised response: its Kullback–Leibler divergence."""
    return epsilon * math.tanh(epsilon / 2)


def pair_variance(epsilon: float, weighted: bool) -> float:
    """The variance of the unbiased estimate of a pair's weight from its answer."""
    return 2 * noise_scale(epsilon) ** 2 if weighted else math.exp(-epsilon) / math.expm1(-epsilon) ** 2


@dataclass(frozen=True, eq=False, repr=False)
class Answers:
    """One answer for each pair of `members`. In `domain`, those are numbered by their places."""

    members: np.ndarray  # sorted
    domain: GraphDomain
    epsilon: float  # of one answer
    values: np.ndarray  # for each pair, a weight under Laplace noise or a packed randomised response

    @staticmethod
    def of(measurements: Measurements) -> Answers:
        """Those about the core."""
        measured, core = measurements[PairAnswers], measurements.core
        epsilon = measured.noise.epsilon / measured.noise.sensitivity
        return Answers(core, measurements.domain.induced(core), epsilon, measured.value)

    @property
    def size(self) -> int:
        return len(self.members)

    @property
    def variance(self) -> float:
        """That of each entry of `matrix`."""
        return pair_variance(self.epsilon, self.domain.weighted)

    def bits(self) -> np.ndarray:
        """The answers (pairs,) of an unweighted graph, as 0 and 1."""
        return np.unpackbits(self.values, count=self.domain.pair_count)

    def total(self) -> float:
        """An unbiased estimate of the total weight."""
        if self.domain.weighted:
            return float(self.values.sum(dtype=np.float64))
        return float(self._debiased(np.bitwise_count(self.values).sum(dtype=float), self.domain.pair_count))

    def matrix(self) -> np.ndarray:
        """An independent, unbiased estimate of each pair's weight, as (size, size) in single precision."""
        if self.domain.weighted:
            return self.domain.to_matrix(self.values.astype(np.float32, copy=False))
        matrix = self._debiased(self.domain.to_matrix(self.bits()).astype(np.float32))
        np.fill_diagonal(matrix, 0)
        return matrix

    def row_sums(self) -> np.ndarray:
        """Those (size,) of `matrix` for an unweighted graph, without forming it."""
        size, bits = self.size, self.bits()
        yeses = np.zeros(size)
        for top in range(0, size, SIDE):
            strip = to_strip(size, bits, top)[: size - top, : size - top]
            yeses[top : top + SIDE] += strip.sum(axis=1, dtype=np.int32)
            yeses[top:] += strip.sum(axis=0, dtype=np.int32)
        return self._debiased(yeses, size - 1)

    def rows(self, places: np.ndarray) -> np.ndarray:
        """Those rows (places, size) of `matrix`."""
        everyone = np.arange(self.size)
        rows = np.zeros((len(places), self.size), np.float32)
        for row, place in zip(rows, places, strict=True):  # one at a time stays in cache
            row[:place] = self._at(self.domain.pair_index(everyone[:place], place))
            row[place + 1 :] = self._at(self.domain.pair_index(place, everyone[place + 1 :]))
        rows = rows if self.domain.weighted else self._debiased(rows)
        rows[np.arange(len(places)), places] = 0
        return rows

    def among(self, vertices: np.ndarray) -> Answers:
        """The answers about the pairs of some of the members, which are sorted."""
        places = np.searchsorted(self.members, vertices)
        rows = (self.domain.pair_index(place, places[at + 1 :]) for at, place in enumerate(places))
        values = np.concatenate([self._at(row) for row in rows])
        values = values if self.domain.weighted else np.packbits(values)
        return Answers(vertices, self.domain.induced(places), self.epsilon, values)

    def _at(self, pairs: np.ndarray) -> np.ndarray:
        """The answers about the pairs of these numbers."""
        if self.domain.weighted:
            return self.values[pairs]
        return (self.values[pairs >> 3] >> (7 - (pairs & 7)).astype(np.uint8)) & 1

    def _debiased(self, yeses: np.ndarray, pairs: int = 1) -> np.ndarray:
        """Unbiased counts of edges, in place of counts of positive answers among that many pairs each."""
        odds = math.exp(-self.epsilon)
        yeses -= pairs * odds / (1 + odds)
        yeses /= math.tanh(self.epsilon / 2)
        return yeses
