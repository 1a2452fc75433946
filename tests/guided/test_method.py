import runpy

import numpy as np
import pyarrow as pa
import pytest
from scipy.stats import gmean

import raymotif
from benchmarks.small_core import small_core
from raymotif.graph import Graph
from raymotif.motifs import MOTIFS
from tests.guided.support import cut_error, synthesis
from tests.support import SHARED, community_graph, needs_shared, random_graph

GRAPH = community_graph(120, groups=4, inside=0.6, across=0.02)
WEIGHTED = GRAPH.with_weights(np.random.default_rng(0).geometric(0.3, GRAPH.edge_count))
WITH_A_RIM = small_core(150, first_wave=60, groups=4)
EMPTY = Graph.from_pairs(30, np.empty(0, int), np.empty(0, int))


def with_fringe(graph, size=700):
    """Three edges from each new vertex to earlier ones."""
    rng, first = np.random.default_rng(0), np.repeat(np.arange(graph.vertex_count, size), 3)
    extra = np.unique([rng.integers(first), first], axis=1)
    weights = np.append(graph.weights, np.ones(extra.shape[1])) if graph.weighted else None
    return Graph.from_pairs(
        size, np.append(graph.sources, extra[0]), np.append(graph.targets, extra[1]), weights
    )


def scores(graph, epsilon, motif, seed=1):
    """Of a release that is sound and not drowned: its cut error, the expected one, and its edge count."""
    result = synthesis(graph, epsilon, seed, motif=motif)
    assert result.graph.weights.min() > 0
    assert all("heavy edges" in warning for warning in result.warnings)
    return (
        cut_error(graph, result.graph, MOTIFS[motif]),
        result.details["expected_cut_error"],
        result.graph.edge_count,
    )


@pytest.mark.parametrize("motif", MOTIFS)
@pytest.mark.parametrize("graph", [GRAPH, WEIGHTED], ids=["unweighted", "weighted"])
def test_the_error_under_clear_answers_is_small_and_as_expected(graph, motif):
    error, expected, edges = scores(graph, 4, motif)
    assert error < 0.11
    assert 0.5 < expected / error < 1.5
    assert edges == pytest.approx(graph.edge_count, rel=0.25)


@pytest.mark.parametrize("graph", [GRAPH, WEIGHTED], ids=["unweighted", "weighted"])
def test_the_error_under_faint_answers_is_moderate_and_as_expected_on_average(graph):
    """Here one release's error varies by a quarter, mostly with the noise on the number of edges."""
    releases = [scores(graph, 1, motif, seed) for seed, motif in enumerate(2 * list(MOTIFS))]
    error, expected, edges = gmean(releases)
    assert error < 0.65
    assert 0.5 < expected / error < 1.5
    assert edges == pytest.approx(graph.edge_count, rel=0.25)


@pytest.mark.parametrize("graph", [GRAPH, WEIGHTED], ids=["unweighted", "weighted"])
def test_a_large_epsilon_is_nearly_exact(graph):
    assert cut_error(graph, synthesis(graph, 16).graph) < 0.005


@pytest.mark.parametrize("graph", [GRAPH, WEIGHTED], ids=["unweighted", "weighted"])
def test_a_drowned_release_says_so_and_is_mostly_no_worse_than_an_empty_graph(graph):
    """About once in twenty, the noise on the total passes for a much denser graph, and fools both."""
    results = [synthesis(graph, 0.02, seed, steps=2) for seed in range(5)]
    assert np.median([cut_error(graph, result.graph) for result in results]) < 1.1
    assert sum(any("drowned" in warning for warning in result.warnings) for result in results) >= 4


@pytest.mark.parametrize("graph", [GRAPH, WEIGHTED], ids=["unweighted", "weighted"])
def test_a_graph_beyond_the_core_keeps_its_cuts_and_degrees(graph):
    large = with_fringe(graph)
    result = synthesis(large, 8, settings=WITH_A_RIM)
    assert result.details["core_size"] == 150
    assert cut_error(large, result.graph) < 0.3
    assert np.abs(result.graph.strengths() - large.strengths()).sum() < 0.2 * large.strengths().sum()
    assert ("expected_cut_error" in result.details) != graph.weighted


