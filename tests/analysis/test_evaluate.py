import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import raymotif
from raymotif.analysis.agreement import adjusted_rand_index, matched_share
from raymotif.graph import Graph
from raymotif.inference.leiden import modularity
from raymotif.motifs import MOTIFS
from tests.analysis import brute_force
from tests.analysis.brute_force import labelled, with_noise
from tests.support import community_graph, random_graph, write_edges

GRAPH = community_graph()
TRIANGLE = "source,target\na,b\nb,c\na,c\n"
PATH = "source,target\na,b\nb,c\nc,d\n"


@pytest.fixture
def score(command):
    """Evaluate two files with the given text, and return the JSON."""

    def run(original, synthetic, *options):
        Path("original.csv").write_text(original)
        Path("synthetic.csv").write_text(synthetic)
        done = command("evaluate", "original.csv", "synthetic.csv", "--json", *options)
        assert done.code == 0, done.err
        return json.loads(done.out, parse_constant=pytest.fail)

    return run


@pytest.mark.parametrize("motif", MOTIFS)
def test_a_copy_is_perfect(motif):
    scores = raymotif.evaluate(labelled(GRAPH), labelled(GRAPH), motif=motif).to_dict()
    assert scores["cut_error"] == 0
    assert scores["cut_error_upper_bound"] < 1e-8
    assert (scores["communities_kept"], scores["degree_error"]) == (1, 0)
    assert scores["grade"] == "nearly a copy"
    assert "communities" not in scores["verdict"]
    agreement = dict.fromkeys(["matched_share", "well_connected_share", "adjusted_rand_index"], 1)
    assert scores["communities"] == {"count": 3, **agreement}


def test_misplaced_vertices_of_low_degree_leave_the_well_connected_share_whole():
    original, synthetic = nx.Graph(GRAPH.adjacency()), nx.Graph(GRAPH.adjacency())
    for leaf in range(60, 75):
        original.add_edge(leaf, 0, weight=1)
        synthetic.add_edge(leaf, 1, weight=1)
    agreement = raymotif.evaluate(original, synthetic, communities=3).to_dict()["communities"]
    assert (agreement["matched_share"], agreement["well_connected_share"]) == (60 / 75, 1)


def test_totals_and_degrees_agree_with_networkx():
    graphs = labelled(GRAPH), labelled(random_graph(60, 0.2, 1))
    scores = raymotif.evaluate(*graphs).to_dict()
    first, second = (graph.to_networkx() for graph in graphs)
    for side, graph in {"original": first, "synthetic": second}.items():
        assert scores["edges"][side] == graph.number_of_edges()
        assert scores["triangles"][side] == sum(nx.triangles(graph).values()) / 3
        assert scores["clustering"][side] == pytest.approx(nx.transitivity(graph))
    degree_gaps = [abs(first.degree[vertex] - second.degree[vertex]) for vertex in first]
    assert scores["degrees"]["mean_absolute_error"] == pytest.approx(np.mean(degree_gaps))
    triangle_gaps = [abs(count - nx.triangles(second, v)) for v, count in nx.triangles(first).items()]
    assert scores["cuts"]["single_vertex"]["max_error"] == max(triangle_gaps) / scores["largest_cut"]
    by_vertex = [scores["cuts"]["single_vertex"][key] for key in ("mean_difference", "max_difference")]
    assert by_vertex == pytest.approx([np.mean(triangle_gaps), max(triangle_gaps)])
    assert scores["cuts"]["single_vertex"]["mean_cut"] == pytest.approx(scores["triangles"]["original"] / 20)
    assert abs(scores["communities"]["adjusted_rand_index"]) < 0.15
    assert "communities found in it differ much" in scores["verdict"]


def test_doubled_weights_are_off_by_seven_in_every_family():
    doubled = GRAPH.with_weights(2 * GRAPH.weights)
    scores = raymotif.evaluate(labelled(GRAPH), labelled(doubled)).to_dict()
    assert scores["cut_error"] == pytest.approx(7)
    assert [errors["relative_error"] for errors in scores["cuts"].values()] == pytest.approx([7, 7, 7])


