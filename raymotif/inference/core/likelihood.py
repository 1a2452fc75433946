"""The measurements of the core, in the form that the sampler reads."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.inference.answers import Answers, nats_an_edge
from raymotif.inference.attributes.covariates import with_interactions
from raymotif.inference.attributes.mixing import measured_homophily
from raymotif.inference.core.weights import Weights, infer_weights
from raymotif.inference.degrees import DegreeLikelihood, shrink
from raymotif.inference.rim.means import RimMeans
from raymotif.inference.tiles import padded, to_tiles
from raymotif.jit import frozen
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.group_totals import GroupTotals
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.privacy.real_values import noise_scale
from raymotif.settings.core import LikelihoodSettings
from raymotif.settings.inference import InferenceSettings

# An answer of this many nats outweighs any prior, and a surer one would overflow the kernels.
_SUREST = 20.0


class Total(NamedTuple):
    """An unbiased estimate of the core's total weight."""

    value: float
    variance: float


class Ratios(NamedTuple):
    """A pair's likelihood ratio, present to absent, is low + span·its value in the tiles."""

    tiles: np.ndarray
    low: float
    span: float


@dataclass(frozen=True, eq=False, repr=False)
class PairLikelihood:
    """All that a chain is told about the core."""

    domain: GraphDomain
    epsilon: float  # of the answers
    ratios: Ratios
    total: Total
    edge_range: tuple[float, float]  # the edge counts that the measurements allow
    rough_degrees: np.ndarray  # (size,): where a chain starts
    codes: np.ndarray  # (attributes and their interactions, padded size)
    homophily: np.ndarray  # (those, size): the effects that the mixing tables suggest
    shows_structure: bool  # if not, a model that learned would learn the noise
    degrees: DegreeLikelihood | None
    weights: Weights | None
    groups: np.ndarray | None = None  # (size,): from the waves

    @property
    def size(self) -> int:
        return self.domain.vertex_count

    @property
    def arguments(self) -> tuple[np.ndarray, np.float32, np.float32, np.ndarray]:
        """The first arguments of each kernel."""
        tiles, low, span = self.ratios
        return frozen(tiles), np.float32(low), np.float32(span), frozen(self.codes)


def answers_likelihood(answers: Answers, settings: InferenceSettings) -> PairLikelihood:
    """The likelihood of the answers alone, as if their members were a whole graph."""
    return _likelihood(answers, answers.domain.codes, _answered_total(answers), None, None, settings)


def core_likelihood(
    measurements: Measurements, rim: RimMeans | None, settings: InferenceSettings
) -> PairLikelihood:
    """The likelihood of the answers, with what the other measurements say of the core."""
    answers = Answers.of(measurements)
    core, codes = answers.members, measurements.domain.codes
    degrees = unbiased_degrees = None
    if measured := measurements.get(Degrees):
        degrees = _degree_likelihood(measured.value[core], measured.noise.scale, rim)
        # A core is chosen for its high noisy degrees, which are too high. The rim's means are shrunk.
        unbiased_degrees = degrees.values if rim is None else rim.degrees[core] - rim.leaving
    total = _total_weight(measurements, answers, unbiased_degrees)
    likelihood = _likelihood(answers, codes[:, core], total, degrees, unbiased_degrees, settings)
    likelihood.homophily[: len(codes)] = measured_homophily(measurements, settings.attributes)[:, core]
    counts = measurements.get(WaveCounts)
    return replace(likelihood, groups=counts.query.groups[core]) if counts else likelihood


