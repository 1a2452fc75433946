"""Public attributes on the way in and out. The marked values of other columns must get nowhere."""

import csv
import io
import json
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd
import pytest

from raymotif.errors import InputError
from tests.io.support import mock_store, read

EDGES = "source,target\n1,2\n2,3\n10,3\n"
ROSTER = (
    "pupil_no,diagnosis,Form,note\n3,SECRET1,4B,SECRET2\n10,SECRET3,,\n1,,4A,SECRET4\n2,x,4B,y\n7,x,4A,y\n"
)
FORMS = {"1": "4A", "2": "4B", "3": "4B", "7": "4A", "10": None}
AWKWARD = ["=1+1", '<b a="1">&amp;', "a,b;c", "é\n☃", "-5", "'=x", "# x", "a\rb"]


def by_vertex(graph):
    ids = graph.ids.to_pylist()
    return {item.name: dict(zip(ids, item.column(), strict=True)) for item in graph.attributes}


def typed_graph():
    graph = nx.cycle_graph("abcdef")
    for k, node in enumerate(graph.nodes.values()):
        node.update(ward="AB"[k % 2], dose=[0.5, 1e-7][k % 2], staff=k < 2, diagnosis="SECRET")
        node.update({"year": 2000 + k // 3} if k else {})
    return graph


def test_a_roster_of_any_kind_gives_the_named_column_alone(held, saved):
    reading = read(saved(EDGES, "edges.csv"), vertices=held(ROSTER), attributes="form")
    assert by_vertex(reading.graph) == {"Form": FORMS}
    assert reading.read_as["attributes"] == "'Form' (2 values, 1 missing)"


def test_values_follow_ids_that_are_mended_repeated_or_missing(saved):
    roster = saved("id,form\n1.0,a\n2,b\n,z\n1,a\nNA,z\n3,a\n10,b\n", "roster.csv")
    graph = read(saved(EDGES), vertices=roster, attributes=["form"], missing="NA").graph
    assert by_vertex(graph) == {"form": {"1": "a", "2": "b", "3": "a", "10": "b"}}


def _written(write, name):
    return lambda graph, folder: (write(graph, str(folder / name)), folder / name)[1]


def _as_igraph(graph, _=None):
    return igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")


SOURCES = {
    "networkx": lambda graph, _: graph,
    "igraph": _as_igraph,
    "graphml": _written(nx.write_graphml, "g.graphml"),
    "gml": _written(nx.write_gml, "g.gml"),
    "gexf": _written(nx.write_gexf, "g.gexf"),
    "igraph's graphml": _written(lambda graph, path: _as_igraph(graph).write_graphml(path), "g.graphml"),
}


@pytest.mark.parametrize("source", SOURCES)
def test_a_graph_gives_its_own_attributes_in_their_types(source, tmp_path):
    original = typed_graph()
    given = SOURCES[source](original, tmp_path)
    names = ["year", "ward", "dose", "staff"]
    graph = read(given, attributes=names).graph
    assert by_vertex(graph) == {name: dict(original.nodes(name)) for name in names}
    assert [item.kind for item in graph.attributes] == [int, str, float, int if source == "gml" else bool]
    assert read(given).graph.attributes == ()


def test_defaults_and_changes_over_time(saved):
    nodes = '<node id="a"><data key="k">x</data></node><node id="b"/><node id="c"/>'
    key = '<key id="k" for="node" attr.name="ward"><default>y</default></key>'
    graphml = saved(f'<graphml>{key}<graph>{nodes}<edge source="a" target="b"/></graph></graphml>')
    assert by_vertex(read(graphml, attributes="ward").graph) == {"ward": {"a": "x", "b": "y", "c": "y"}}
    gexf = saved(
        '<gexf><graph><attributes class="node"><attribute id="0" title="ward"/></attributes><nodes>'
        '<node id="a"><attvalues><attvalue for="0" value="x"/><attvalue for="0" value="y"/></attvalues>'
        "</node></nodes></graph></gexf>"
    )
    assert read(gexf).graph.vertex_count == 1
    with pytest.raises(InputError, match="changes over time"):
        read(gexf, attributes="ward")


def test_a_column_of_the_roster_wins_over_the_graph():
    roster = pd.DataFrame({"id": list("abcdef"), "Ward": "C"})
    (ward,) = read(typed_graph(), vertices=roster, attributes="ward").graph.attributes
    assert (ward.name, ward.values) == ("Ward", ("C",))


def test_with_a_list_the_graph_cannot_change_an_attribute():
    graph = typed_graph()
    graph.add_edge("a", "guest")
    graph.nodes["guest"]["year"] = "unknown"
    year = read(graph, vertices=list("abcdef"), attributes="year").graph.attributes[0]
    assert year.values == (2000, 2001, None)
    with pytest.raises(InputError, match="does not declare, such as 'g'"):
        read(graph, vertices=list("abcdefg"), attributes="year")


@pytest.mark.parametrize(
    ("roster", "attributes", "message"),
    [
        (ROSTER, "year", "no column 'year'.*They have: 'pupil_no', 'diagnosis'"),
        (ROSTER, "form,Form", "given twice"),
        (ROSTER, "form,", "must be names of columns"),
        (ROSTER, "pupil_no", "taken to hold the ids"),
        ("id,born\n1,a\n2,b\n3,c\n", "born", "unique to 3 of the 3"),
        ("1\n2\n3\n", "form", "have no attributes. Give --vertices a table"),
        ("id,form,form\n1,a,b\n2,a,b\n", "form", "Several columns"),
        ("id,vertex\n1,a\n2,a\n", "vertex", "name that the ids get"),
        ("id,form\n1,a\n2,a\n1,b\n", "form", "'1' is listed twice"),
        ("id,form\n1,\n2,\n", "form", "No vertex has a value"),
        ("id,name,secret,form\n1,Lee, Ann,S,a\n2,Bo,S,a\n", "form", "Line 2 has more fields"),
        ("id,name,secret,form\n1,Lee, Ann,S,\n2,Bo,S,a\n", "form", "Line 2 has more fields"),
        ("id form secret\n1 a S\n2 S\n3 a S\n", "form", "and something more"),
        ("id,form,secret\n1,a,S\n2,S\n3,a,S\n", "form", "Line 3 has fewer fields"),
    ],
)
def test_refusals(saved, roster, attributes, message):
    with pytest.raises(InputError, match=message):
        read(saved(EDGES), vertices=saved(roster, "roster.csv"), attributes=attributes)


@pytest.mark.parametrize("value", [["a"], {"secret": 1}, Path("secret"), "\ud800"])
def test_a_value_is_one_text_or_number(value):
    graph = typed_graph()
    graph.nodes["a"]["ward"] = value
    with pytest.raises(InputError, match=r"one text or number|not valid Unicode"):
        read(graph, attributes="ward")


@pytest.mark.parametrize(
    ("value_of", "is_taken"),
    [
        (lambda k: k % 400, True),
        (lambda k: {0: "head", 1: "nurse"}.get(k), True),
        (lambda k: max(k, 5), False),
        (lambda k: k if k % 2 else None, False),
    ],
)
def test_hundreds_of_values_are_taken_but_not_one_for_each_vertex(value_of, is_taken):
    roster = pd.DataFrame({"id": range(600), "a": map(value_of, range(600))})
    if is_taken:
        assert by_vertex(read([(0, 1)], vertices=roster, attributes="a").graph)["a"]["1"] == value_of(1)
    else:
        with pytest.raises(InputError, match="identifies them"):
            read([(0, 1)], vertices=roster, attributes="a")


@pytest.mark.parametrize(("name", "load"), [("o.graphml", nx.read_graphml), ("o.gml", nx.read_gml)])
@pytest.mark.filterwarnings("ignore:One or more unknown entities")
def test_formats_with_room_hold_the_attributes(tmp_path, name, load):
    original = nx.path_graph(list("abcdefghijklmnop"))
    for k, node in enumerate(original.nodes.values()):
        node.update(text=AWKWARD[k % 8], big=2**40 * (k % 2), dose=[0.5, 1e-7][k % 2], staff=k < 2)
        node.update({"year": 2000 + k // 3} if k else {})
    graph = read(original, attributes="text,big,dose,staff,year").graph
    graph.write(tmp_path / name)
    assert [path.name for path in tmp_path.iterdir()] == [name]
    assert dict(load(tmp_path / name).nodes.data()) == dict(original.nodes.data())
    assert by_vertex(read(tmp_path / name, attributes="text,big,dose,staff,year").graph) == by_vertex(graph)
    loaded = igraph.read(str(tmp_path / name))
    assert loaded.vs["year"][1:4] == [2000, 2000, 2001]


@pytest.mark.parametrize("name", ["o.csv", "o.tsv", "o.parquet", "o.mtx"])
def test_other_formats_get_a_table_whose_values_stay_text(tmp_path, name):
    ids = ["@a", *"bcdefghijklmnopq"]
    roster = pd.DataFrame({"id": ids, "=h": [*AWKWARD, *AWKWARD, None], "secret": "SECRET"})
    read([("b", "c")], vertices=roster, attributes=["=h"]).graph.write(tmp_path / name)
    text = (tmp_path / f"{name}.vertices.csv").read_bytes().decode()
    header, *rows = csv.reader(io.StringIO(text, newline=""))
    shown = ["'=1+1", *AWKWARD[1:5], "''=x", *AWKWARD[6:]]
    assert header == ["vertex", "'=h"]
    assert rows == [list(row) for row in zip(["'@a", *ids[1:]], [*shown, *shown, ""], strict=True)]


def test_an_escaped_table_reads_back_as_its_receipt_says(tmp_path):
    roster = pd.DataFrame({"id": ["@a", "b", "c"], "=h": ["=x", "=x", "y"]})
    graph = read([("@a", "b")], vertices=roster, attributes=["=h"]).graph
    graph.write(output := tmp_path / "o.parquet")
    Path(f"{output}.receipt.json").write_text(json.dumps({"vertex_table_escaped": True}))
    again = read(output, vertices=f"{output}.vertices.csv", attributes=["=h"]).graph
    assert (again.edge_count, by_vertex(again)) == (1, by_vertex(graph))


@pytest.mark.parametrize(
    ("name", "heading", "value", "message"),
    [
        ("o.gml", "year group", "a", "attribute named 'year group'. Write .graphml"),
        ("o.gml", "Label", "a", "attribute named 'Label'"),
        ("o.graphml", "a", "\x01", "control character in the value"),
        ("o.parquet", "a", "\0", r"o\.parquet\.vertices\.csv.*control character"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_with_nothing_written(tmp_path, name, heading, value, message):
    graph = read([(0, 1)], vertices=pd.DataFrame({"id": [0, 1], heading: value}), attributes=[heading]).graph
    with pytest.raises(InputError, match=message):
        graph.write(tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("on_a_store", [False, True])
def test_no_table_outlives_its_graph(tmp_path, monkeypatch, on_a_store):
    output, table = tmp_path / "o.csv", tmp_path / "o.csv.vertices.csv"
    if on_a_store:
        mock_store(monkeypatch, tmp_path)
    place = "s3://bucket/o.csv" if on_a_store else output
    read(typed_graph(), attributes="ward").graph.write(place)
    read(typed_graph(), attributes="year").graph.write(place, force=True)
    assert table.read_text().startswith("vertex,year\na,\nb,2000\n")
    output.unlink()
    with pytest.raises(InputError, match=r"o\.csv\.vertices\.csv already exists"):
        read(typed_graph()).graph.write(place)
    read(typed_graph()).graph.write(place, force=True)
    assert list(tmp_path.iterdir()) == [output]


def test_other_libraries_get_the_attributes():
    original = nx.relabel_nodes(typed_graph(), dict(zip("abcdef", [10, 9, 2, 1, 0, 30], strict=True)))
    nx.set_edge_attributes(original, {edge: sum(edge) + 0.5 for edge in original.edges}, "weight")
    graph = read(original, attributes="year,ward").graph
    public = {v: {k: node[k] for k in ("year", "ward") if k in node} for v, node in original.nodes.items()}
    assert dict(graph.to_networkx().nodes.data()) == public

    converted = graph.to_igraph()
    assert converted.vs["name"] == [0, 1, 2, 9, 10, 30]
    assert sorted(converted.vs.attributes()) == ["name", "ward", "year"]
    assert converted.vs["year"] == [public[vertex].get("year") for vertex in converted.vs["name"]]
    assert [sum(converted.vs[edge.tuple]["name"]) + 0.5 for edge in converted.es] == converted.es["weight"]
    assert read(converted, attributes="year,ward").graph.has_vertices_of(graph)

    frame = graph.to_pandas()
    assert " ".join(frame) == "source target weight source_year target_year source_ward target_ward"
    assert (frame.source + frame.target + 0.5).equals(frame.weight) and len(frame) == 6
    assert frame.target_ward.tolist() == [public[vertex]["ward"] for vertex in frame.target]
    assert str(frame.source_year.dtype) == "Int64"
    assert read(frame).graph.to_arrow() == graph.to_arrow()
    assert graph.vertex_table().to_pylist()[2] == {"vertex": 10, "year": None, "ward": "A"}
