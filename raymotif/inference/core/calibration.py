"""How far the model's motif total may be off, judged by totals that rest on no model."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.inference.core.evidence import Evidence
from raymotif.inference.core.posterior import Estimate
from raymotif.inference.core.totals import Count
from raymotif.motifs import Motif
from raymotif.privacy.measurements import Measurements

# The model tends to miss some triangles among the edges that it is unsure of.
_MISSED = 0.2
# One that has seen degrees and no structure also misses those that communities add.
_IN_COMMUNITIES = 0.8
# But the graph may have no communities at all, and its release should then do no harm.
_CAUTION = 0.45
# No caution is needed once the ladder counts this many more triangles for each that the model found.
_PROVEN = 0.4
# Where the ladder is vague, triangles are taken to grow as this power of the edges beyond the core's, to
# within about this spread in the logarithm.
_OUTSIDE_POWER, _OUTSIDE_SPREAD = 0.45, 0.4
# Before the ladder is heeded, a graph is taken to have this many triangles for each that its degrees explain,
# to within about this spread in the logarithm.
_BEYOND_DEGREES, _BEYOND_SPREAD = 1.5, 0.5
_LARGEST_SCALE = 1.3
_SAMPLES = 20_000
_LEVELS = (np.arange(15) + 0.5) / 15


@dataclass(frozen=True, eq=False)
class Calibration:
    factors: np.ndarray  # equally likely ratios of the core's true motif total to the model's
    unplaced: float = 0.0  # triangles that the model did not find
    # The most by which a release may be scaled up to make up for those.
    largest_scale: float = _LARGEST_SCALE
    modelled: float = 0.0  # the model's total of triangles, if they are the motif and need no caution

    @property
    def factor(self) -> float:
        return float(np.median(self.factors))


def calibrate(
    measured: Measurements,
    evidence: Evidence,
    estimate: Estimate,
    motif: Motif,
    triangles: Count | None,
    rng: np.random.Generator,
) -> Calibration:
    """Draw factors from what the model and the edge total allow, and weigh them by the count of triangles."""
    loads = estimate.graph.weights if triangles is None else estimate.triangles
    if not loads.sum() > 0:
        return Calibration(np.ones(1))
    # The share of the motif's edges that are in doubt, which is all that the model can be wrong about.
    unsure = float(np.average(1 - np.minimum(estimate.chances, 1), weights=loads))
    edges = Count(*evidence.total, float(estimate.graph.weights.sum()))
    errors = _density_errors(edges, evidence.size, rng)
    if triangles is not None:
        errors *= _share_on_triangles(edges)
    # A model that is sure of its edges can still have missed all the light ones.
    logs = motif.edges * np.clip(errors.mean(), unsure, 1) * errors
    plausibility = np.ones(_SAMPLES)
    if triangles is not None:
        spread = 0.1 * math.sqrt(unsure) + 0.05 * unsure / (1.05 - unsure)
        # Heavy tails, so that a clear count prevails.
        logs += _MISSED * unsure + np.clip(spread * rng.standard_t(4, _SAMPLES), -8, 8)
        if triangles.modelled > 0:
            misfit = (triangles.unbiased - np.exp(logs) * triangles.modelled) ** 2 / (
                triangles.variance + 1e-30
            )
            plausibility = np.exp((misfit.min() - misfit) / 2)
    factors = _equally_likely(logs, plausibility)
    if triangles is None:
        return Calibration(factors)
    modelled = float(estimate.triangles.sum() / 3)
    factor = float(np.median(factors))
    found = factor * modelled
    if not evidence.shows_structure and measured.triangles is not None and measured.group_totals is None:
        ratios = _ratios_by_ladder(measured, measured.triangles, found)
        most = _LARGEST_SCALE / float(np.median(ratios))  # since the fit aims at the median already
        return Calibration(factor * ratios, largest_scale=most, modelled=modelled)
    unplaced = _unplaced(measured, found)
    if evidence.shows_structure or unplaced > _PROVEN * found:
        return Calibration(factors, unplaced, modelled=modelled)
    unplaced = max(unplaced, _IN_COMMUNITIES * unsure * found)
    return Calibration(factors, unplaced, 1 - _CAUTION * unsure)


def _equally_likely(logs: np.ndarray, chances: np.ndarray) -> np.ndarray:
    return np.exp(np.quantile(logs, _LEVELS, weights=chances, method="inverted_cdf"))


def _ratios_by_ladder(measured: Measurements, counted: int, found: float) -> np.ndarray:
    """Of the true total to `found`. The ladder's rungs widen by one each, so a far count is weak evidence."""
    logs = np.linspace(-4, 4, 801)
    rungs = np.sqrt(_first_rung(measured) ** 2 + 2 * np.abs(counted - found * np.exp(logs)))
    prior = (5 + ((logs - math.log(_BEYOND_DEGREES)) / _BEYOND_SPREAD) ** 2) ** -3
    return _equally_likely(logs, prior * np.exp((rungs.min() - rungs) * measured.triangle_epsilon / 2))


def _first_rung(measured: Measurements) -> float:
    """Its width depends on the private graph, so it is judged from the second largest noisy degree."""
    return 0.0 if measured.degrees is None else max(0.0, float(np.sort(measured.degrees)[-2])) / 3


def _density_errors(edges: Count, size: int, rng: np.random.Generator) -> np.ndarray:
    """Draws of log(true total weight / the model's), where each order of magnitude is as likely at first."""
    noise = math.sqrt(edges.variance) + 1e-30
    # An edge for every two vertices, unless the measurements can tell of less.
    least = max(min(size / 2, noise), edges.unbiased - 6 * noise)
    totals = np.geomspace(least, max(least, edges.unbiased) + 6 * noise, 400)
    misfit = ((totals - edges.unbiased) / noise) ** 2
    chances = np.exp((misfit.min() - misfit) / 2)
    return np.log(rng.choice(totals, _SAMPLES, p=chances / chances.sum()) / edges.modelled)


def _share_on_triangles(edges: Count) -> float:
    """The share of an error in the total weight that reaches the triangles. Other motifs feel all of it.

    It fades as the total becomes clear, since what noise is left lies mostly where triangles are few.
    """
    noise = math.sqrt(edges.variance) + 1e-30
    return 1 / (1 + (max(edges.unbiased, 0) / noise / 8) ** 2)


def _unplaced(measured: Measurements, core_total: float) -> float:
    """What the ladder counted beyond the model's total, less a margin for its noise."""
    if measured.triangles is None or measured.degrees is None:
        return 0.0
    rung = _first_rung(measured) + 2 / measured.triangle_epsilon
    beyond, noise = max(0.0, measured.triangles - core_total), 2**1.5 * rung / measured.triangle_epsilon
    if measured.group_totals is None:
        return beyond**3 / (beyond**2 + noise**2)
    inside, outside = np.maximum(measured.group_totals.sum(axis=(1, 2)), 1)
    usual = (core_total + 1) * ((1 + outside / inside) ** _OUTSIDE_POWER - 1)
    logs = np.linspace(-6, 12, 1801)
    misfits = np.abs(measured.triangles - core_total - usual * np.exp(logs)) * 2**0.5 / noise
    chances = np.exp(misfits.min() - misfits) * (2 + (logs / _OUTSIDE_SPREAD) ** 2) ** -1.5
    return float(usual * np.median(_equally_likely(logs, chances)))
