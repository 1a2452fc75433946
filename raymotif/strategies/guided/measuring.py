"""The measuring of `guided`: totals and degrees, then the pairs of a core, then counts in waves for the rest.

Each choice follows from public values and earlier measurements, so the charges compose adaptively.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from raymotif.inference.answers import Answers
from raymotif.inference.degrees import degree_quadrature
from raymotif.inference.waves.first_wave import first_groups
from raymotif.inference.waves.growth import grow
from raymotif.options import ReleaseOptions
from raymotif.privacy.curator import Curator
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.mechanisms.ladder import measure_triangle_total
from raymotif.privacy.mechanisms.waves import PairSurvey
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.group_totals import GroupTotals
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.privacy.queries.total_weight import TotalWeight
from raymotif.privacy.queries.triangle_total import TriangleTotal
from raymotif.strategies.guided.schedule import Schedule, schedule
from raymotif.strategies.guided.sizing import sizes, waves
from raymotif.strategies.guided.tables import table_charges


def measure(curator: Curator, options: ReleaseOptions) -> Measurements:
    """All the measurements of a release, which use up its budget."""
    domain = curator.domain
    measured, plan = Measurements(domain), schedule(domain, options)
    if plan.edges:
        measured = measured.adding(curator.measure(TotalWeight(), plan.edges))
        total = float(measured[TotalWeight].value[0])
        plan = schedule(domain, options, mean_degree=2 * total / domain.vertex_count)
        tables = table_charges(domain, total, options, all_core=plan.groups is None)
        measured = measured.adding(*(curator.measure(table, charge) for table, charge in tables.items()))
        plan = replace(plan, tables=tuple(tables.values()))
    if plan.degrees:
        measured = measured.adding(curator.measure(Degrees(), plan.degrees))
    if plan.triangles:
        measured = measured.adding(measure_triangle_total(curator, plan.triangles))
    if with_rim := _with_core_and_waves(curator, measured, plan, options):
        return with_rim
    return measured.adding(
        curator.measure(PairAnswers(np.arange(domain.vertex_count)), plan.all_core().pairs)
    )


def _with_core_and_waves(
    curator: Curator, measured: Measurements, plan: Schedule, options: ReleaseOptions
) -> Measurements | None:
    """`measured` with the core's answers, the counts and the groups' totals. None if there is no rim."""
    if plan.groups is None:
        return None
    domain, degrees, triangles = measured.domain, measured[Degrees], measured.get(TriangleTotal)
    ranking = np.argsort(-degrees.value, kind="stable")
    inference = options.settings.inference
    quadrature = degree_quadrature(degrees.value, degrees.noise.scale, inference.degrees)
    means = quadrature.means()
    triangle_total = int(triangles.value) if triangles else None
    chosen = sizes(means[ranking], plan.pairs.epsilon, triangle_total, domain.weighted, options)
    if chosen.core >= domain.vertex_count:
        return None

    core, turns = np.sort(ranking[: chosen.core]), waves(ranking, chosen, options.settings.measuring.sizes)
    survey = PairSurvey(curator, plan.pairs, core, chosen.groups)
    measured = measured.adding(survey.answers)
    first, seed = turns[0], np.random.SeedSequence(options.insecure_seed)
    known = np.full(domain.vertex_count, -1, np.int8)
    answers = Answers.of(measured).among(first)
    known[first] = first_groups(answers, means[first], chosen.groups, seed, inference)
    groups = grow(measured, quadrature, turns, known, chosen.groups, survey.ask, inference).groups
    totals = curator.measure(GroupTotals(groups, chosen.groups, core), plan.groups)
    return measured.adding(survey.counts(groups), totals)
