"""The measuring of `guided`: degrees, then the pairs of a core, then counts in waves for the other pairs."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from raymotif.inference.degrees import NODE_CHANCES, degree_noise, degree_quadrature
from raymotif.inference.waves.growth import grow
from raymotif.inference.waves.seed import seed_groups
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.degrees import noisy_degrees, noisy_total_weight
from raymotif.privacy.group_totals import noisy_group_totals
from raymotif.privacy.ladder import noisy_triangle_total
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.pairs import all_pairs
from raymotif.privacy.waves import PairSurvey
from raymotif.strategies.guided.schedule import Schedule, schedule
from raymotif.strategies.guided.sizing import Sizes, sizes
from raymotif.strategies.guided.tables import table_charges, with_tables

# A wave adds this share to the vertices asked so far. Pairs inside one wave are never asked about.
_GROWTH, _SMALLEST_WAVE = 0.03, 8
# The last of the core is asked after this share of the rim, and most of it nearer the end than the start.
_MIXING, _MIXING_POWER = 0.75, 0.5


def measure(curator: Curator, options: ReleaseOptions) -> Measurements:
    size, weighted = curator.vertex_count, curator.weighted
    so_far = Measurements(size, weighted, np.arange(size), 0.0, np.empty(0), attributes=curator.attributes)
    codes, total = so_far.codes, 0.0
    if (plan := schedule(size, weighted, options, attributes=len(codes) > 0)).edges:
        total = noisy_total_weight(curator, plan.edges)
        plan = schedule(size, weighted, options, 2 * total / size, len(codes) > 0)
    if len(codes):
        charges = table_charges(codes, total, options.epsilon, plan.groups is None, weighted)
        so_far, plan = (
            with_tables(curator, so_far, charges, total),
            replace(plan, tables=(*charges.values(),)),
        )
    so_far = _with_totals(curator, replace(so_far, pair_epsilon=plan.pairs.epsilon), plan)
    if plan.groups and so_far.degrees is not None:
        ranking = np.argsort(-so_far.degrees, kind="stable")
        nodes = degree_quadrature(so_far.degrees, degree_noise(so_far.degree_epsilon))
        chosen = sizes(
            nodes[ranking] @ NODE_CHANCES, plan.pairs.epsilon, so_far.triangles, weighted, options.focus
        )
        if chosen.core < size:
            seed = np.random.SeedSequence(options.insecure_seed)
            so_far = _core_and_waves(curator, plan.pairs, so_far, nodes, ranking, chosen, seed)
            assert so_far.groups is not None
            totals = noisy_group_totals(curator, plan.groups, so_far.groups, chosen.groups, so_far.core)
            return replace(so_far, group_epsilon=plan.groups.epsilon, group_totals=totals)
    pairs = plan.all_core().pairs
    return replace(so_far, pair_epsilon=pairs.epsilon, answers=all_pairs(curator, pairs))


def _with_totals(curator: Curator, so_far: Measurements, plan: Schedule) -> Measurements:
    if plan.degrees:
        degrees = noisy_degrees(curator, plan.degrees)
        so_far = replace(so_far, degrees=degrees, degree_epsilon=plan.degrees.epsilon)
    if plan.triangles:
        triangles = noisy_triangle_total(curator, plan.triangles)
        so_far = replace(so_far, triangles=triangles, triangle_epsilon=plan.triangles.epsilon)
    return so_far


def _core_and_waves(
    curator: Curator,
    charge: Charge,
    so_far: Measurements,
    nodes: np.ndarray,
    ranking: np.ndarray,
    chosen: Sizes,
    seed: np.random.SeedSequence,
) -> Measurements:
    core, waves = np.sort(ranking[: chosen.core]), _waves(ranking, chosen)
    survey = PairSurvey(curator, charge, core, chosen.groups)
    so_far = replace(so_far, core=core, answers=survey.core_answers)
    known, numbers = np.full(len(ranking), -1, np.int8), np.empty(len(ranking), np.int32)
    known[waves[0]] = seed_groups(so_far, waves[0], nodes[waves[0]] @ NODE_CHANCES, chosen.groups, seed)
    for number, wave in enumerate(waves):
        numbers[wave] = number
    grown = grow(so_far, nodes, waves, known, chosen.groups, survey.ask)
    return replace(so_far, waves=numbers, groups=grown.groups, counts=grown.seen)


def _waves(ranking: np.ndarray, chosen: Sizes) -> list[np.ndarray]:
    """The seed, then the others by falling degree, with the core's members mixed in among the rim's.

    A member of the core counts its edges to the rim only, so it needs some of the rim to go first.
    """
    size = len(ranking)
    members = _MIXING * np.linspace(0, 1, chosen.core - chosen.seed) ** _MIXING_POWER
    turns = np.concatenate([np.full(chosen.seed, -1), members, np.linspace(0, 1, size - chosen.core)])
    limits = [chosen.seed]
    while (limit := limits[-1] + max(_SMALLEST_WAVE, int(_GROWTH * limits[-1]))) < size:
        limits.append(limit)
    return [np.sort(wave) for wave in np.split(ranking[np.argsort(turns, kind="stable")], limits)]
