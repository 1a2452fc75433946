"""The sensitivity of each measurement of `guided`, over all the neighbours of small graphs."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest

from benchmarks.curators import curator_for
from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.options import FOCUSES, ReleaseOptions
from raymotif.privacy import degrees, group_totals, pairs
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.mechanisms.ladder import most_shared_neighbours, noisy_triangle_total
from raymotif.privacy.noise import Noise
from raymotif.strategies.guided.measuring import measure
from raymotif.strategies.guided.schedule import schedule
from raymotif.triangles import triangle_total
from tests.privacy.test_noise import ladder_chances
from tests.support import random_graph

N, CORE = 7, np.array([0, 2, 3, 6])


def neighbours(graph):
    """Each edge toggled or, if weighted, one unit moved in many ways."""
    weights, rng = graph.pair_weights(), np.random.default_rng(0)
    for pair in range(len(weights)):
        if graph.weighted:
            change = rng.dirichlet(np.full(len(weights), 0.2)) * rng.choice([-1, 1], len(weights))
            yield Graph.from_pair_weights(N, np.maximum(weights + change, 0))
            yield Graph.from_pair_weights(N, weights + np.abs(change))
        else:
            toggled = Graph.from_pair_weights(N, np.abs(weights - (np.arange(len(weights)) == pair)))
            yield Graph.from_pairs(N, toggled.sources, toggled.targets)


@pytest.fixture
def privacy_loss(monkeypatch):
    """The most by which a measurement's noisy steps can tell two graphs apart, added up."""
    seen = []

    def reals(values, sensitivity, epsilon, noise):
        seen.append(values * epsilon / sensitivity)
        return values

    def flipped(graph, epsilon, noise):
        seen.append(graph.pair_weights() * epsilon)
        return graph.pair_weights() > 0

    monkeypatch.setattr(degrees, "laplace_mechanism", reals)
    monkeypatch.setattr(pairs, "laplace_mechanism", reals)
    monkeypatch.setattr(group_totals, "laplace_mechanism", reals)
    monkeypatch.setattr(pairs, "_flipped", flipped)

    def exposed(measurement, graph):
        seen.clear()
        measurement(curator_for(graph, Budget(1), Noise(1)), Charge("test", 1))
        return np.concatenate(seen)

    return lambda measurement, *graphs: np.abs(np.subtract(*(exposed(measurement, g) for g in graphs))).sum()


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    "measurement",
    [
        degrees.noisy_total_weight,
        degrees.noisy_degrees,
        pairs.noisy_pair_weights,
        pairs.all_pairs,
        lambda *given: group_totals.noisy_group_totals(*given, np.arange(N) % 3, 3, CORE),
    ],
    ids=["total", "degrees", "pair weights", "all pairs", "group totals"],
)
def test_no_neighbour_costs_more_than_the_charge(privacy_loss, measurement, weighted):
    graphs = [random_graph(N, density, seed, weighted) for seed, density in enumerate([0, 0.3, 0.7, 1])]
    losses = [privacy_loss(measurement, graph, other) for graph in graphs for other in neighbours(graph)]
    assert 0.99 < max(losses) <= 1 + 1e-9


def test_the_ladder_is_private_by_its_exact_distribution():
    def log_chances(graph):
        chances = ladder_chances(most_shared_neighbours(graph), N - 2, 0.8, 1000)
        return np.log(chances[900 - round(triangle_total(graph)) :][:200])

    graphs = [random_graph(N, density, seed) for seed, density in enumerate([0, 0.2, 0.5, 0.8, 1])]
    losses = [np.abs(log_chances(g) - log_chances(other)).max() for g in graphs for other in neighbours(g)]
    assert 0.4 < max(losses) <= 0.8


@pytest.mark.parametrize(("size", "density"), [(3, 0), (9, 0.5), (300, 0.02), (300, 0.3)])
def test_most_shared_neighbours(size, density):
    w = (graph := random_graph(size, density, 0)).adjacency().toarray()
    assert most_shared_neighbours(graph) == np.triu(w @ w, 1).max()


def test_the_ladder_is_centred_on_the_total():
    graph = random_graph(30, 0.4, 0)
    assert noisy_triangle_total(curator_for(graph, Budget(90), Noise(1)), Charge("t", 90)) == triangle_total(
        graph
    )


@pytest.mark.parametrize("measurement", [noisy_triangle_total, pairs.pair_answers])
def test_measurements_of_presence_refuse_weights(measurement):
    with pytest.raises(RuntimeError, match="does not protect a weighted graph"):
        measurement(curator_for(random_graph(N, 0.5, 0, weighted=True), Budget(1), Noise(1)), Charge("t", 1))


def test_every_schedule_adds_up_to_epsilon_and_never_more():
    sizes, epsilons = [2, 300, 3000, 5500, 10**6], [1e-6, 0.1, 0.3, 1, 7, 1e12]
    kinds = itertools.product(sizes, epsilons, [False, True], ["triangle", "edge"], FOCUSES, [0, 50])
    for size, epsilon, weighted, motif, focus, mean_degree in kinds:
        planned = schedule(size, weighted, ReleaseOptions(epsilon, motif=motif, focus=focus), mean_degree)
        for plan in (planned, planned.all_core()):
            assert sum(Fraction(charge.epsilon) for charge in plan.charges) <= Fraction(epsilon)
            assert math.fsum(charge.epsilon for charge in plan.charges) == pytest.approx(epsilon, rel=1e-12)
            assert plan.pairs.epsilon > 0.4 * epsilon


def test_a_large_graph_is_charged_as_scheduled_and_only_its_core_is_asked_about():
    rng, options = np.random.default_rng(0), ReleaseOptions(1)
    graph = Graph.from_pairs(7000, np.arange(20, 7000), rng.integers(20, size=6980))
    plan, budget = schedule(7000, False, options), Budget(1)
    measured = measure(curator_for(graph, budget, Noise(1)), options)
    assert tuple(budget.charges) == plan.charges
    names = ["edge count", "degrees", "triangle total", "pairs", "group totals"]
    assert [charge.name for charge in plan.charges] == names
    assert (measured.pair_epsilon, measured.group_epsilon) == (plan.pairs.epsilon, plan.groups.epsilon)
    assert set(range(20)) < set(measured.core)
    assert (
        len(measured.answers)
        == math.ceil(GraphDomain(len(measured.core)).pair_count / 8)
        < GraphDomain(6000).pair_count / 8
    )


def test_a_high_edge_count_leaves_more_for_the_pairs():
    budget, options = Budget(2), ReleaseOptions(2)
    measured = measure(curator_for(random_graph(2600, 0.02, 0), budget, Noise(1)), options)
    assert measured.pair_epsilon > 1.2 * schedule(2600, False, options).pairs.epsilon
    assert budget.epsilon_left < 1e-15


def test_the_curator_refuses_an_overdraft_before_it_shows_the_graph():
    curator = curator_for(random_graph(N, 0.5, 0), Budget(1), Noise(1))
    curator.spend(Charge("first", 0.6))
    for charge in [
        Charge("too much", 0.41),
        Charge("free", 0),
        Charge("δ", 0.1, 1e-9),
        Charge("?", math.nan),
    ]:
        with pytest.raises(RuntimeError, match="does not fit"):
            curator.spend(charge)
