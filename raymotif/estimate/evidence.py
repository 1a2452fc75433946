"""The measurements of the core, in the form that the sampler reads."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.estimate.degrees import degree_noise, shrink
from raymotif.estimate.tiles import to_matrix, to_tiles
from raymotif.estimate.weights import Weights, weigh
from raymotif.graph import pair_count
from raymotif.jit import frozen
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.real_values import noise_scale

# An answer this sure outweighs any prior, and a surer one would overflow the kernels.
_SUREST = 20.0


@dataclass(frozen=True, eq=False, repr=False)
class Evidence:
    size: int
    tiles: np.ndarray  # a pair's likelihood ratio, present to absent, is low + span·its value here
    low: float
    span: float
    rough_degrees: np.ndarray  # where a chain starts
    degrees: np.ndarray | None = None  # measured, inside the core
    degree_noise: float = 0.0  # their Laplace scale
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
        return Evidence(size, tiles, 0, 1, to_matrix(size, chances).sum(axis=1), weights=weights)

    tiles, sure = to_tiles(size, _bits(measured)), min(measured.pair_epsilon, _SUREST)
    rough = unbiased_matrix(measured).sum(axis=1, dtype=np.float64)
    variance, degrees, noise = (size - 1) * answer_variance(measured), core_degrees(measured), 0.0
    if degrees is not None:
        noise = degree_noise(measured.degree_epsilon)
        trust = variance / (variance + 2 * noise**2)
        rough, variance = rough + trust * (degrees - rough), variance * (1 - trust)
    rough = shrink(rough, math.sqrt(variance / 2), most=size - 1)
    return Evidence(size, tiles, math.exp(-sure), 2 * math.sinh(sure), rough, degrees, noise)


def core_degrees(measured: Measurements) -> np.ndarray | None:
    """The noisy degrees inside the core, if degrees were measured."""
    if measured.degrees is None:
        return None
    return (measured.degrees - (0 if measured.rim_degrees is None else measured.rim_degrees))[measured.core]


def unbiased_total(measured: Measurements) -> float:
    """The sum of `unbiased_matrix` over pairs."""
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


def answer_variance(measured: Measurements) -> float:
    """The variance of each entry of `unbiased_matrix`."""
    epsilon = measured.pair_epsilon
    return (
        2 * noise_scale(epsilon) ** 2 if measured.weighted else math.exp(-epsilon) / math.expm1(-epsilon) ** 2
    )


def _debiased(yeses: np.ndarray, measured: Measurements, pairs: int = 1) -> np.ndarray:
    """Works in place. Each of `yeses` counts the positive answers among that many pairs."""
    odds = math.exp(-measured.pair_epsilon)
    yeses -= pairs * odds / (1 + odds)
    yeses /= math.tanh(measured.pair_epsilon / 2)
    return yeses


def _bits(measured: Measurements) -> np.ndarray:
    return np.unpackbits(measured.answers, count=pair_count(len(measured.core)))
