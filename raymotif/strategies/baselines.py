"""`laplace` and `rr`: noise on every pair, published as it is.

Each pair gets an independent, unbiased estimate of its weight, so the weight of every motif instance is
unbiased too. The price is a dense graph with negative weights.
"""

from __future__ import annotations

import math
from abc import abstractmethod
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.queries.pairs import PairPresence, PairWeights
from raymotif.strategies.dense import size_refusal
from raymotif.strategies.method import Forecast, Method
from raymotif.strategies.sentences import flip_chance, pair_noise
from raymotif.synthesis import real_edges
from raymotif.synthesis.heavy_edges import heavy_edge_warnings
from raymotif.synthesis.result import Synthesis

MOST_VERTICES = 6_000
_BYTES_A_PAIR = 80

_CLIPPED = (
    "--nonnegative drops the negative noise and keeps the positive, so cuts come out too large. "
    "--method guided gives positive weights without that bias."
)
_NO_WEIGHTS = (
    "--method rr protects only the presence of an edge, and this graph is weighted. "
    "Use --method guided or laplace, or ignore the weights with --unweighted."
)


@dataclass(frozen=True, eq=False, repr=False)
class NoisyPairs:
    """Released values only."""

    graph: Graph
    domain: GraphDomain  # of the input


class _EveryPair(Method):
    takes = frozenset({"nonnegative"})
    protects_weights: bool

    @abstractmethod
    def _estimates(self, curator: Curator, charge: Charge) -> np.ndarray:
        """An unbiased estimate of the weight of each pair."""

    @abstractmethod
    def _density(self, measured: NoisyPairs, epsilon: float) -> float:
        """An estimate of the share of all pairs that are edges."""

    @abstractmethod
    def _false_chances(self, options: ReleaseOptions) -> tuple[float, float]:
        """The chances that a pair which is no edge is listed, and that it rounds to an edge."""

    def forecast(self, vertex_count: int, weighted: bool, options: ReleaseOptions) -> Forecast:
        memory = _BYTES_A_PAIR * GraphDomain(vertex_count).pair_count
        too_large = size_refusal(options.method, vertex_count, MOST_VERTICES, memory)
        return Forecast(
            charges=(_charge(options),),
            noise=(pair_noise(options.epsilon, self.protects_weights),),
            memory_bytes=memory,
            refusal=too_large or (_NO_WEIGHTS if weighted and not self.protects_weights else None),
            warnings=_warnings(options),
        )

    def measure(self, curator: Curator, options: ReleaseOptions) -> NoisyPairs:
        weights = self._estimates(curator, _charge(options))
        if options.nonnegative:
            np.maximum(weights, 0, out=weights)
        return NoisyPairs(Graph.from_pair_weights(curator.domain.vertex_count, weights), curator.domain)

    def synthesise(self, measured: NoisyPairs, options: ReleaseOptions, executor: Executor) -> Synthesis:
        graph, density = measured.graph, self._density(measured, options.epsilon)
        counts = graph.edge_count, int(np.count_nonzero(graph.weights > real_edges.HALF))
        listed, rounded = (
            round(real_edges.real_share(count, measured.domain.pair_count, density, chance), 4)
            for count, chance in zip(counts, self._false_chances(options), strict=True)
        )
        details = {"nonnegative": options.nonnegative, "expected_real_edge_share": listed}
        warnings = _warnings(options) + real_edges.copy_warnings(listed, rounded)
        if measured.domain.weighted:  # which only Laplace noise protects
            details["expected_real_weight_share"] = round(_real_weight_share(measured, density, options), 4)
            warnings += heavy_edge_warnings(graph.pair_weights(), options.epsilon)
        return Synthesis(graph, details, warnings)


class Laplace(_EveryPair):
    protects_weights = True

    def _estimates(self, curator: Curator, charge: Charge) -> np.ndarray:
        return curator.measure(PairWeights(), charge).value

    def _density(self, measured: NoisyPairs, epsilon: float) -> float:
        return real_edges.density_under_laplace(
            measured.graph.pair_weights(), epsilon, measured.domain.weighted
        )

    def _false_chances(self, options: ReleaseOptions) -> tuple[float, float]:
        positive, rounded = (
            real_edges.chance_above(level, options.epsilon) for level in (0, real_edges.HALF)
        )
        return positive if options.nonnegative else 2 * positive, rounded


class RandomisedResponse(_EveryPair):
    protects_weights = False

    def _estimates(self, curator: Curator, charge: Charge) -> np.ndarray:
        """(answer − p)/(1 − 2p) for the flip chance p, in a form that holds at any ε."""
        answers = curator.measure(PairPresence(), charge).value
        return np.where(answers, -1, math.exp(-charge.epsilon)) / math.expm1(-charge.epsilon)

    def _density(self, measured: NoisyPairs, epsilon: float) -> float:
        return real_edges.density_under_flips(measured.graph.pair_weights() > 0, flip_chance(epsilon))

    def _false_chances(self, options: ReleaseOptions) -> tuple[float, float]:
        flip = flip_chance(options.epsilon)
        # A "no" has a negative weight, until ε is so large that it rounds to 0.
        return flip if options.nonnegative or flip == 0 else 1.0, flip


def _real_weight_share(measured: NoisyPairs, density: float, options: ReleaseOptions) -> float:
    """The share of a Laplace release's weight that is on edges. A negative weight counts by its size."""
    false_mean = real_edges.mean_above_zero(options.epsilon) * (1 if options.nonnegative else 2)
    total = float(np.abs(measured.graph.weights).sum())
    return real_edges.real_share(total, measured.domain.pair_count, density, false_mean)


def _charge(options: ReleaseOptions) -> Charge:
    return Charge("pairs", options.epsilon)


def _warnings(options: ReleaseOptions) -> tuple[str, ...]:
    return (_CLIPPED,) if options.nonnegative else ()
