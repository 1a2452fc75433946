"""What is known of the edges outside the core: how many each vertex has, and into which groups."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.inference.degrees import degree_noise, degree_quadrature, shrink
from raymotif.inference.waves.growth import grow
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.real_values import noise_scale

# How far off the model's total between two groups is taken to be, against the measured one.
_MODEL_ERROR = 0.15
# A gamma shape for how much the core's members differ in the share of their edges that leave it.
_LEAVING_SHAPE = 3
# Where noise hides even the sum of the degrees, it must not be read as a dense graph.
_CLEAR_SUM, _MOST_UNCLEAR_DEGREE = 5, 10


@dataclass(frozen=True, eq=False, repr=False)
class Outline:
    """Posterior means, in units of weight. An edge outside the core goes out of one end, into the other."""

    core: np.ndarray
    groups: np.ndarray
    order: np.ndarray  # the vertices, as they were asked
    outward: np.ndarray  # for each vertex and group
    inward: np.ndarray  # for each vertex
    degrees: np.ndarray  # edges of the core included
    leaving: np.ndarray  # for each member of the core, its degree towards the rim
    leaving_variance: np.ndarray


def outline_of(measured: Measurements) -> Outline | None:
    """None if the graph is all core."""
    if measured.degrees is None or len(measured.core) == measured.vertex_count:
        return None
    scale = degree_noise(measured.degree_epsilon)
    if measured.rim_degrees is not None and measured.spoke_degrees is not None:
        return _without_waves(
            measured, shrink(measured.degrees, scale), measured.rim_degrees, measured.spoke_degrees
        )
    numbers, groups, counts, totals = measured.waves, measured.groups, measured.counts, measured.group_totals
    assert not (numbers is None or groups is None or counts is None or totals is None)
    order = np.argsort(numbers, kind="stable")
    waves = np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1)
    nodes = degree_quadrature(measured.degrees, scale)
    grown = grow(measured, nodes, waves, groups, counts.shape[1], lambda wave, _: counts[wave])
    outward = _meeting_totals(grown.counts, groups, totals[1], noise_scale(measured.group_epsilon))
    outward *= _credible_share(float(outward.sum()), measured)

    counted, core = outward.sum(axis=1, dtype=np.float64), measured.core
    in_rim = np.ones(len(order), bool)
    in_rim[core] = False
    later, later_rim = (_later_share(numbers, volumes) for volumes in (grown.degrees, grown.degrees * in_rim))
    inward = grown.degrees * later
    share = np.clip(1 - 2 * totals[0].sum() / grown.degrees[core].sum(), 0.01, 1)
    inward[core], variance = _uncounted(counted[core], share * grown.degrees[core], later_rim[core])
    variance += counts.shape[1] * noise_scale(measured.pair_epsilon) ** 2
    degrees = np.where(in_rim, counted + inward, grown.degrees)
    return Outline(core, groups, order, outward, inward, degrees, (counted + inward)[core], variance)


def _later_share(numbers: np.ndarray, volumes: np.ndarray) -> np.ndarray:
    """For each vertex, the share of the volume that was not asked before it."""
    by_wave = np.bincount(numbers, volumes)
    return (np.cumsum(by_wave[::-1])[::-1] / by_wave.sum())[numbers]


def _uncounted(counted: np.ndarray, usual: np.ndarray, later: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean and variance of the degree towards the later part of the rim, given that towards the rest."""
    shape = _LEAVING_SHAPE + counted
    mean = usual * later * shape / (_LEAVING_SHAPE + usual * (1 - later))
    return mean, mean + mean**2 / shape


def _meeting_totals(counts: np.ndarray, groups: np.ndarray, totals: np.ndarray, scale: float) -> np.ndarray:
    """Scale the counts between each two groups towards their measured total, as far as that is clear."""
    directed = np.array([np.bincount(groups, column, len(totals)) for column in counts.T])
    modelled, measured = directed + directed.T, totals + totals.T
    variance = (_MODEL_ERROR * modelled) ** 2 + 2 * scale**2 * (1 + 3 * np.eye(len(totals)))
    factors = 1 + _MODEL_ERROR**2 * modelled * (np.maximum(measured, 0) - modelled) / variance
    return counts * factors.astype(np.float32)[groups]


def _credible_share(total: float, measured: Measurements) -> float:
    noise = noise_scale(measured.pair_epsilon) * np.sqrt(2 * measured.vertex_count)
    if measured.group_totals is not None:
        total_noise = noise_scale(measured.group_epsilon) * np.sqrt(measured.group_totals[1].size)
        if measured.group_totals[1].sum() > _CLEAR_SUM * total_noise:
            return 1.0
    elif total > _CLEAR_SUM * 2 * noise:
        return 1.0
    return min(1, _MOST_UNCLEAR_DEGREE * measured.vertex_count / (total + 1e-300))


def _without_waves(
    measured: Measurements, degrees: np.ndarray, to_rim: np.ndarray, spokes: np.ndarray
) -> Outline:
    """Saved measurements of version 1 have degrees towards core and rim, which serve as two groups."""
    core, rim, scale = measured.core, measured.rim, degree_noise(measured.pair_epsilon)
    groups, outward = np.ones(len(degrees), np.int8), np.zeros((len(degrees), 2), np.float32)
    inward = np.empty(len(degrees))
    groups[core], inward[core], inward[rim] = 0, shrink(to_rim[core], scale), shrink(to_rim[rim], scale) / 2
    outward[rim] = np.column_stack([shrink(spokes, scale), inward[rim]])
    outward *= _credible_share(float(outward.sum()), measured)
    order = np.concatenate([core, rim])
    return Outline(core, groups, order, outward, inward, degrees, to_rim[core], np.zeros(len(core)))