def _likelihood(
    answers: Answers,
    codes: np.ndarray,
    total: Total,
    degrees: DegreeLikelihood | None,
    unbiased_degrees: np.ndarray | None,
    settings: InferenceSettings,
) -> PairLikelihood:
    """The likelihood with no homophily and no groups. That of a weighted graph leaves out the degrees."""
    size, tuning = answers.size, settings.likelihood
    if answers.domain.weighted:
        scale = noise_scale(answers.epsilon)
        log_ratios, chances, weights = infer_weights(answers.domain, answers.values, scale, tuning)
        ratios = Ratios(to_tiles(size, np.exp(np.clip(log_ratios, -_SUREST, _SUREST))), 0, 1)
        rough = answers.domain.to_matrix(chances).sum(axis=1)
        edge_count = rough.sum() / 2
        leeway = tuning.weighted_edge_count_share * edge_count
        degrees, shows_structure = None, True
    else:
        nats, weights = min(answers.epsilon, _SUREST), None
        ratios = Ratios(to_tiles(size, answers.bits()), math.exp(-nats), 2 * math.sinh(nats))
        rough = _rough_degrees(answers, degrees, unbiased_degrees, settings)
        edge_count = total.value
        leeway = tuning.edge_count_deviations * math.sqrt(total.variance)
        leeway += tuning.edge_count_share * abs(edge_count)
        hub_nats = np.sort(rough)[-tuning.hub_count :].mean() * nats_an_edge(answers.epsilon)
        needed = tuning.telling_nats if degrees is None else tuning.telling_nats_with_degrees
        shows_structure = bool(hub_nats > needed)
    codes = with_interactions(codes, settings.attributes)
    return PairLikelihood(
        domain=answers.domain,
        epsilon=answers.epsilon,
        ratios=ratios,
        total=total,
        edge_range=_edge_range(edge_count, leeway, tuning),
        rough_degrees=rough,
        codes=np.pad(codes, [(0, 0), (0, padded(size) - size)], constant_values=-1),
        homophily=np.zeros(codes.shape),
        shows_structure=shows_structure,
        degrees=degrees,
        weights=weights,
    )


def _degree_likelihood(noisy: np.ndarray, scale: float, rim: RimMeans | None) -> DegreeLikelihood:
    """That of the members' noisy degrees, less what leaves the core, the doubt of which adds to the noise."""
    if rim is None:
        return DegreeLikelihood(noisy, np.full(len(noisy), scale), None)
    scales = np.sqrt(scale**2 + rim.leaving_variance / 2)
    return DegreeLikelihood(noisy - rim.leaving, scales, noisy.min() - rim.leaving)


def _rough_degrees(
    answers: Answers,
    degrees: DegreeLikelihood | None,
    unbiased_degrees: np.ndarray | None,
    settings: InferenceSettings,
) -> np.ndarray:
    """The answers' row sums and any measured degrees, weighed by their precisions and then shrunk."""
    rough, variance = answers.row_sums(), (answers.size - 1) * answers.variance
    if degrees is not None and unbiased_degrees is not None:
        gain = variance / (variance + 2 * degrees.scales**2)
        rough += gain * (unbiased_degrees - rough)
        variance *= 1 - float(np.median(gain))
    return shrink(rough, math.sqrt(variance / 2), settings.degrees, most=answers.size - 1)


def _answered_total(answers: Answers) -> Total:
    return Total(answers.total(), answers.variance * answers.domain.pair_count)


def _total_weight(measurements: Measurements, answers: Answers, degrees: np.ndarray | None) -> Total:
    """The precision-weighted mean of the answers' total and that of the groups, or else of any degrees."""
    total, variance = _answered_total(answers)
    if groups := measurements.get(GroupTotals):
        count = groups.query.group_count
        other, other_variance = groups.value[0].sum(), count * (count + 1) * groups.noise.scale**2
    elif degrees is not None:
        other, other_variance = degrees.sum() / 2, answers.size * measurements[Degrees].noise.scale ** 2 / 2
    else:
        return Total(total, variance)
    gain = variance / (variance + other_variance)
    return Total(float(total + gain * (other - total)), variance * (1 - gain))


def _edge_range(count: float, leeway: float, settings: LikelihoodSettings) -> tuple[float, float]:
    """The edge counts within the leeway of `count`, but clear of 0, to which noise may point."""
    least = settings.least_edge_count
    return max(count - leeway, least * min(leeway, count + leeway), 1), max(count + leeway, least * leeway, 1)
