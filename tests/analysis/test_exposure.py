"""`evaluate` says what a synthetic graph gives away, and does not praise a copy."""

import numpy as np
import pytest

import raymotif
from raymotif.analysis.exposure import exposure
from raymotif.graph import Graph
from tests.support import community_graph, random_graph, write_edges

PLAIN = community_graph(60)
CONTACTS = PLAIN.with_weights(np.random.default_rng(0).geometric(0.02, PLAIN.edge_count))


def graph_of(weights):
    first, second = np.array(list(weights)).T
    return Graph.from_pairs(5, first, second, np.array(list(weights.values()), float))


def among_faint_pairs(graph, weight):
    return Graph.from_pair_weights(graph.vertex_count, np.maximum(graph.pair_weights(), weight))


def test_each_share_on_a_small_example():
    original = graph_of({(0, 1): 10, (1, 2): 4, (2, 3): 1})
    synthetic = graph_of({(0, 1): 9, (1, 2): 2, (2, 4): 2, (0, 3): 1, (2, 3): -5})
    assert exposure(original, synthetic) == pytest.approx(
        {
            "real_edge_share": 2 / 4,
            "real_weight_share": 11 / 14,
            "shown_edge_share": 2 / 3,
            "closest_contact_share": (1 + 1 + 1 / 2 + 0) / 4,
            "heavy_edge_share": 1,
            "nearly_a_copy": False,
        }
    )


@pytest.mark.parametrize(
    ("original", "synthetic", "is_a_copy"),
    [
        (PLAIN, PLAIN, True),
        (PLAIN, among_faint_pairs(PLAIN, 0.3), True),
        (CONTACTS, among_faint_pairs(CONTACTS, 3), True),
        (PLAIN, community_graph(60, seed=1), False),
        (PLAIN, random_graph(60, 1, 0), False),
        (CONTACTS, among_faint_pairs(PLAIN, 1), False),
        (PLAIN, random_graph(60, 0, 0), False),
        (random_graph(60, 0, 0), PLAIN, False),
    ],
)
def test_what_counts_as_a_copy(original, synthetic, is_a_copy):
    assert exposure(original, synthetic)["nearly_a_copy"] is is_a_copy


def test_heavy_edges_among_light_false_ones_are_not_praised(command, tmp_path):
    original = write_edges(CONTACTS, tmp_path / "original.csv")
    synthetic = write_edges(among_faint_pairs(CONTACTS, 0.05), tmp_path / "synthetic.csv")
    shown = command("evaluate", original, synthetic, "--report", tmp_path / "report.html").out
    scores = raymotif.evaluate(original, synthetic).to_dict()
    assert scores["cut_error"] < 0.05
    assert scores["exposure"]["real_edge_share"] < 0.3
    for text in (shown, (tmp_path / "report.html").read_text()):
        assert "Verdict: nearly a copy" in text
        assert "very close" not in text.lower()
        assert "closest contact is shown" in text


@pytest.mark.parametrize(("graph", "is_a_count"), [(PLAIN, True), (CONTACTS, False)])
def test_a_weighted_sum_is_not_called_a_number_of_triangles(graph, is_a_count, tmp_path):
    path = write_edges(graph, tmp_path / "graph.csv")
    page = raymotif.evaluate(path, path).to_html()
    assert ("</b>triangles, against" in page) is is_a_count
    assert ("Weighted triangle total" in page) is not is_a_count
