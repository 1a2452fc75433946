"""The measurements of the core, in the form that the sampler reads."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.estimate.degrees import NoisyDegrees, degree_noise, shrink
from raymotif.estimate.tiles import to_matrix, to_tiles
from raymotif.estimate.weights import Weights, weigh
from raymotif.graph import pair_count
from raymotif.jit import frozen
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.real_values import noise_scale

# An answer this sure outweighs any prior, and a surer one would overflow the kernels.
_SUREST = 20.0
# The answers show structure when those of the few largest hubs hold this many nats each.
_HUBS, _TELLING, _TELLING_BEYOND_DEGREES = 20, 7, 24


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    size: int
    tiles: np.ndarray  # a pair's likelihood ratio, present to absent, is low + span·its value here
    low: float
    span: float
    rough_degrees: np.ndarray  # where a chain starts
    edge_range: tuple[float, float]  # the edge counts that the measurements allow
    shows_structure: bool = True  # if not, a model that learned would learn the noise
    degrees: NoisyDegrees | None = None
    weights: Weights | None = None

    @property
    def ratios(self) -> tuple[np.ndarray, np.float32, np.float32]:
        """The first arguments of each kernel."""
        return frozen(self.tiles), np.float32(self.low), np.float32(self.span)


def gather_evidence(measured: Measurements) -> Evidence:
    size = len(measured.core)
    if measured.weighted:
        log_ratios, chances, weights = weigh(size, measured.answers, noise_scale(measured.pair_epsilon))
        tiles = to_tiles(size, np.exp(np.clip(log_ratios, -_SUREST, _SUREST)))
        rough = to_matrix(size, chances).sum(axis=1)
        return Evidence(size, tiles, 0, 1, rough, _around(rough.sum() / 2, rough.sum() / 4), weights=weights)

    tiles, sure = to_tiles(size, _bits(measured)), min(measured.pair_epsilon, _SUREST)
    rough = unbiased_matrix(measured).sum(axis=1, dtype=np.float64)
    variance, degrees = (size - 1) * answer_variance(measured), _noisy_degrees(measured)
    if degrees is not None:
        trust = variance / (variance + 2 * degrees.scale**2)
        rough, variance = rough + trust * (core_degrees(measured) - rough), variance * (1 - trust)
    rough = shrink(rough, math.sqrt(variance / 2), most=size - 1)
    hub_nats = np.sort(rough)[-_HUBS:].mean() * nats_an_edge(measured.pair_epsilon)
    telling = bool(hub_nats > (_TELLING if degrees is None else _TELLING_BEYOND_DEGREES))
    total, variance = total_weight(measured)
    edge_range = _around(total, 0.7 * math.sqrt(variance) + 0.002 * abs(total))
    return Evidence(size, tiles, math.exp(-sure), 2 * math.sinh(sure), rough, edge_range, telling, degrees)


def core_degrees(measured: Measurements) -> np.ndarray | None:
    """Estimates of the degrees inside the core that are right on average, if degrees were measured."""
    if measured.degrees is None:
        return None
    if measured.rim_degrees is None:
        return measured.degrees
    # The core was chosen for its high noisy degrees, so they are too high until shrunk among all of them.
    degrees = shrink(measured.degrees, degree_noise(measured.degree_epsilon))
    return (degrees - measured.rim_degrees)[measured.core]


def total_weight(measured: Measurements) -> tuple[float, float]:
    """An unbiased estimate for the core, from the pair answers and any degrees, and its variance."""
    size = len(measured.core)
    total, variance = _answered_total(measured), answer_variance(measured) * pair_count(size)
    if (degrees := core_degrees(measured)) is not None:
        trust = variance / (variance + size * degree_noise(measured.degree_epsilon) ** 2 / 2)
        total, variance = total + trust * (degrees.sum() / 2 - total), variance * (1 - trust)
    return total, variance


def _around(total: float, leeway: float) -> tuple[float, float]:
    """Noise may point to no edges at all, and from there a chain could not come back."""
    return max(total - leeway, min(leeway, total + leeway) / 4, 1), max(total + leeway, leeway / 4, 1)


def _answered_total(measured: Measurements) -> float:
    if measured.weighted:
        return float(measured.answers.sum(dtype=np.float64))
    return float(
        _debiased(
            np.bitwise_count(measured.answers).sum(dtype=float), measured, pair_count(len(measured.core))
        )
    )


def unbiased_matrix(measured: Measurements) -> np.ndarray:
    """An independent, unbiased estimate of the weight of each pair of the core."""
    if measured.weighted:
        return to_matrix(len(measured.core), measured.answers)
    matrix = _debiased(to_matrix(len(measured.core), _bits(measured)), measured)
    np.fill_diagonal(matrix, 0)
    return matrix


def nats_an_edge(epsilon: float) -> float:
    """The evidence that the answer about an edge holds, on average."""
    return epsilon * math.tanh(epsilon / 2)


def answer_variance(measured: Measurements) -> float:
    """The variance of each entry of `unbiased_matrix`."""
    epsilon = measured.pair_epsilon
    return (
        2 * noise_scale(epsilon) ** 2 if measured.weighted else math.exp(-epsilon) / math.expm1(-epsilon) ** 2
    )


def _noisy_degrees(measured: Measurements) -> NoisyDegrees | None:
    if measured.degrees is None:
        return None
    values, scale = measured.degrees[measured.core], degree_noise(measured.degree_epsilon)
    if measured.rim_degrees is None:
        return NoisyDegrees(values, scale, None)
    outside = measured.rim_degrees[measured.core]
    return NoisyDegrees(values - outside, scale, values.min() - outside)


def _debiased(yeses: np.ndarray, measured: Measurements, pairs: int = 1) -> np.ndarray:
    """Works in place. Each of `yeses` counts the positive answers among that many pairs."""
    odds = math.exp(-measured.pair_epsilon)
    yeses -= pairs * odds / (1 + odds)
    yeses /= math.tanh(measured.pair_epsilon / 2)
    return yeses


def _bits(measured: Measurements) -> np.ndarray:
    return np.unpackbits(measured.answers, count=pair_count(len(measured.core)))
