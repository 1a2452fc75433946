"""Growing the groups wave by wave. It runs while the counts are measured, and again on the saved ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from raymotif.inference.attributes.covariates import GroupOdds
from raymotif.inference.degrees import NODE_CHANCES
from raymotif.inference.waves.blocks import BlockModel
from raymotif.inference.waves.core_hints import CoreHints
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.real_values import noise_scale

# Weights are modelled as so many edges of one size: this many to a middling vertex, if the noise allows.
_UNITS_A_VERTEX, _LEAST_UNIT_IN_SCALES = 20, 1.5


@dataclass(frozen=True, eq=False, repr=False)
class Growth:
    groups: np.ndarray
    seen: np.ndarray  # the noisy counts
    counts: np.ndarray  # their posterior means
    degrees: np.ndarray


def edge_unit(degrees: np.ndarray, pair_epsilon: float) -> float:
    """The weight that stands for one edge of a weighted graph."""
    return max(_LEAST_UNIT_IN_SCALES * noise_scale(pair_epsilon), float(np.median(degrees)) / _UNITS_A_VERTEX)


def grow(
    measured: Measurements,
    nodes: np.ndarray,
    waves: Sequence[np.ndarray],
    known_groups: np.ndarray,
    group_count: int,
    ask: Callable[[np.ndarray, np.ndarray], np.ndarray],
) -> Growth:
    """`ask(wave, groups)` gives a wave's counts. A vertex joins a group if its known one is -1.

    Those of the first wave are known. Of `measured`, only the core's answers and the attributes are read.
    """
    unit, rate = 1.0, measured.pair_epsilon
    if measured.weighted:
        unit = edge_unit(nodes @ NODE_CHANCES, measured.pair_epsilon)
        rate = unit / noise_scale(measured.pair_epsilon)
    model = BlockModel(nodes / unit, measured.core, group_count, rate)
    hints, groups = CoreHints(measured, model, group_count, unit), known_groups.copy()
    odds = GroupOdds(measured.codes, group_count)
    seen, counts = np.zeros((2, len(nodes), group_count), np.float32)
    for number, wave in enumerate(waves):
        seen[wave], degrees = ask(wave, groups), model.degrees[wave]
        if number:
            placed = model.weigh(wave, seen[wave] / np.float64(unit), hints.about(wave) + odds.about(wave))
            counts[wave], degrees = placed.counts * unit, placed.degrees
            groups[wave] = np.where(groups[wave] < 0, placed.groups, groups[wave])
        model.admit(wave, groups[wave], degrees)
        hints.admit(wave, groups[wave])
        odds.admit(wave, groups[wave])
    return Growth(groups, seen, counts, model.degrees * unit)
