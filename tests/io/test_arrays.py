"""NumPy arrays, lists of pairs and igraph's graphs."""

import subprocess
import sys

import igraph
import networkx as nx
import numpy as np
import pytest

from raymotif.errors import InputError
from tests.io.support import drawn, read

PATH = nx.to_numpy_array(nx.path_graph(4))
WEIGHTED = {"weighted": True}


def named(graph, **columns):
    for name, values in columns.items():
        (graph.vs if name == "name" else graph.es)[name] = values
    return graph


@pytest.mark.parametrize(
    ("source", "options", "expected"),
    [
        (PATH, {}, "0-1 1-2 2-3"),
        (PATH.astype(bool), {}, "0-1 1-2 2-3"),
        (PATH.astype(np.float16), {}, "0-1 1-2 2-3"),
        (np.triu(PATH * 2.5), WEIGHTED, "0-1:2.5 1-2:2.5 2-3:2.5"),
        (PATH[:3, :3], {}, "0-1 1-2"),
        (PATH.tolist(), {}, "0-1 1-2 2-3"),
        (PATH[:3, :3].tolist(), {}, "0-1 1-2"),
        (np.array([[5, 6], [6, 7], [9, 9]]), {}, "5-6 6-7 9"),
        (np.array([[5, 6, 0.5], [6, 7, 2]]), WEIGHTED, "5-6:0.5 6-7:2"),
        (np.array([[0, 1], [1, 2]]), {"format": "edges"}, "0-1 1-2"),
        (np.array([[0, 1], [1, 2]]), {"format": "matrix"}, "0-1"),
        (np.array([["a", "b"], ["b", "c"]]), {}, "a-b b-c"),
        (np.array([(1, 2, 3.0)], [("to", int), ("from", int), ("weight", float)]), {}, "1-2:3"),
        ([(0, 1), (1, 2)], {}, "0-1 1-2"),
        ([(2**70, -1), (2**63, -1)], {}, f"-1-{2**70} -1-{2**63}"),
        ([(0, 1), (1, 0)], {}, "0-1"),
        ([[0, 1], [1, 2], [2, 0]], {}, "0-1 0-2 1-2"),
        ([(k, k + 1) for k in range(9)], {}, " ".join(f"{k}-{k + 1}" for k in range(9))),
        ({frozenset("ab"), frozenset("bc")}, {}, "a-b b-c"),
        (zip("ab", "bc", strict=True), {}, "a-b b-c"),
        ([("1.0", "1"), ("a;b", "a")], {}, "1-1.0 a-a;b"),
        ([(0, 1, 2), (1, 2, 0.5), (2, 3, 1)], WEIGHTED, "0-1:2 1-2:0.5 2-3:1"),
        ([(0, 1, 2), (1, 2, 0.5)], {}, "0-1 1-2"),
        ([["source", "target", "weight"], ["a", "b", "2"]], {}, "a-b:2"),
        ([(1, 2), (1, 2), (2, "guest")], {"count": True, "vertices": [1, 2, 3]}, "1-2:2 3"),
        ([], {"vertices": [1, 2]}, "1 2"),
        (nx.path_graph(3).edges, {}, "0-1 1-2"),
        (nx.Graph([(0, 1, {"weight": 2})]).edges(data=True), {}, "0-1:2"),
        (igraph.Graph(4, [(0, 1), (1, 0), (2, 1)], directed=True), {}, "0-1 1-2 3"),
        (igraph.Graph(2), {}, "0 1"),
        (named(igraph.Graph([(0, 1), (1, 2)]), name=list("cab"), weight=[2, 3]), {}, "a-b:3 a-c:2"),
        (
            named(igraph.Graph([(0, 1), (1, 2)]), name=list("aab"), n=[2, 3]),
            {"weight_column": "n"},
            "0-1:2 1-2:3",
        ),
    ],
)
def test_it_is_read(source, options, expected):
    assert drawn(source, **options) == expected


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.array([[0, 1], [1, 2]]), "format='matrix' or format='edges'"),
        (np.array([[0, 1, 5], [1, 2, 5], [2, 3, 1]]), "matrix of 3 vertices, or 3 edges"),
        ([(0, 1, 1), (1, 0, 1), (1, 1, 0)], "matrix of 3 vertices, or 3 edges"),
        ([[0, 5], [5, 0]], "matrix of 2 vertices, or 2 edges"),
        (np.zeros((2, 7)), r"shape \(2, 7\)"),
        (np.zeros(4), r"shape \(4,\)"),
        (PATH * 1j, "complex"),
        (np.where(PATH, np.nan, 0), "not a finite number"),
        (np.ma.masked_equal(PATH, 1), "masked"),
        ([1, 2], "Row 1 is '1', which is not an edge"),
        (["ab", "bc"], "not an edge"),
        ([(1, 2), (2, 3, 4)], "Row 2 has 3 items"),
        ([(1, [2]), (2, [3])], "lists or records"),
        ([(1, None), (2, 3)], "row 1"),
        ([(1, "1"), (2, 3)], "both written"),
        ([("\ud800", "a")], "not valid Unicode"),
        ([], "empty"),
        ({1: [2]}, "type dict cannot be read"),
    ],
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        read(source)


def test_ids_come_back_as_they_were_given():
    pairs = [((0, 0), (0, 1)), ((0, 1), "x")]
    graph = read(pairs).graph
    assert nx.utils.graphs_equal(graph.to_networkx(), nx.Graph(pairs))
    assert list(zip(graph.to_pandas().source, graph.to_pandas().target, strict=True)) == pairs
    matrix = nx.to_numpy_array(nx.path_graph(12))
    assert read(matrix).graph.to_igraph().get_adjacency().data == matrix.tolist()


def test_igraph_and_pandas_are_optional():
    script = """
import sys
class Absent:
    def find_spec(self, name, *_):
        if name in ("igraph", "pandas"):
            raise ModuleNotFoundError(name, name=name)
sys.meta_path.insert(0, Absent())
from raymotif.io import read_graph
graph = read_graph([(1, 2)]).graph
for convert in graph.to_igraph, graph.to_pandas:
    try:
        convert()
    except ImportError as error:
        print(error)
"""
    shown = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout
    assert "pip install igraph" in shown and "pip install pandas" in shown
