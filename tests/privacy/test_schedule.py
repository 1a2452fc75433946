"""The table of regimes: which measurements `guided` makes, and that their charges add up."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from benchmarks.curators import curator_for
from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.options import FOCUSES, ReleaseOptions
from raymotif.privacy.budget import Budget
from raymotif.privacy.noise import Noise
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.settings import Settings
from raymotif.strategies.guided.measuring import measure
from raymotif.strategies.guided.schedule import regime_of, schedule
from tests.support import random_graph

WITH_WAVES = ["edge count", "degrees", "triangle total", "pairs", "group totals"]


@pytest.mark.parametrize(
    ("size", "weighted", "epsilon", "regime", "charges"),
    [
        (6001, False, 50, "large", WITH_WAVES),
        (6000, False, 5.9, "middling", WITH_WAVES),
        (2501, False, 0.1, "middling", WITH_WAVES),
        (6000, False, 6, "small", ["pairs"]),
        (2500, False, 0.7, "small", ["pairs"]),
        (2500, False, 0.25, "blind", ["degrees", "triangle total", "pairs"]),
        (2, False, 0.24, "faint", ["degrees", "pairs"]),
        (5001, True, 1, "large", ["degrees", "pairs", "group totals"]),
        (5000, True, 0.1, "small", ["pairs"]),
    ],
)
def test_each_regime_makes_its_measurements(size, weighted, epsilon, regime, charges):
    domain, options = GraphDomain(size, weighted), ReleaseOptions(epsilon)
    assert regime_of(domain, options).name == regime
    assert [charge.name for charge in schedule(domain, options).charges] == charges


def test_a_share_of_zero_switches_a_measurement_off():
    settings = Settings().changed({"measuring.schedule.blind_triangle_share": 0})
    budget = Budget(0.5)
    measure(curator_for(random_graph(20, 0.5, 0), budget, Noise(1)), ReleaseOptions(0.5, settings=settings))
    assert [charge.name for charge in budget.charges] == ["degrees", "pairs"]


def test_no_setting_spends_more_than_epsilon():
    settings = Settings().changed({"measuring.schedule.blind_triangle_share": 0.9})
    budget = Budget(0.5)
    with pytest.raises(RuntimeError, match="does not fit"):
        measure(
            curator_for(random_graph(20, 0.5, 0), budget, Noise(1)), ReleaseOptions(0.5, settings=settings)
        )
    assert sum(charge.epsilon for charge in budget.charges) <= 0.5


def test_every_schedule_adds_up_to_epsilon_and_never_more():
    sizes, epsilons = [2, 300, 3000, 5500, 10**6], [1e-6, 0.1, 0.3, 1, 7, 1e12]
    kinds = itertools.product(sizes, epsilons, [False, True], ["triangle", "edge"], FOCUSES, [0, 50])
    for size, epsilon, weighted, motif, focus, mean_degree in kinds:
        planned = schedule(
            GraphDomain(size, weighted), ReleaseOptions(epsilon, motif=motif, focus=focus), mean_degree
        )
        for plan in (planned, planned.all_core()):
            assert sum(Fraction(charge.epsilon) for charge in plan.charges) <= Fraction(epsilon)
            assert math.fsum(charge.epsilon for charge in plan.charges) == pytest.approx(epsilon, rel=1e-12)
            assert plan.pairs.epsilon > 0.4 * epsilon


def test_a_large_graph_is_charged_as_scheduled_and_only_its_core_is_asked_about():
    rng, options = np.random.default_rng(0), ReleaseOptions(1)
    graph = Graph.from_pairs(7000, np.arange(20, 7000), rng.integers(20, size=6980))
    plan, budget = schedule(GraphDomain(7000), options), Budget(1)
    measured = measure(curator_for(graph, budget, Noise(1)), options)
    assert tuple(budget.charges) == plan.charges
    assert tuple(dict.fromkeys(one.charge for one in measured)) == plan.charges
    assert measured[PairAnswers].charge == measured[WaveCounts].charge
    assert all(one.noise.epsilon == one.charge.epsilon for one in measured)
    assert set(range(20)) < set(measured.core)
    assert (
        len(measured[PairAnswers].value)
        == math.ceil(GraphDomain(len(measured.core)).pair_count / 8)
        < GraphDomain(6000).pair_count / 8
    )


def test_a_high_edge_count_leaves_more_for_the_pairs():
    budget, options = Budget(2), ReleaseOptions(2)
    measured = measure(curator_for(random_graph(2600, 0.02, 0), budget, Noise(1)), options)
    assert measured[PairAnswers].noise.epsilon > 1.2 * schedule(GraphDomain(2600), options).pairs.epsilon
    assert budget.epsilon_left < 1e-15
