import json
from pathlib import Path

import networkx as nx
import numpy as np
import pyarrow as pa
import pytest

import raymotif
from raymotif.errors import InputError
from tests.analysis import brute_force
from tests.analysis.brute_force import labelled, with_noise
from tests.support import random_graph

# Two triangles that share the vertex c.
BOW_TIE = "source,target\na,b\nb,c\na,c\nc,d\nd,e\nc,e\n"


@pytest.mark.parametrize("motif", ["triangle", "wedge", "edge", "4-clique"])
@pytest.mark.parametrize(
    "graph",
    [random_graph(11, 0.7, 0), random_graph(11, 0.7, 1, True), with_noise(random_graph(9, 0.7, 2), 0.4, 2)],
    ids=["unweighted", "weighted", "signed"],
)
def test_cuts_and_conductance_equal_brute_force(graph, motif):
    ids, instances = np.array(labelled(graph).vertices()), list(brute_force.instances(graph, motif))
    masks = np.array([np.random.default_rng(k).permutation(len(ids)) < k for k in range(1, len(ids))])
    found = raymotif.cut(labelled(graph), {k: ids[mask] for k, mask in enumerate(masks)}, motif=motif)
    for one, mask, cut in zip(found.sets, masks, brute_force.cuts(graph, motif, masks), strict=True):
        volumes = [sum(weight * side[group].sum() for group, weight in instances) for side in (mask, ~mask)]
        assert (one.size, one.cut, one.volume) == pytest.approx((mask.sum(), cut, volumes[0]))
        assert one.conductance == (pytest.approx(cut / min(volumes)) if min(volumes) > 0 else None)


def test_the_command_measures_sets_and_labels(command):
    Path("graph.csv").write_text(BOW_TIE)
    Path("left.txt").write_text("a\nb\nstranger\n")
    Path("labels.csv").write_text("vertex,label\na,10\nb,10\nc,10\nd,9\ne,9\n")
    arguments = ["cut", "graph.csv", "--set", "left.txt", "--labels", "labels.csv"]
    assert json.loads(command(*arguments, "--json").out)["sets"] == [
        {"name": "left.txt", "size": 2, "cut": 1, "volume": 2, "conductance": 0.5},
        {"name": "label 9", "size": 2, "cut": 1, "volume": 2, "conductance": 0.5},
        {"name": "label 10", "size": 3, "cut": 1, "volume": 4, "conductance": 0.5},
    ]
    done = command(*arguments)
    assert done.out.splitlines()[1].split() == ["left.txt", "2", "1", "2", "0.5"]
    assert "'stranger'" in done.err


def test_the_whole_graph_has_no_conductance():
    graph = labelled(random_graph(6, 1, 0))
    (whole,) = raymotif.cut(graph, graph.vertices()).sets
    assert (whole.cut, whole.conductance) == (0, None)


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        ("", [], "Give --set"),
        ("", ["--set", "file"], "file"),
        ("x\ny\n", ["--set", "file"], "No id of file is in the graph"),
        ("a\n", ["--set", "file", "--motif", "5-clique"], "4-clique"),
        ("a,0\nb,1\n", ["--labels", "file"], "line 2 has no vertex or no label"),
        ("vertex,label\na,0\na,1\n", ["--labels", "file"], "line 3 gives 'a' a second label"),
    ],
)
def test_refusals_name_the_cause(command, text, arguments, cause):
    Path("graph.csv").write_text(BOW_TIE)
    Path("file").write_text(text)
    done = command("cut", "graph.csv", *arguments)
    assert done.code == 2
    assert cause in done.err


def names_and_sizes(*arguments, **options):
    return [(one.name, one.size) for one in raymotif.cut(*arguments, **options).sets]


@pytest.mark.parametrize(
    ("attributes", "sets"),
    [
        ("form", [("form 7", 2), ("form 8", 2)]),
        ("form,sex", [("form 7", 2), ("form 8", 2), ("sex f", 3), ("sex m", 2)]),
    ],
)
def test_the_table_of_a_release_serves_as_labels(tmp_path, attributes, sets):
    roster = pa.table({"id": [*"abcde"], "form": ["7", "7", "8", "8", None], "sex": [*"fmfmf"]})
    graph = raymotif.inspect([*map(tuple, ["ab", "bc", "de"])], vertices=roster, attributes=attributes).graph
    graph.write(output := tmp_path / "out.csv")
    assert names_and_sizes(output, labels=f"{output}.vertices.csv") == sets


def test_no_column_of_another_table_becomes_labels_unasked(tmp_path):
    (tmp_path / "roster.csv").write_text("vertex,form,diagnosis\na,7,flu\nb,8,flu\n")
    with pytest.raises(InputError, match="columns vertex and label"):
        raymotif.cut([("a", "b")], labels=tmp_path / "roster.csv")


@pytest.mark.parametrize("more", [[], [((1, 2), 4)]], ids=["plain", "a tuple is a vertex"])
def test_the_graph_has_no_say_in_whether_tuples_are_sets(more):
    graph, sets = nx.Graph([(1, 2), (2, 3), (3, 4), *more]), [(1, 2), (3, 4)]
    assert names_and_sizes(graph, sets) == [("set 1", 2), ("set 2", 2)]
    assert len(raymotif.query(graph, sets, epsilon=1, motif="edge").sets) == 2


def test_ids_that_are_tuples_make_one_set_as_advised():
    grid, ids = nx.grid_2d_graph(2, 3), [(0, 0), (0, 1), (1, 1)]
    with pytest.raises(InputError, match=r"as \[ids\]"):
        raymotif.query(grid, ids, epsilon=1)
    assert len(raymotif.query(grid, [ids], epsilon=1).sets) == 1
    assert names_and_sizes(grid, ids) == [("the set", 3)]
    assert names_and_sizes(grid, [ids]) == [("set 1", 3)]
    assert names_and_sizes(grid, set(ids)) == [("the set", 3)]


def test_the_ids_of_a_set_are_spelt_as_those_of_a_graph():
    assert names_and_sizes([(1.0, 2.0), (2.0, 3.0)], [1.0, 2.0]) == [("the set", 2)]