def test_a_good_grade_does_not_hide_that_the_ties_between_communities_are_lost():
    apart = Graph.from_pairs(60, GRAPH.sources, GRAPH.targets, GRAPH.sources % 3 == GRAPH.targets % 3)
    scores = raymotif.evaluate(labelled(GRAPH), labelled(apart)).to_dict()
    assert scores["cut_error"] < 0.2
    assert "ties between communities are off by 100%" in scores["verdict"]


def test_communities_kept_and_degree_error_agree_with_networkx():
    original = nx.ring_of_cliques(8, 6)
    halves = [range(24), range(24, 48)]
    synthetic = nx.disjoint_union(nx.complete_graph(24), nx.complete_graph(24))
    evaluation = raymotif.evaluate(original, synthetic)
    best = nx.community.modularity(original, [range(k, k + 6) for k in range(0, 48, 6)])
    assert evaluation.communities_kept == pytest.approx(nx.community.modularity(original, halves) / best)
    assert evaluation.degree_error == pytest.approx(synthetic.size() / original.size() - 1)
    assert f"{evaluation.communities_kept:.1%}" in evaluation.to_html()


def test_agreement_measures():
    first, second = np.array([0, 0, 0, 1, 1, 1]), np.array([2, 2, 1, 1, 0, 0])
    assert matched_share(first, second) == pytest.approx(4 / 6)
    assert adjusted_rand_index(first, second) == pytest.approx((2 - 1.2) / (4.5 - 1.2))
    expected = nx.community.modularity(nx.Graph(GRAPH.adjacency()), [range(k, 60, 3) for k in range(3)])
    assert modularity(GRAPH.adjacency(), np.arange(60) % 3) == pytest.approx(expected)


@pytest.mark.parametrize("text", ["source,target,weight\n", "source,target\nv00000,v00001\n"])
def test_a_synthetic_graph_without_triangles_scores_one(score, tmp_path, text):
    scores = score(write_edges(GRAPH, tmp_path / "g.csv").read_text(), text)
    assert (scores["cut_error"], scores["grade"]) == (1, "unusable")
    assert scores["cut_error_upper_bound"] == pytest.approx(1)


@pytest.mark.parametrize(("synthetic", "error"), [(TRIANGLE, None), ("source,target\na,d\n", 0)])
def test_an_original_without_triangles_gets_no_grade(score, synthetic, error):
    scores = score(PATH, synthetic)
    assert (scores["cut_error"], scores["grade"]) == (error, "none")
    assert "--motif edge" in scores["verdict"]


def test_missing_and_extra_vertices_are_isolated_in_the_other_graph(score):
    scores = score(TRIANGLE + "c,d\nd,a\n", TRIANGLE + "A,b\nA,c\n")
    assert scores["vertex_count"] == 5
    assert scores["cut_error"] == 0.5
    assert "only the synthetic graph has, such as 'A': 1." in scores["notices"][0]


def test_renamed_vertices_are_pointed_out(score):
    assert "share no vertex" in score(TRIANGLE, "source,target\n0,1\n1,2\n0,2\n")["notices"][0]


def test_escaped_ids_match_their_originals(score):
    assert score(TRIANGLE.replace("\na,", "\n=1,"), TRIANGLE.replace("\na,", "\n'=1,"))["cut_error"] == 0


def test_signed_weights_are_for_the_synthetic_graph_only(command):
    original = random_graph(9, 0.6, 0)
    noisy = with_noise(original, 1, 0)
    files = write_edges(original, "original.csv"), write_edges(noisy, "noisy.csv")
    scores = json.loads(command("evaluate", *files, "--json").out)
    assert scores["cut_error"] == pytest.approx(brute_force.cut_error(original, noisy, "triangle"))
    swapped = command("evaluate", *reversed(files))
    assert swapped.code == 2
    assert "negative" in swapped.err


