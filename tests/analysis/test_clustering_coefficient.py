import itertools

import numpy as np
import pytest

import raymotif
from raymotif.graph import Graph
from tests.analysis.brute_force import labelled
from tests.support import community_graph, random_graph

PLAIN = community_graph(15, inside=0.8, across=0.1)
COUNTS = PLAIN.with_weights(np.random.default_rng(0).geometric(0.05, PLAIN.edge_count))
# Not drawn at random, since the total of the triangles has to be positive.
SIGNED = Graph.from_pair_weights(5, np.array([9.0, 7, -2, 0, 8, 3, -1, 5, -4, 6]))


def coefficient(graph):
    original = random_graph(graph.vertex_count, 1, 0)
    scores = raymotif.evaluate(labelled(original), labelled(graph), communities=2).to_dict()
    return scores["clustering"]["synthetic"]


def triangle(*weights):
    return Graph.from_pair_weights(3, np.array(weights, float))


@pytest.mark.parametrize(
    "graph",
    [COUNTS, SIGNED, triangle(1e12, 1, 1), triangle(5, 5, 1e-6)],
    ids=["counts", "signed", "one heavy edge", "one light edge"],
)
def test_it_follows_its_definition_and_lies_between_0_and_1(graph):
    w, triples = graph.adjacency().toarray(), list(itertools.permutations(range(graph.vertex_count), 3))
    closed = sum(w[i, j] * w[j, k] * w[k, i] for i, j, k in triples)
    wedges = sum(abs(w[i, j] * w[j, k]) ** 1.5 for i, j, k in triples)
    assert 0 < closed / wedges < 1
    assert coefficient(graph) == pytest.approx(closed / wedges, rel=1e-9)


@pytest.mark.parametrize("graph", [PLAIN, COUNTS], ids=["plain", "counts"])
@pytest.mark.parametrize("factor", [1e-20, 7, 1e20])
def test_the_unit_of_the_weights_does_not_matter(graph, factor):
    assert coefficient(graph.with_weights(graph.weights * factor)) == pytest.approx(coefficient(graph))


def test_its_extremes():
    assert coefficient(triangle(9, 9, 9)) == pytest.approx(1)
    assert coefficient(triangle(9, 9, 0)) == coefficient(triangle(9, 9, -9)) == 0
    assert coefficient(triangle(9, 0, 0)) is None


def test_signed_noise_lowers_it_little_when_faint_and_to_nothing_when_loud():
    graph = community_graph(60)
    noise = np.random.default_rng(0).laplace(size=len(graph.pair_weights()))
    faint, loud = (Graph.from_pair_weights(60, graph.pair_weights() + scale * noise) for scale in (0.01, 10))
    assert coefficient(faint) == pytest.approx(coefficient(graph), rel=0.05)
    assert 0 <= coefficient(loud) < 0.02
