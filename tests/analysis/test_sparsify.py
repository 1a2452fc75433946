from pathlib import Path

import pytest

import raymotif
from raymotif.io import read_graph
from raymotif.motifs import MOTIFS
from tests.analysis.brute_force import labelled, with_noise
from tests.support import SHARED, community_graph, needs_shared, random_graph, write_edges

GRAPH = labelled(community_graph())


def edges_of(graph):
    return {(row["source"], row["target"]): row["weight"] for row in graph.to_arrow().to_pylist()}


@pytest.mark.parametrize("motif", MOTIFS)
def test_a_subset_of_the_edges_keeps_the_cuts(motif):
    kept = raymotif.sparsify(GRAPH, 280, motif=motif).graph
    assert 260 <= kept.edge_count <= 280
    assert set(edges_of(kept)) < set(edges_of(GRAPH))
    assert kept.weights.min() > 0
    assert raymotif.evaluate(GRAPH, kept, motif=motif).cut_error < 0.35


@needs_shared
def test_jazz_keeps_its_cuts_with_three_fifths_of_its_edges():
    jazz = SHARED / "graphs" / "jazz.csv"
    assert raymotif.evaluate(jazz, raymotif.sparsify(jazz, int(0.6 * 2742)).graph).cut_error <= 0.14


def test_the_command_writes_what_the_seed_decides_and_warns_that_it_adds_no_noise(command):
    done = command("sparsify", write_edges(GRAPH, "g.csv"), "--edges", 200, "--seed", 1, "--output", "s.csv")
    assert "No noise was added" in done.out
    written = edges_of(read_graph("s.csv").graph)
    assert written == pytest.approx(edges_of(raymotif.sparsify(GRAPH, 200, seed=1).graph))
    assert set(written) != set(edges_of(raymotif.sparsify(GRAPH, 200, seed=2).graph))


def test_a_graph_that_is_small_enough_is_kept():
    made = raymotif.sparsify(GRAPH, GRAPH.edge_count)
    assert edges_of(made.graph) == edges_of(GRAPH)
    assert "kept as it is" in made.notices[0]


@pytest.mark.parametrize(("graph", "edges"), [(community_graph(), 1), (random_graph(40, 0.02, 0), 5)])
def test_the_limit_holds_where_no_triangle_can_be_kept(graph, edges):
    assert 1 <= raymotif.sparsify(labelled(graph), edges).graph.edge_count <= edges


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["graph.csv", "--edges", 0, "--output", "new.csv"], "--edges must be"),
        (["signed.csv", "--edges", 9, "--output", "new.csv"], "--nonnegative"),
        (["graph.csv", "--edges", 9, "--output", "signed.csv"], "--force"),
        (["graph.csv", "--edges", 9, "--output", "graph.csv", "--force"], "also an input"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(command, arguments, cause):
    write_edges(GRAPH, "graph.csv")
    write_edges(with_noise(GRAPH, 1, 0), "signed.csv")
    before = {path: path.read_text() for path in Path().iterdir()}
    done = command("sparsify", *arguments)
    assert done.code == 2
    assert cause in done.err
    assert {path: path.read_text() for path in Path().iterdir()} == before
