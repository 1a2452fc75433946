"""Growing the groups wave by wave. It runs while the counts are measured, and again on the saved ones."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from raymotif.inference.answers import Answers
from raymotif.inference.attributes.covariates import GroupOdds
from raymotif.inference.degrees import DegreeQuadrature
from raymotif.inference.waves.blocks import BlockModel
from raymotif.inference.waves.core_answers import AnswerSums
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.real_values import noise_scale
from raymotif.settings.inference import InferenceSettings, WaveSettings


@dataclass(frozen=True, eq=False, repr=False)
class Growth:
    groups: np.ndarray  # (n,)
    counts: np.ndarray  # (n, groups): the posterior means
    degrees: np.ndarray  # (n,): the posterior means


def edge_unit(degrees: np.ndarray, pair_epsilon: float, settings: WaveSettings) -> float:
    """The weight that stands for one edge of a weighted graph."""
    least = settings.least_unit * noise_scale(pair_epsilon)
    return max(least, float(np.median(degrees)) / settings.units_a_vertex)


def grow(
    measurements: Measurements,
    degrees: DegreeQuadrature,
    waves: Sequence[np.ndarray],
    known_groups: np.ndarray,
    group_count: int,
    ask: Callable[[np.ndarray, np.ndarray], np.ndarray],
    settings: InferenceSettings,
) -> Growth:
    """Each vertex's group, counts and degree, by filtering the waves through the block model.

    `ask(wave, groups)` gives a wave's noisy counts, at the ε of the core's answers, which are all that is
    read of the `measurements`. A vertex is given a group only if its known one is -1. Those of the first wave
    must be known.
    """
    domain, answers = measurements.domain, Answers.of(measurements)
    unit, noise_rate = 1.0, answers.epsilon
    if domain.weighted:
        unit = edge_unit(degrees.means(), answers.epsilon, settings.waves)
        noise_rate = unit / noise_scale(answers.epsilon)
    in_units = replace(degrees, points=degrees.points / unit)
    model = BlockModel(in_units, answers.members, group_count, noise_rate, settings.waves)
    sums = AnswerSums(answers, model, group_count, unit, settings.waves)
    odds = GroupOdds(domain.codes, group_count, settings.attributes)

    groups = known_groups.copy()
    counts = np.zeros((domain.vertex_count, group_count), np.float32)
    for number, wave in enumerate(waves):
        seen = ask(wave, groups).astype(np.float32)  # as they are saved
        wave_degrees = model.degrees[wave]
        if number:
            log_priors = sums.log_likelihoods(wave) + odds.log_likelihoods(wave)
            placed = model.place(wave, seen / np.float64(unit), log_priors)
            counts[wave], wave_degrees = placed.counts * unit, placed.degrees
            groups[wave] = np.where(groups[wave] < 0, placed.groups, groups[wave])
        model.admit(wave, groups[wave], wave_degrees)
        sums.admit(wave, groups[wave])
        odds.admit(wave, groups[wave])
    return Growth(groups, counts, model.degrees * unit)
