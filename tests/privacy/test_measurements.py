"""The sensitivity that each query states, over all the neighbours of small graphs."""

import math
import pkgutil
from importlib import import_module

import numpy as np
import pytest

from benchmarks.curators import curator_for
from raymotif import privacy
from raymotif.attributes import Attribute
from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.motifs import TRIANGLE, WEDGE
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.mechanisms.cuts import EdgeCuts, FirstWidth
from raymotif.privacy.mechanisms.ladder import measure_triangle_total, most_shared_neighbours
from raymotif.privacy.noise import Noise
from raymotif.privacy.paper.bounds import Leverage
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.group_totals import GroupTotals
from raymotif.privacy.queries.mixing_table import MixingTable
from raymotif.privacy.queries.pairs import PairAnswers, PairPresence, PairWeights
from raymotif.privacy.queries.total_weight import TotalWeight
from raymotif.privacy.query import Statistic
from raymotif.privacy.units import BY_EDGE, PrivacyUnit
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
            yield Graph.from_pair_weights(N, weights + (np.arange(len(weights)) == pair))
        else:
            toggled = Graph.from_pair_weights(N, np.abs(weights - (np.arange(len(weights)) == pair)))
            yield Graph.from_pairs(N, toggled.sources, toggled.targets)


ATTRIBUTES = (Attribute.of("value", [k % 4 for k in range(N)]),)
SETS = [np.array([0]), np.array([0, 1]), np.array([2, 5])]
STATISTICS = [
    TotalWeight(),
    Degrees(),
    PairWeights(),
    PairPresence(),
    PairAnswers(CORE),
    GroupTotals(np.arange(N) % 3, 3, CORE),
    *(MixingTable(0, width) for width in (1, 2, 4)),
    EdgeCuts(SETS),
    FirstWidth(TRIANGLE, SETS),
    FirstWidth(WEDGE, SETS),
    Leverage(TRIANGLE, 1),
    Leverage(WEDGE, 5),
]


def test_every_statistic_of_the_package_is_tried():
    for found in pkgutil.walk_packages(privacy.__path__, f"{privacy.__name__}."):
        import_module(found.name)
    ours = {kind for kind in Statistic.__subclasses__() if kind.__module__.startswith("raymotif.")}
    assert ours == set(map(type, STATISTICS))


@pytest.mark.parametrize(
    ("query", "relation"),
    [(query, relation) for query in STATISTICS for relation in query.sensitivities],
    ids=lambda part: part.name,
)
def test_the_stated_sensitivity_is_reached_and_never_passed(query, relation):
    name, weighted = relation.value
    domain, moves = GraphDomain(N, weighted, ATTRIBUTES), []
    graphs = [random_graph(N, density, seed, weighted) for seed, density in enumerate([0, 0.3, 0.7, 1])]
    one_edge = Graph.from_pairs(N, np.array([0]), np.array([1]), np.ones(1) if weighted else None)
    for graph in [*graphs, one_edge]:
        own = query.exact(graph, domain).astype(float)
        moves += [np.abs(query.exact(other, domain) - own).sum() for other in neighbours(graph)]
    assert 0.99 < max(moves) / query.sensitivity(domain, PrivacyUnit(name)) <= 1 + 1e-9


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
    measured = measure_triangle_total(curator_for(graph, Budget(90), Noise(1)), Charge("t", 90))
    assert measured.value == triangle_total(graph)


def test_the_curator_refuses_an_overdraft_before_it_shows_the_graph():
    curator = curator_for(random_graph(N, 0.5, 0), Budget(1), Noise(1))
    curator.measure(Degrees(), Charge("first", 0.6))
    for charge in [
        Charge("too much", 0.41),
        Charge("free", 0),
        Charge("δ", 0.1, 1e-9),
        Charge("?", math.nan),
    ]:
        with pytest.raises(RuntimeError, match="does not fit"):
            curator.spend(charge, [BY_EDGE])