def test_reading_options_describe_the_original(score):
    weighted = "source,target,weight\na,b,2\nb,c,1\na,c,1\n"
    assert score(TRIANGLE + "b,a\n", weighted, "--count")["cut_error"] == 0
    assert score(weighted, weighted, "--unweighted")["cut_error"] == 1


def test_an_unnamed_third_column_is_read_as_the_original_s_is(score):
    unnamed = "a b 2\nb c 1\na c 1\n"
    assert score(unnamed, unnamed, "--weighted")["cut_error"] == 0
    assert score(unnamed, TRIANGLE, "--weighted")["cut_error"] == 0.5
    assert score(TRIANGLE, unnamed, "--synthetic-weighted")["cut_error"] == 1
    assert "--synthetic-weighted" in score(TRIANGLE, unnamed)["notices"][0]


def test_the_original_s_options_rescue_a_synthetic_graph_that_is_refused(score):
    repeated = "source,target,weight\na,b,1\na,b,2\nb,c,1\na,c,1\n"
    scores = score(repeated, repeated, "--merge", "sum")
    assert scores["cut_error"] == 0
    assert "Synthetic: It was read with the original's options." in scores["notices"]


@pytest.mark.parametrize("size", [1, 3, 7, 19])
@pytest.mark.parametrize("motif", MOTIFS)
def test_odd_graphs_give_finite_and_ordered_figures(size, motif):
    shapes = [random_graph(size, density, size) for density in (0, 0.06, 1)]
    shapes.append(Graph.from_pairs(size, np.zeros(size - 1, int), np.arange(1, size), np.ones(size - 1)))
    for original in shapes:
        for synthetic in (shapes[0], shapes[1], shapes[2].with_weights(-shapes[2].weights)):
            scores = raymotif.evaluate(labelled(original), labelled(synthetic), motif=motif).to_dict()
            json.dumps(scores, allow_nan=False)
            if scores["cut_error"] is not None:
                worst_known = max(errors["max_error"] for errors in scores["cuts"].values())
                assert worst_known - 1e-12 <= scores["cut_error"] <= scores["cut_error_upper_bound"]


def test_the_summary_shows_where_the_cut_error_comes_from(command):
    Path("original.csv").write_text(TRIANGLE + "c,d\nd,a\n")
    Path("synthetic.csv").write_text(TRIANGLE)
    shown = command("evaluate", "original.csv", "synthetic.csv").out
    assert "0.500 (exact)" in shown
    assert "The difference, 1, is 50.0% of the original's largest cut, 2." in shown


def test_every_form_of_the_result_says_that_it_is_not_private(command):
    path = write_edges(GRAPH, "graph.csv")
    assert "not private" in command("evaluate", path, path).out
    as_json = command("evaluate", path, path, "--json")
    assert "not private" in as_json.err
    assert json.loads(as_json.out)["private"] is False
    assert "private=False" in repr(raymotif.evaluate(path, path))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["absent.csv"], "absent.csv"),
        (["blank.csv"], "blank.csv: It is empty"),
        (["huge.csv"], "Scale the weights"),
        (["graph.csv", "--motif", "square"], "no motif 'square'"),
        (["graph.csv", "--communities", 1], "--communities must be"),
        (["graph.csv", "--report", "huge.csv"], "--force"),
        (["huge.csv", "--report", "huge.csv", "--force"], "also an input"),
    ],
)
def test_refusals_name_the_cause_and_lose_nothing(command, arguments, cause):
    Path("graph.csv").write_text(TRIANGLE)
    Path("blank.csv").touch()
    Path("huge.csv").write_text(huge := "source,target,weight\na,b,1e200\n")
    done = command("evaluate", "graph.csv", *arguments)
    assert done.code == 2
    assert cause in done.err
    assert Path("huge.csv").read_text() == huge
