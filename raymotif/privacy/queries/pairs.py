"""Queries about every pair of vertices, in the order of the domain."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.privacy.noise_models import NoiseModel, RandomisedResponse
from raymotif.privacy.query import Statistic, is_table, is_vertex_set
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT, Neighbours


@dataclass(frozen=True)
class PairWeights(Statistic):
    """The weight of each pair, which is 0 if it is no edge."""

    name = "pair weights"

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """The weights of neighbours differ by at most 1 in ℓ₁, by definition."""
        return {BY_EDGE: 1, BY_WEIGHT: 1}

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        return graph.pair_weights()


@dataclass(frozen=True)
class PairPresence(Statistic):
    """For each pair, whether it is an edge."""

    name = "pair presence"

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """An edge changes one answer. A unit of weight can be spread over many pairs, and change them all."""
        return {BY_EDGE: 1}

    def noise_kind(self, domain: GraphDomain) -> type[NoiseModel]:
        return RandomisedResponse

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        present = np.zeros(domain.pair_count, bool)
        present[domain.pair_index(graph.sources, graph.targets)] = True
        return present


@dataclass(frozen=True, eq=False)
class PairAnswers(Statistic):
    """For each pair of a core, its weight in single precision, or one packed bit if there are no weights."""

    name = "pair answers"
    core: np.ndarray  # sorted vertices

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """Those of the two queries above, since leaving out pairs brings no two graphs further apart."""
        return {
            BY_EDGE: PairPresence().sensitivities[BY_EDGE],
            BY_WEIGHT: PairWeights().sensitivities[BY_WEIGHT],
        }

    def noise_kind(self, domain: GraphDomain) -> type[NoiseModel]:
        return _of_each_pair(domain).noise_kind(domain)

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        return _of_each_pair(domain).exact(graph.induced(self.core), domain.induced(self.core))

    def arranged(self, noisy: np.ndarray) -> np.ndarray:
        return np.packbits(noisy) if noisy.dtype == bool else noisy.astype(np.float32)

    def is_answered_by(self, value: np.ndarray, domain: GraphDomain) -> bool:
        if not is_vertex_set(self.core, domain):
            return False
        pairs = domain.induced(self.core).pair_count
        if domain.weighted:
            return is_table(value, pairs)
        return is_table(value, (pairs + 7) // 8) and value.dtype == np.uint8


def _of_each_pair(domain: GraphDomain) -> Statistic:
    return PairWeights() if domain.weighted else PairPresence()
