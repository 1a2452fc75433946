"""What is written reads back equal, and no id becomes a formula."""

import csv
import json

import networkx as nx
import numpy as np
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, check_output, needs_escape, read_graph
from tests.io.support import edges_of, read

AWKWARD = [
    "source",
    "target",
    "weight",
    "007",
    "7",
    "-1",
    "=1+1",
    "'=x",
    "#a",
    "%b",
    "NA",
    "&amp;",
    "{}",
    "1,5",
]
IDS = st.sampled_from(AWKWARD) | st.text(
    " \t\r\n,;|\"'#=-<&\\[]a1é\xa0\ufeff\u2028😀", min_size=1, max_size=4
)
WEIGHTS = st.floats(allow_nan=False, allow_infinity=False).filter(bool) | st.sampled_from([1.0, 1.234])


@st.composite
def graphs(draw):
    ids = sorted(draw(st.sets(IDS, min_size=2, max_size=6)))
    pairs = [(s, t) for t in range(len(ids)) for s in range(t)]
    chosen = np.array(draw(st.lists(st.sampled_from(pairs), min_size=1, unique=True)))
    weights = draw(st.none() | st.lists(WEIGHTS, min_size=len(chosen), max_size=len(chosen)))
    return LabelledGraph(Graph.from_pairs(len(ids), *chosen.T, weights), ids)


def star(*ids):
    leaves = np.arange(1, len(ids))
    return LabelledGraph(Graph.from_pairs(len(ids), 0 * leaves, leaves, leaves / 2), sorted(ids))


@pytest.mark.parametrize("extension", ["csv", "tsv", "parquet", "graphml", "gml", "mtx"])
@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(graph=graphs(), escape=st.booleans())
def test_round_trip(tmp_path_factory, extension, graph, escape):
    path = tmp_path_factory.getbasetemp() / f"round.{extension}"
    graph.write(path, force=True, escape=escape)
    receipt = {"ids_escaped": escape and needs_escape(path, graph.ids)}
    path.with_name(f"{path.name}.receipt.json").write_text(json.dumps(receipt))
    back = read_graph(path, signed=True).graph
    assert edges_of(back) == edges_of(graph)
    if extension not in ("csv", "tsv"):
        assert back.vertices() == graph.vertices()
    if extension in ("graphml", "gml", "mtx"):
        assert back.weighted == graph.weighted


def test_other_tools_read_the_output(tmp_path):
    graph = star("a & b", 'c "d"', "é")
    for name, load in (("g.gml", nx.read_gml), ("g.graphml", nx.read_graphml)):
        graph.write(tmp_path / name)
        assert nx.utils.edges_equal(
            load(tmp_path / name).edges(data=True), graph.to_networkx().edges(data=True)
        )
    graph.write(tmp_path / "g.mtx")
    assert (scipy.io.mmread(tmp_path / "g.mtx").toarray() == graph.adjacency().toarray()).all()


def test_formulas_are_escaped_and_only_a_receipt_undoes_it(tmp_path):
    graph, path = star("'+a", "-1.5", "=1+1", "@b"), tmp_path / "g.csv"
    graph.write(path)
    written = {cell for row in list(csv.reader(path.read_text().splitlines()))[1:] for cell in row[:2]}
    assert written == {"''+a", "-1.5", "'=1+1", "'@b"}
    assert set(read(path).graph.vertices()) == written
    (tmp_path / "g.csv.receipt.json").write_text('{"ids_escaped": true}')
    assert read(path).graph.vertices() == graph.vertices()
    (tmp_path / "g.csv.receipt.json").write_text("{")
    with pytest.raises(InputError, match="receipt"):
        read(path)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("g.txt", "which format"),
        ("no/g.csv", "does not exist"),
        ("mine.csv", "--force"),
        ("g.graphml", "control"),
    ],
)
def test_an_output_that_would_fail_is_refused_first(tmp_path, saved, name, message):
    mine = saved("mine", "mine.csv")
    with pytest.raises(InputError, match=message):
        check_output(tmp_path / name, star("a", "b\x01").ids)
    assert list(tmp_path.iterdir()) == [mine]
    assert mine.read_text() == "mine"
