"""`laplace` and `rr`: noise on every pair, published as it is.

Each pair gets an independent, unbiased estimate of its weight, so the weight of every motif instance is
unbiased too. The price is a dense graph with negative weights.
"""

from __future__ import annotations

import math
from abc import abstractmethod

import numpy as np

from raymotif.graph import Graph, pair_count
from raymotif.methods.dense import size_refusal
from raymotif.methods.method import Forecast, Method, Synthesis
from raymotif.methods.options import ReleaseOptions
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.pairs import noisy_pair_weights, pair_answers
from raymotif.privacy.real_values import noise_scale
from raymotif.work import Crew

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


class _EveryPair(Method):
    takes = frozenset({"nonnegative"})
    protects_weights: bool

    @abstractmethod
    def _noise(self, epsilon: float) -> str: ...

    @abstractmethod
    def _estimates(self, curator: Curator, charge: Charge) -> np.ndarray: ...

    def forecast(self, vertex_count: int, weighted: bool, options: ReleaseOptions) -> Forecast:
        memory = _BYTES_A_PAIR * pair_count(vertex_count)
        too_large = size_refusal(options.method, vertex_count, MOST_VERTICES, memory)
        return Forecast(
            charges=(_charge(options),),
            noise=(self._noise(options.epsilon),),
            memory_bytes=memory,
            refusal=too_large or (_NO_WEIGHTS if weighted and not self.protects_weights else None),
            warnings=_warnings(options),
        )

    def measure(self, curator: Curator, options: ReleaseOptions) -> Graph:
        weights = self._estimates(curator, _charge(options))
        if options.nonnegative:
            np.maximum(weights, 0, out=weights)
        return Graph.from_pair_weights(curator.vertex_count, weights)

    def synthesise(self, measured: Graph, options: ReleaseOptions, crew: Crew) -> Synthesis:
        return Synthesis(measured, {"nonnegative": options.nonnegative}, _warnings(options))


class Laplace(_EveryPair):
    protects_weights = True

    def _noise(self, epsilon: float) -> str:
        return f"The weight of each pair gets Laplace noise of scale {noise_scale(epsilon):.3g}."

    def _estimates(self, curator: Curator, charge: Charge) -> np.ndarray:
        return noisy_pair_weights(curator, charge)


class RandomisedResponse(_EveryPair):
    protects_weights = False

    def _noise(self, epsilon: float) -> str:
        odds = math.exp(-epsilon)
        return f"The presence of each pair is flipped with chance {odds / (1 + odds):.3g}."

    def _estimates(self, curator: Curator, charge: Charge) -> np.ndarray:
        """(answer − p)/(1 − 2p) for the flip chance p, in a form that holds at any ε."""
        return np.where(pair_answers(curator, charge), -1, math.exp(-charge.epsilon)) / math.expm1(
            -charge.epsilon
        )


def _charge(options: ReleaseOptions) -> Charge:
    return Charge("pairs", options.epsilon)


def _warnings(options: ReleaseOptions) -> tuple[str, ...]:
    return (_CLIPPED,) if options.nonnegative else ()
