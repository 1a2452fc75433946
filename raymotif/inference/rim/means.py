"""What is known of the edges outside the core: how many each vertex has, and into which groups."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.degrees import degree_quadrature, shrink
from raymotif.inference.waves.growth import Growth, grow
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.group_totals import GroupTotals
from raymotif.privacy.queries.rim_degrees import RimDegrees
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.settings.inference import InferenceSettings, RimSettings


@dataclass(frozen=True, eq=False, repr=False)
class RimMeans:
    """Posterior means, in units of weight. An edge outside the core goes out of one end, into the other."""

    core: np.ndarray  # its sorted members
    groups: np.ndarray  # (n,)
    order: np.ndarray  # (n,): the vertices, as they were asked
    outward: np.ndarray  # (n, groups)
    inward: np.ndarray  # (n,)
    degrees: np.ndarray  # (n,): with the edges of the core
    leaving: np.ndarray  # (core,): each member's degree towards the rim
    leaving_variance: np.ndarray  # (core,)
    modularity: float | None = None  # of the groups in the private graph, if their totals were measured
    edge_weight: float = 1.0  # of a typical edge

    @property
    def total_weight(self) -> float:
        return float(self.outward.sum(dtype=np.float64))


def rim_means(measurements: Measurements, settings: InferenceSettings) -> RimMeans | None:
    """The means, from whatever was measured outside the core. None if the graph is all core."""
    if not len(measurements.rim):
        return None
    if measurements.get(RimDegrees):
        return _from_rim_degrees(measurements, settings)
    return _from_waves(measurements, settings)


def with_edge_weight(rim: RimMeans, core: Graph, settings: RimSettings) -> RimMeans:
    """The means of a weighted graph, whose rim has edges like those at the lighter vertices of `core`."""
    weight = 1.0
    if core.edge_count:
        strengths, degrees = core.strengths(), core.degrees()
        light = strengths <= np.quantile(strengths[degrees > 0], settings.light_quantile)
        weight = float(strengths[light].sum() / degrees[light].sum())
    least = rim.total_weight / len(rim.groups) / settings.most_weighted_edges
    return replace(rim, edge_weight=max(weight, least))


def _from_waves(measurements: Measurements, settings: InferenceSettings) -> RimMeans:
    """The means by the block model, with the counts scaled to the measured totals between the groups."""
    counts, totals, core = measurements[WaveCounts], measurements[GroupTotals], measurements.core
    numbers, groups, group_count = counts.query.waves, counts.query.groups, totals.query.group_count
    inside_totals, outside_totals = totals.value
    order = np.argsort(numbers, kind="stable")
    grown = _grown_again(measurements, np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1), settings)
    outward = _meeting_totals(grown.counts, groups, outside_totals, totals.noise.scale, settings.rim)
    outward *= _credible_share(outward, outside_totals.sum(), totals.noise.scale * group_count, settings.rim)

    counted = outward.sum(axis=1, dtype=np.float64)
    in_rim = np.ones(len(groups), bool)
    in_rim[core] = False
    inward = grown.degrees * _later_share(numbers, grown.degrees)
    leaving_share = 1 - 2 * inside_totals.sum() / grown.degrees[core].sum()
    usual = np.clip(leaving_share, settings.rim.least_leaving_share, 1) * grown.degrees[core]
    later = _later_share(numbers, grown.degrees * in_rim)[core]
    inward[core], variance = _uncounted(counted[core], usual, later, settings.rim.leaving_shape)
    variance += group_count * counts.noise.scale**2
    outside = counted + inward
    degrees = np.where(in_rim, outside, grown.degrees)
    modularity = _modularity(totals.value)
    return RimMeans(core, groups, order, outward, inward, degrees, outside[core], variance, modularity)


def _grown_again(measurements: Measurements, waves: list[np.ndarray], settings: InferenceSettings) -> Growth:
    """What the block model made of the counts while they were measured, in the groups that it chose then."""
    counts, degrees = measurements[WaveCounts], measurements[Degrees]
    prior = degree_quadrature(degrees.value, degrees.noise.scale, settings.degrees)
    groups, group_count = counts.query.groups, counts.value.shape[1]
    return grow(measurements, prior, waves, groups, group_count, lambda wave, _: counts.value[wave], settings)


def _from_rim_degrees(measurements: Measurements, settings: InferenceSettings) -> RimMeans:
    """The means from degrees towards the core and towards the rim, which then serve as two groups."""
    core, rim, size = measurements.core, measurements.rim, measurements.domain.vertex_count
    split, whole = measurements[RimDegrees], measurements[Degrees]
    (to_rim, to_core), scale = np.split(split.value, [size]), split.noise.scale
    groups = np.ones(size, np.int8)
    groups[core] = 0
    inward = np.empty(size)
    inward[core] = shrink(to_rim[core], scale, settings.degrees)
    inward[rim] = shrink(to_rim[rim], scale, settings.degrees) / 2
    outward = np.zeros((size, 2), np.float32)
    outward[rim] = np.column_stack([shrink(to_core, scale, settings.degrees), inward[rim]])
    outward *= _credible_share(outward, float(outward.sum()), scale * np.sqrt(2 * size), settings.rim)
    degrees = shrink(whole.value, whole.noise.scale, settings.degrees)
    order = np.concatenate([core, rim])
    return RimMeans(core, groups, order, outward, inward, degrees, to_rim[core], np.zeros(len(core)))


def _later_share(numbers: np.ndarray, volumes: np.ndarray) -> np.ndarray:
    """For each vertex, the share of the volume that was not asked before its wave."""
    by_wave = np.bincount(numbers, volumes)
    return (np.cumsum(by_wave[::-1])[::-1] / by_wave.sum())[numbers]


def _uncounted(
    counted: np.ndarray, usual: np.ndarray, later: np.ndarray, prior_shape: float
) -> tuple[np.ndarray, np.ndarray]:
    """The mean and variance of each degree towards the `later` share of the rim, given that towards the rest.

    Both are Poisson, at a rate that is `usual` times a gamma factor of mean 1.
    """
    shape = prior_shape + counted
    mean = usual * later * shape / (prior_shape + usual * (1 - later))
    return mean, mean + mean**2 / shape


def _meeting_totals(
    counts: np.ndarray, groups: np.ndarray, totals: np.ndarray, scale: float, settings: RimSettings
) -> np.ndarray:
    """The counts (n, groups), scaled towards each measured total between two groups as far as it is clear."""
    directed = np.array([np.bincount(groups, column, len(totals)) for column in counts.T])
    modelled, measured = directed + directed.T, totals + totals.T
    variance = (settings.model_error * modelled) ** 2 + 2 * scale**2 * (1 + 3 * np.eye(len(totals)))
    factors = 1 + settings.model_error**2 * modelled * (np.maximum(measured, 0) - modelled) / variance
    return counts * factors.astype(np.float32)[groups]


def _credible_share(outward: np.ndarray, measured: float, deviation: float, settings: RimSettings) -> float:
    """The share of the weights to believe: all if their `measured` total is clear, else a sparse graph's."""
    if measured > settings.clear_total * deviation:
        return 1.0
    return min(1, settings.most_unclear_edges * len(outward) / (float(outward.sum()) + 1e-300))


def _modularity(totals: np.ndarray) -> float:
    """That of the groups, from 0 to 1, by their measured totals (2, groups, groups)."""
    between = totals.sum(axis=0)
    volumes = np.maximum(between.sum(axis=0) + between.sum(axis=1), 0)
    if not volumes.any():
        return 0.0
    return float(np.clip(2 * between.trace() / volumes.sum() - np.sum((volumes / volumes.sum()) ** 2), 0, 1))