@pytest.mark.parametrize("motif", ["triangle", "wedge"])
@pytest.mark.parametrize("edges", [1, 900])
def test_edges_sets_the_size_of_core_and_rim_together(edges, motif):
    result = synthesis(with_fringe(GRAPH), 2, edges=edges, motif=motif, settings=WITH_A_RIM)
    assert result.graph.edge_count == edges


@pytest.mark.parametrize("graph", [GRAPH, WEIGHTED], ids=["unweighted", "weighted"])
def test_unweighted_output_is_a_plain_graph_with_the_same_structure(graph):
    # About once in ten, whole weights pass for free ones, and the draw then has a fifth too many edges.
    seeds = range(1, 6 if graph.weighted else 2)
    draws = [synthesis(graph, 3, seed, unweighted_output=True).graph for seed in seeds]
    assert not any(plain.weighted for plain in draws)
    assert all(set(plain.weights) == {1} for plain in draws)
    assert np.median([cut_error(GRAPH, plain) for plain in draws]) < 0.3


@pytest.mark.parametrize("motif", MOTIFS)
@pytest.mark.parametrize("epsilon", [1e-6, 1, 1e12])
@pytest.mark.parametrize(
    "graph",
    [
        EMPTY,
        EMPTY.with_weights(np.empty(0)),
        random_graph(2, 1, 0),
        random_graph(12, 1, 0),
        Graph.from_pairs(20, np.zeros(19, int), np.arange(1, 20)),
        Graph.from_pairs(
            4, np.array([0, 0, 1, 2]), np.array([1, 2, 2, 3]), np.array([2e10, 2e10, 2e10, 1e-9])
        ),
    ],
    ids=["empty", "empty and weighted", "one edge", "clique", "star", "extreme weights"],
)
def test_extreme_inputs_give_a_sound_graph(graph, epsilon, motif):
    with np.errstate(divide="raise", over="raise", invalid="raise"):
        result = synthesis(graph, epsilon, motif=motif, steps=3)
    assert np.all((result.graph.weights > 0) & np.isfinite(result.graph.weights))
    assert np.isfinite(result.details["expected_cut_error"])
    if epsilon > 1:
        assert result.graph.pair_weights() == pytest.approx(graph.pair_weights(), rel=0.01, abs=0.01)


@pytest.mark.parametrize("seed", range(2))
def test_weights_with_no_hold_on_the_gap_stay_finite(seed):
    triangles = Graph.from_pairs(
        9, np.arange(9), np.array([1, 2, 0, 4, 5, 3, 7, 8, 6]), np.repeat([5e3, 1e4, 15e3], 3)
    )
    assert np.isfinite(synthesis(triangles, 1, seed, edges=5).graph.weights).all()


def test_the_order_of_rows_and_columns_changes_nothing():
    def released(sources, targets):
        table = pa.table({"source": sources, "target": targets})
        result = raymotif.release(table, 2, insecure_seed=3, repetitions=1, ray="off")
        return result.graph.to_arrow(), result.receipt

    order = np.random.default_rng(0).permutation(GRAPH.edge_count)
    assert released(GRAPH.sources, GRAPH.targets) == released(GRAPH.targets[order], GRAPH.sources[order])


@needs_shared
def test_a_real_graph_by_the_independent_scorer(tmp_path):
    source, output = SHARED / "graphs/jazz.csv", tmp_path / "out.csv"
    release = raymotif.release(source, 2, output=output, insecure_seed=1, ray="off")
    error = runpy.run_path(SHARED / "tools/cut_error.py")["cut_error"](source, output)
    assert error < 0.17
    assert 1 / 1.5 < release.receipt["expected_cut_error"] / error < 1.5
