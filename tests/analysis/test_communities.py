import csv
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import raymotif
from raymotif.analysis import spectral
from raymotif.analysis.agreement import matched_share
from raymotif.analysis.vertex_sets import read_labels
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, read_graph
from raymotif.motifs import MOTIFS, TRIANGLE
from raymotif.sdp.motif_forms import motif_form, row_sums
from tests.analysis import brute_force
from tests.analysis.brute_force import labelled, with_noise
from tests.support import SHARED, community_graph, needs_shared, random_graph, write_edges


def from_networkx(graph):
    matrix = nx.to_numpy_array(graph, nodelist=sorted(graph))
    return Graph.from_pair_weights(len(matrix), matrix[np.triu_indices(len(matrix), 1)])


def labels_of(graph, count, **options):
    return np.array(list(raymotif.communities(labelled(graph), count, **options).labels.values()))


@pytest.mark.parametrize("motif", MOTIFS)
@pytest.mark.parametrize(("size", "groups"), [(60, 2), (100, 5), (600, 2), (600, 4)])
def test_planted_groups_are_recovered(size, groups, motif):
    graph, planted = community_graph(size, groups), np.arange(size) % groups
    # By chance, a vertex may have about as many neighbours in another group as in its own.
    neighbours, own = graph.adjacency() @ np.eye(groups)[planted], np.eye(groups, dtype=bool)[planted]
    clear = neighbours[own] >= 2 * np.where(own, 0, neighbours).max(axis=1)
    assert clear.mean() > 0.9
    assert matched_share(labels_of(graph, groups, motif=motif)[clear], planted[clear]) == 1


def test_triangles_see_groups_that_edges_miss():
    # Two groups, each of disjoint triangles laid over one another, joined by many edges in no triangle.
    rng, graph = np.random.default_rng(0), nx.empty_graph(400)
    for _ in range(400):
        nx.add_cycle(graph, 2 * rng.choice(200, 3, replace=False) + rng.integers(2))
    for first, second in 2 * rng.integers(200, size=(4000, 2)) + [0, 1]:
        if not set(graph[first]) & set(graph[second]):
            graph.add_edge(first, second)
    shares = {
        motif: matched_share(labels_of(from_networkx(graph), 2, motif=motif), np.arange(400) % 2)
        for motif in ("triangle", "edge")
    }
    assert shares["triangle"] > 0.9 > 0.7 > shares["edge"]


@pytest.mark.parametrize("motif", MOTIFS)
@pytest.mark.parametrize("seed", range(3))
def test_the_sweep_takes_the_prefix_of_least_conductance(motif, seed):
    graph, order = random_graph(12, 0.7, seed, weighted=True), np.random.default_rng(seed).permutation(12)
    prefixes = np.argsort(order) < np.arange(1, 12)[:, None]
    volumes = brute_force.cuts(graph, motif, np.eye(12, dtype=bool))
    conductance = brute_force.cuts(graph, motif, prefixes) / np.minimum(
        prefixes @ volumes, ~prefixes @ volumes
    )
    form = motif_form(graph, MOTIFS[motif])
    assert np.array_equal(spectral._sweep(form, row_sums(form), order) == 0, prefixes[conductance.argmin()])


def test_a_tiny_island_does_not_take_a_community_and_every_vertex_gets_one():
    graph = nx.Graph(community_graph(200, 2).adjacency())
    nx.add_cycle(graph, [200, 201, 202])
    nx.add_path(graph, [1, 203, 204])
    found = spectral.cluster(from_networkx(graph), 2, TRIANGLE)
    assert matched_share(found.labels[:200], np.arange(200) % 2) == 1
    assert found.labels[204] == found.labels[1]
    assert (found.by_edges, found.unreached) == (2, 3)


def test_a_graph_without_triangles_is_split_by_its_edges():
    found = raymotif.communities(labelled(from_networkx(nx.path_graph(20))), 2)
    assert list(found.labels.values()) == [0] * 10 + [1] * 10
    assert found.motif == "edge"
    assert "edges were used instead" in found.notices[0]


def test_a_signed_release_can_be_split():
    found = raymotif.communities(labelled(with_noise(community_graph(90, 3), 0.3, 0)), 3)
    assert matched_share(np.array(list(found.labels.values())), np.arange(90) % 3) > 0.95
    assert "negative" in found.notices[0]


@needs_shared
def test_a_release_of_the_political_blogs_shows_their_leaning():
    path = SHARED / "graphs" / "polblogs.csv"
    release = raymotif.release(path, 2, ray="off", repetitions=1, steps=4, insecure_seed=0)
    found, graph = raymotif.communities(release.graph, 2).labels, read_graph(path).graph
    leaning = read_labels(path.with_suffix(".labels.csv"))
    pairs = [(int(leaning[v]), found[v]) for v in np.array(graph.vertices())[graph.degrees() >= 20]]
    assert matched_share(*np.array(pairs).T) >= 0.9


@pytest.mark.parametrize("motif", MOTIFS.values(), ids=MOTIFS)
@pytest.mark.parametrize("count", [2, 3, 7])
def test_symmetric_graphs_get_labels_by_falling_size(motif, count):
    triangles = nx.disjoint_union_all([nx.complete_graph(3)] * 180)
    for shape in (nx.complete_graph(30), nx.star_graph(520), nx.cycle_graph(520), triangles):
        sizes = np.bincount(spectral.cluster(from_networkx(shape), count, motif).labels)
        assert 2 <= len(sizes) <= count
        assert list(sizes) == sorted(sizes, reverse=True)


def test_the_file_keeps_ids_as_text_and_cut_reads_it_back(command):
    ids = sorted(["=1+1", 'a "b", c', "007", *(f"v{vertex}" for vertex in range(57))])
    LabelledGraph(community_graph(), ids).write("graph.csv", escape=False)
    assert command("communities", "graph.csv", "--count", 3, "--output", "labels.csv").code == 0
    header, *rows = csv.reader(Path("labels.csv").read_text().splitlines())
    assert header == ["vertex", "label"]
    assert rows == [[name.replace("=", "'="), str(place % 3)] for place, name in enumerate(ids)]
    assert [one.size for one in raymotif.cut("graph.csv", labels="labels.csv").sets] == [20, 20, 20]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--count", 1, "--output", "new.csv"], "at least 2"),
        (["--count", 61, "--output", "new.csv"], "only 60 vertices"),
        (["--count", 2, "--output", "new.gml"], "must end in .csv"),
        (["--count", 2, "--output", "old.csv"], "--force"),
        (["--count", 2, "--output", "graph.csv", "--force"], "also an input"),
    ],
)
def test_refusals_name_the_cause_and_write_nothing(command, arguments, cause):
    write_edges(community_graph(), "graph.csv")
    Path("old.csv").write_text("kept")
    before = {path: path.read_text() for path in Path().iterdir()}
    done = command("communities", "graph.csv", *arguments)
    assert done.code == 2
    assert cause in done.err
    assert {path: path.read_text() for path in Path().iterdir()} == before
