"""The posterior of the core's motif total: how far the model's is off, by counts that need no model."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.inference.core.likelihood import PairLikelihood, Total
from raymotif.inference.core.pooling import PairMeans
from raymotif.inference.core.triangle_count import Count
from raymotif.motifs import Motif
from raymotif.privacy.measurements import Measurement, Measurements
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.group_totals import GroupTotals
from raymotif.privacy.queries.triangle_total import TriangleTotal
from raymotif.settings.core import TotalSettings

# A posterior is integrated by this many draws or on a grid, and is kept as its quantiles at these levels.
_DRAWS = 20_000
_LEVELS = (np.arange(15) + 0.5) / 15


@dataclass(frozen=True, eq=False)
class MotifTotal:
    factors: np.ndarray  # equally likely ratios of the core's true motif total to the model's
    largest_scale: float  # by which an output may be raised to make up for triangles that were not found
    unplaced: float = 0.0  # the number of those
    modelled: float = 0.0  # the model's total of triangles, if they are the motif and need no caution

    @property
    def factor(self) -> float:
        return float(np.median(self.factors))


@dataclass(frozen=True)
class _Ladder:
    """The ladder's count of the whole graph's triangles. Each rung further is e^(ε/2) times less likely."""

    count: int
    epsilon: float
    first_rung: float  # its width depends on the private graph, so it is judged from the noisy degrees

    def likelihood(self, totals: np.ndarray) -> np.ndarray:
        """That of each true total, up to a factor. Rungs widen by one each, so a far count says little."""
        rungs = np.sqrt(self.first_rung**2 + 2 * np.abs(self.count - totals))
        return np.exp((rungs.min() - rungs) * self.epsilon / 2)

    @property
    def deviation(self) -> float:
        """That of Laplace noise whose rungs are all as wide as the one that the ladder usually reaches."""
        return 2**1.5 * (self.first_rung + 2 / self.epsilon) / self.epsilon


def infer_motif_total(
    measurements: Measurements,
    likelihood: PairLikelihood,
    means: PairMeans,
    motif: Motif,
    triangles: Count | None,
    rng: np.random.Generator,
    settings: TotalSettings,
) -> MotifTotal:
    """The factors on the model's total. `triangles` is the answers' count, if they are the motif."""
    loads = means.graph.weights if triangles is None else means.triangles
    if not loads.sum() > 0:
        return MotifTotal(np.ones(1), settings.largest_scale)
    # The share of the motif's edges that are in doubt, which is all that the model can be wrong about.
    doubt = float(np.average(1 - np.minimum(means.chances, 1), weights=loads))
    factors = _factors_by_answers(likelihood, means, motif, triangles, doubt, rng, settings)
    if triangles is None:
        return MotifTotal(factors, settings.largest_scale)

    modelled, factor = means.triangle_total, float(np.median(factors))
    found = factor * modelled
    ladder, groups = _ladder(measurements, settings), measurements.get(GroupTotals)
    if ladder and not likelihood.shows_structure and groups is None:
        ratios = _ratios_by_ladder(ladder, found, settings)
        largest = settings.largest_scale / float(np.median(ratios))  # the descent aims at the median already
        return MotifTotal(factor * ratios, largest, modelled=modelled)
    unplaced = 0.0
    if ladder and measurements.get(Degrees):
        unplaced = _unplaced(ladder, found, groups, settings)
    if likelihood.shows_structure or unplaced > settings.proven * found:
        return MotifTotal(factors, settings.largest_scale, unplaced, modelled)
    unplaced = max(unplaced, settings.in_communities * doubt * found)
    return MotifTotal(factors, 1 - settings.caution * doubt, unplaced)


def _factors_by_answers(
    likelihood: PairLikelihood,
    means: PairMeans,
    motif: Motif,
    triangles: Count | None,
    doubt: float,
    rng: np.random.Generator,
    settings: TotalSettings,
) -> np.ndarray:
    """The factors by importance sampling: drawn as the total weight allows, and weighed by the triangles."""
    totals = _total_weights(likelihood.total, settings.least_edges_a_vertex * likelihood.size, rng)
    errors = np.log(totals / float(means.graph.weights.sum()))
    if triangles is not None:
        errors *= _share_on_triangles(likelihood.total, settings)
    # A model that is sure of its edges can still have missed all the light ones.
    logs = motif.edges * np.clip(errors.mean(), doubt, 1) * errors
    chances = np.ones(_DRAWS)
    if triangles is not None:
        on_root, on_odds = settings.doubt_spreads
        spread = on_root * math.sqrt(doubt) + on_odds * doubt / (settings.doubt_pole - doubt)
        strays = np.clip(spread * rng.standard_t(settings.doubt_freedom, _DRAWS), -8, 8)
        logs += settings.missed * doubt + strays
        if triangles.modelled > 0:
            misfits = triangles.unbiased - np.exp(logs) * triangles.modelled
            chances = _gaussian(misfits**2 / (triangles.variance + 1e-30))
    return _equally_likely(logs, chances)


def _total_weights(total: Total, usual_least: float, rng: np.random.Generator) -> np.ndarray:
    """Draws of the true total weight, under a log-uniform prior from `usual_least`, or less if clear."""
    noise = math.sqrt(total.variance) + 1e-30
    least = max(min(usual_least, noise), total.value - 6 * noise)
    grid = np.geomspace(least, max(least, total.value) + 6 * noise, 400)
    chances = _gaussian(((grid - total.value) / noise) ** 2)
    return rng.choice(grid, _DRAWS, p=chances / chances.sum())


def _share_on_triangles(total: Total, settings: TotalSettings) -> float:
    """The share of an error in the total weight that reaches the triangles. Other motifs feel all of it.

    It fades as the total becomes clear, since what noise is left lies mostly where triangles are few.
    """
    noise = math.sqrt(total.variance) + 1e-30
    return 1 / (1 + (max(total.value, 0) / noise / settings.clear_edge_count) ** 2)


def _ladder(measurements: Measurements, settings: TotalSettings) -> _Ladder | None:
    """The ladder's count, if it was measured."""
    triangles, degrees = measurements.get(TriangleTotal), measurements.get(Degrees)
    if triangles is None:
        return None
    second = max(0.0, float(np.sort(degrees.value)[-2])) if degrees else 0.0
    return _Ladder(int(triangles.value), triangles.noise.epsilon, second / settings.degree_a_rung)


