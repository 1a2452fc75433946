import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from tests.support import random_graph


def test_pairs_are_numbered_as_numpy_numbers_them():
    first, second = np.triu_indices(9, 1)
    np.testing.assert_array_equal(
        GraphDomain(9).pair_index(first, second), np.arange(GraphDomain(9).pair_count)
    )
    np.testing.assert_array_equal(
        GraphDomain(9).pair_at(np.arange(GraphDomain(9).pair_count)), (first, second)
    )


def test_each_form_reads_back_equal():
    graph = random_graph(12, 0.4, seed=0, weighted=True)
    for copy in (
        Graph.from_table(graph.to_table()),
        Graph.from_pair_weights(12, graph.pair_weights()),
        Graph.from_pairs(12, graph.targets[::-1], graph.sources[::-1], graph.weights[::-1]),
    ):
        assert copy.to_table().equals(graph.to_table(), check_metadata=True)


def test_induced_graph_is_the_submatrix():
    graph, vertices = random_graph(12, 0.5, seed=1, weighted=True), np.array([7, 2, 9, 4])
    expected = graph.adjacency().toarray()[np.ix_(vertices, vertices)]
    np.testing.assert_array_equal(graph.induced(vertices).adjacency().toarray(), expected)


def test_repr_shows_no_edges():
    assert "array" not in repr(random_graph(5, 1, seed=0))
