"""The formats other than delimited text, as other programs write them."""

import gzip
import zipfile

import networkx as nx
import pyarrow as pa
import pytest
import scipy.io
import scipy.sparse as sp
from pyarrow import feather, parquet

from raymotif.errors import InputError
from tests.io.support import edges_of, read, workbook

EDGES = {("a b", "zoë"): 2.5, ("c", "zoë"): 1}
TABLE = pa.table({"Source": ["a b", "c"], "Target": ["zoë", "zoë"], "Weight": [2.5, 1]})
MTX = "%%MatrixMarket matrix coordinate "


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_pajek])
def test_files_from_networkx_are_told_by_content(tmp_path, saved, write):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((*pair, weight) for pair, weight in EDGES.items())
    graph.add_node("alone")
    write(graph, tmp_path / "graph")
    text = (tmp_path / "graph").read_text("utf-8").replace("\n", "\r\n")
    for content in (text, text.encode("utf-16"), gzip.compress(text.encode("utf-8-sig"))):
        found = read(saved(content, "other"), weighted=True).graph
        assert (edges_of(found), found.vertex_count) == (EDGES, 4)


@pytest.mark.parametrize("write", [parquet.write_table, feather.write_feather])
def test_columnar_files(tmp_path, saved, write):
    write(TABLE, tmp_path / "graph")
    assert edges_of(read(tmp_path / "graph").graph) == EDGES
    with pytest.raises(InputError, match="not a whole"):
        read(saved((tmp_path / "graph").read_bytes()[:-20]))


@pytest.mark.parametrize("form", [sp.coo_array, lambda matrix: sp.coo_array(matrix).toarray()])
@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
def test_matrix_market_from_scipy(tmp_path, form, symmetry):
    scipy.io.mmwrite(tmp_path / "m.mtx", form([[0, 0, 2.5], [0, 0, 0], [2.5, 0, 0]]), symmetry=symmetry)
    graph = read(tmp_path / "m.mtx").graph
    assert (edges_of(graph), graph.vertex_count) == ({("1", "3"): 2.5}, 3)


def test_a_symmetric_entry_counts_once(saved):
    assert read(saved(MTX + "real symmetric\n2 2 1\n2 1 3\n"), merge="sum").graph.weights == [3]


@pytest.mark.parametrize(
    "links", ['*Edges\n1 2\n*Arcs :2 "x"\n3 1 1 c Blue', "*arcslist\n1 2 3", "*Matrix\n0 1 1\n0 0 0\n0 0 0"]
)
def test_pajek_sections(saved, links):
    text = f"% note\n*Network n\n*Vertices 3\n{links}\n*Partition p\n*Vertices 3\n1\n1\n2\n"
    assert edges_of(read(saved(text)).graph) == {("1", "2"): 1, ("1", "3"): 1}


def test_gml_with_repeated_labels_and_edges(saved):
    nodes = 'node [ id 4 label "x" graphics [ id 9 ] ] node [ id 5 label "x" ]'
    text = f'Creator "me"\ngraph [ {nodes} {"edge [ source 4 target 5 value 2 ] " * 2}]'
    reading = read(saved(text), merge="sum")
    assert edges_of(reading.graph) == {("4", "5"): 4}
    assert "labels" in reading.notices[0]


def test_declared_encodings_and_defaults(saved):
    text = """<?xml version="1.0" encoding="ISO-8859-1"?><graphml>
    <key id="d0" for="edge" attr.name="Weight"><default>3</default></key>
    <graph><node id="é"/><edge source="é" target="b"/></graph></graphml>"""
    assert edges_of(read(saved(text.encode("latin-1"))).graph) == {("b", "é"): 3}
    gml = 'graph [ node [ id 1 label "é R&D &amp; &#955;" ] ]'.encode("latin-1")
    assert read(saved(gml, "g.gml")).graph.vertices() == ["é R&D & λ"]


def test_workbooks(tmp_path):
    rows = [["Loans"], [], ["From", "To", "Weight"], [7, "007", 1.234], [], ["#x", 7.0, "2"]]
    path = workbook(tmp_path / "one.xlsx", loans=rows)
    assert edges_of(read(path).graph) == {("007", "7"): 1.234, ("#x", "7"): 2}
    path = workbook(tmp_path / "two.xlsx", loans=rows, grid=[[None, "a", "b"], ["a", 0, 1], ["b", 1, 0]])
    assert "only the sheet 'loans'" in read(path).notices[0]
    with pytest.raises(InputError, match="--sheet"):
        read(workbook(tmp_path / "both.xlsx", loans=rows, gifts=rows))
    assert edges_of(read(path, sheet="grid").graph) == {("a", "b"): 1}
    with pytest.raises(InputError, match="#N/A"):
        read(workbook(tmp_path / "bad.xlsx", loans=[*rows, ["a", "#N/A", 1]]))
    with pytest.raises(InputError, match="missing at line 7"):
        read(workbook(tmp_path / "bad.xlsx", loans=[*rows, ["a", None, 1]]))


def test_a_zip_must_hold_one_file(tmp_path):
    with zipfile.ZipFile(tmp_path / "g.zip", "w") as archive:
        archive.writestr("g.csv", "a,b\n")
    assert read(tmp_path / "g.zip").graph.edge_count == 1
    with zipfile.ZipFile(tmp_path / "g.zip", "a") as archive:
        archive.writestr("h.csv", "a,c\n")
    with pytest.raises(InputError, match="2 files"):
        read(tmp_path / "g.zip")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (MTX + "pattern general\n3 3 2\n1 2\n", "declares 2 entries but holds 1"),
        (MTX + "pattern general\n3 3 1\n0 2\n", "'0' at line 3"),
        (MTX + "pattern general\n3 4 1\n1 2\n", "square"),
        (MTX + "real general\n3 3 1\n1 2\n", "Line 3 has 2 fields"),
        (MTX + "complex general\n3 3 0\n", "complex"),
        ("*Vertices 2\n*Edges\n1 3\n", "Line 3.*from 1 to 2"),
        ("*Vertices\n", "Line 1.*number"),
        ("*Vertices 2\n*Matrix\n0 1\n", "each pair"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "line 3.*not declared"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "twice"),
        ("graph [\nnode [ id 1 ]", "never closes"),
        ("graph [\nnode [ id ] ]", "Line 2 is not valid GML"),
        ("<graphml><graph>\n<node id='a'></graph>", "Line 2 is not valid XML"),
        ("<graphml><graph><edge source='a'/></graph></graphml>", "no target"),
        ("<graphml><graph/><graph/></graphml>", "second graph"),
        ("<?xml version='1.0'?><svg/>", "not GraphML"),
    ],
)
def test_malformed_files(saved, content, message):
    with pytest.raises(InputError, match=message):
        read(saved(content))