def _ratios_by_ladder(ladder: _Ladder, found: float, settings: TotalSettings) -> np.ndarray:
    """Equally likely ratios of the true total to that `found` by a model which has seen only degrees."""
    logs = np.linspace(-4, 4, 801)
    strays = (logs - math.log(settings.beyond_degrees)) / settings.beyond_degrees_spread
    prior = _student(strays, settings.beyond_degrees_freedom)
    return _equally_likely(logs, prior * ladder.likelihood(found * np.exp(logs)))


def _unplaced(
    ladder: _Ladder, found: float, groups: Measurement[GroupTotals] | None, settings: TotalSettings
) -> float:
    """The triangles that the ladder counted beyond those `found` in the core, as far as that is clear."""
    beyond = ladder.count - found
    if groups is None:
        beyond = max(0.0, beyond)
        return beyond**3 / (beyond**2 + ladder.deviation**2)
    inside, outside = np.maximum(groups.value.sum(axis=(1, 2)), 1)
    usual = (found + 1) * ((1 + outside / inside) ** settings.outside_power - 1)
    logs = np.linspace(-6, 12, 1801)
    misfits = np.abs(beyond - usual * np.exp(logs)) * 2**0.5 / ladder.deviation
    prior = _student(logs / settings.outside_spread, settings.outside_freedom)
    return float(usual * np.median(_equally_likely(logs, np.exp(misfits.min() - misfits) * prior)))


def _gaussian(squares: np.ndarray) -> np.ndarray:
    """The normal density at these squared deviations, as a share of the highest."""
    return np.exp((squares.min() - squares) / 2)


def _student(deviations: np.ndarray, freedom: float) -> np.ndarray:
    """Student's density, up to a factor."""
    return (freedom + deviations**2) ** (-(freedom + 1) / 2)


def _equally_likely(logs: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """The quantiles at `_LEVELS` of values with these logarithms and chances."""
    return np.exp(np.quantile(logs, _LEVELS, weights=chances, method="inverted_cdf"))
