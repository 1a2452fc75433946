"""The measurements of the core, in the form that the sampler reads."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.graph import pair_count
from raymotif.inference.answers import (
    answer_bits,
    answer_variance,
    answered_total,
    nats_an_edge,
    unbiased_sums,
)
from raymotif.inference.attributes.covariates import with_combinations
from raymotif.inference.attributes.mixing import measured_bonuses
from raymotif.inference.core.weights import Weights, weigh
from raymotif.inference.degrees import NoisyDegrees, degree_noise, shrink
from raymotif.inference.rim.outline import Outline
from raymotif.inference.tiles import padded, to_matrix, to_tiles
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
    total: tuple[float, float]  # an unbiased estimate of the total weight, and its variance
    edge_range: tuple[float, float]  # the edge counts that the measurements allow
    codes: np.ndarray  # a row for each public attribute, padded to whole tiles
    bonuses: np.ndarray  # for each of those rows and each vertex, as the mixing tables suggest
    shows_structure: bool = True  # if not, a model that learned would learn the noise
    degrees: NoisyDegrees | None = None
    weights: Weights | None = None
    groups: np.ndarray | None = None  # from the waves

    @property
    def ratios(self) -> tuple[np.ndarray, np.float32, np.float32, np.ndarray]:
        """The first arguments of each kernel."""
        return frozen(self.tiles), np.float32(self.low), np.float32(self.span), frozen(self.codes)


def gather_evidence(measured: Measurements, outline: Outline | None = None) -> Evidence:
    size, inside = len(measured.core), _core_degrees(measured, outline)
    total, spread = _total_weight(measured, inside)
    groups = None if measured.groups is None else measured.groups[measured.core]
    codes = with_combinations(measured.codes[:, measured.core])
    bonuses = np.zeros(codes.shape)
    bonuses[: len(measured.codes)] = measured_bonuses(measured)[:, measured.core]
    codes = np.pad(codes, [(0, 0), (0, padded(size) - size)], constant_values=-1)
    if measured.weighted:
        log_ratios, chances, weights = weigh(size, measured.answers, noise_scale(measured.pair_epsilon))
        tiles = to_tiles(size, np.exp(np.clip(log_ratios, -_SUREST, _SUREST)))
        rough = to_matrix(size, chances).sum(axis=1)
        edge_range = _around(rough.sum() / 2, rough.sum() / 4)
        return Evidence(
            size,
            tiles,
            0,
            1,
            rough,
            (total, spread),
            edge_range,
            codes,
            bonuses,
            weights=weights,
            groups=groups,
        )

    tiles, sure = to_tiles(size, answer_bits(measured)), min(measured.pair_epsilon, _SUREST)
    rough, variance = unbiased_sums(measured), (size - 1) * answer_variance(measured)
    degrees = _noisy_degrees(measured, outline)
    if degrees is not None and inside is not None:
        trust = variance / (variance + 2 * degrees.scale**2)
        rough, variance = rough + trust * (inside - rough), variance * (1 - float(np.median(trust)))
    rough = shrink(rough, math.sqrt(variance / 2), most=size - 1)
    hub_nats = np.sort(rough)[-_HUBS:].mean() * nats_an_edge(measured.pair_epsilon)
    telling = bool(hub_nats > (_TELLING if degrees is None else _TELLING_BEYOND_DEGREES))
    edge_range = _around(total, 0.7 * math.sqrt(spread) + 0.002 * abs(total))
    low, span = math.exp(-sure), 2 * math.sinh(sure)
    return Evidence(
        size,
        tiles,
        low,
        span,
        rough,
        (total, spread),
        edge_range,
        codes,
        bonuses,
        telling,
        degrees,
        groups=groups,
    )


def _core_degrees(measured: Measurements, outline: Outline | None) -> np.ndarray | None:
    """Estimates of the degrees inside the core that are right on average, if degrees were measured."""
    # The core was chosen for its high noisy degrees, which are too high. The outline's are shrunk.
    return measured.degrees if outline is None else outline.degrees[measured.core] - outline.leaving


def _total_weight(measured: Measurements, degrees: np.ndarray | None) -> tuple[float, float]:
    """From the pair answers, and from the totals between groups or else any degrees."""
    size = len(measured.core)
    total, variance = answered_total(measured), answer_variance(measured) * pair_count(size)
    if measured.group_totals is not None:
        cells = pair_count(measured.group_totals.shape[1] + 1)
        other, noise = measured.group_totals[0].sum(), 2 * cells * noise_scale(measured.group_epsilon) ** 2
    elif degrees is not None:
        other, noise = degrees.sum() / 2, size * degree_noise(measured.degree_epsilon) ** 2 / 2
    else:
        return total, variance
    trust = variance / (variance + noise)
    return float(total + trust * (other - total)), variance * (1 - trust)


def _around(total: float, leeway: float) -> tuple[float, float]:
    """Noise may point to no edges at all, and from there a chain could not come back."""
    return max(total - leeway, min(leeway, total + leeway) / 4, 1), max(total + leeway, leeway / 4, 1)


def _noisy_degrees(measured: Measurements, outline: Outline | None) -> NoisyDegrees | None:
    if measured.degrees is None:
        return None
    values, scale = measured.degrees[measured.core], degree_noise(measured.degree_epsilon)
    if outline is None:
        return NoisyDegrees(values, np.full(len(values), scale), None)
    scales = np.sqrt(scale**2 + outline.leaving_variance / 2)
    return NoisyDegrees(values - outline.leaving, scales, values.min() - outline.leaving)
