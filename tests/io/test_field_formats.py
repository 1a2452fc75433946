"""GEXF, UCINET's DL, SIF, LGL, adjacency lists, igraph's files and folders of parts."""

import gzip

import networkx as nx
import pyarrow as pa
import pytest
import scipy.io
from pyarrow import parquet

from raymotif.errors import InputError
from tests.io.support import drawn, mock_store, read

PATH = "a-b:2 b-c:3 d"
PLAIN = "a-b b-c d"
LABELS = "labels:\na,b\nc d\n"
DL = "dl n=4 format="


@pytest.mark.parametrize(
    "text",
    [
        f"DL N = 4\n{LABELS}DATA:\n0 2 0 0\n2 0\n3 0\n0 3 0 0\n0 0 0 0\n",
        f"{DL}edgelist1\n{LABELS}data:\n1 2 2\n3 2 3\n1 4 0\n",
        f"{DL}el1\nlabels embedded:\ndata:\na b 2\nb c 3\nd\n",
        f"{DL}lowerhalf diagonal=absent\n{LABELS}data:\n2\n0 3\n0 0 0\n",
        f"{DL}upperhalf\nrow {LABELS}column {LABELS}data:\n0 2 0 0\n0 3 0\n0 0\n0\n",
        f"{DL}fullmatrix labels embedded\ndata:\na b c d\nb 2 0 3 0\na 0 2 0 0\nc 0 3 0 0\nd 0 0 0 0\n",
        "# a\nb 2\n# b\nc 3\n# d\n",
    ],
)
def test_dl_and_lgl_are_told_by_content(saved, text):
    assert drawn(saved(text, "graph")) == PLAIN
    assert drawn(saved(gzip.compress(text.replace("\n", "\r\n").encode()), "graph"), weighted=True) == PATH


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.sif", "b pp a c\nd\n"),
        ("g.sif", "a\tknows well\tb\nb\tknows well\tc\nd\n"),
        ("g.adjlist", "b,a,c\nd,,\n"),
        ("g.txt", "a: b\nb: a c\nd:\n"),
        ("g.txt", "a: b\nb: a, c\nd:\n"),
        ("g.txt", "# a\nb\n# b\nc\n# d\n"),
        ("g.txt", f"{DL}nodelist1\n{LABELS}data:\n2 1 3\n"),
    ],
)
def test_lists_of_neighbours(saved, name, text):
    assert drawn(saved(text, name)) == PLAIN


@pytest.mark.parametrize(("write", "expected"), [(nx.write_gexf, PATH), (nx.write_adjlist, PLAIN)])
def test_files_from_networkx(tmp_path, write, expected):
    graph = nx.Graph([("a", "b", {"weight": 2}), ("b", "c", {"weight": 3})])
    graph.add_node("d")
    write(graph, tmp_path / "graph")
    assert drawn(tmp_path / "graph") == expected


def gexf(edges):
    keys = '<attributes class="edge"><attribute id="0" title="hours">'
    keys += "<default>3</default></attribute></attributes>"
    return f'<gexf><graph>{keys}<nodes><node id="d" label="Di"/></nodes><edges>{edges}</edges></graph></gexf>'


def test_gexf_attributes(saved):
    edge = '<edge source="a" target="b"><attvalues><attvalue for="0" value="2"/>{}</attvalues></edge>'
    path = saved(gexf(edge.format("") + '<edge source="b" target="c"/>'))
    assert drawn(path, weight_column="hours") == PATH
    with pytest.raises(InputError, match="changes over time"):
        read(saved(gexf(edge.format('<attvalue for="0" value="5"/>'))), weight_column="hours")


@pytest.mark.parametrize(
    ("name", "text", "joined_unasked"),
    [
        ("g.sif", "a kin b\nb kin c\nc work d\n", False),
        (
            "g.dl",
            f"dl n=4 nm=2 format=el1\n{LABELS}matrix labels:\nkin work\ndata:\n1 2\n2 3\n!\n3 4\n",
            False,
        ),
        ("g.net", '*Vertices 4\n1 a\n2 b\n3 c\n4 d\n*Arcs :1 "kin"\n1 2\n2 3\n*Arcs :2 "work"\n3 4\n', True),
    ],
)
def test_relations(saved, name, text, joined_unasked):
    path = saved(text, name)
    assert drawn(path, relation="kin") == PLAIN
    assert drawn(path, relation=None if joined_unasked else "*") == "a-b b-c c-d"
    with pytest.raises(
        InputError, match=r"--relation.*'kin', 'work'" if joined_unasked else "'kin', 'work'.*--relation"
    ):
        read(path, relation="love" if joined_unasked else None)


def test_igraph_keeps_its_ids_in_name(saved):
    gml = "".join(f'node [ id {k} name "{name}" ] ' for k, name in enumerate("ab"))
    assert (
        drawn(saved(f'Creator "igraph version 1"\nVersion 1\ngraph [ {gml} edge [ source 1 target 0 ] ]'))
        == "a-b"
    )
    nodes = "".join(f'<node id="n{k}"><data key="v_name">{name}</data></node>' for k, name in enumerate("ab"))
    text = f'<graphml><key id="v_name" for="node" attr.name="name"/><graph>{nodes}'
    text += '<edge source="n0" target="n1"/></graph></graphml>'
    assert drawn(saved(text)) == "a-b"
    assert drawn(saved(text.replace("v_name", "d0"))) == "n0-n1"  # not from igraph: the names stay secret


def test_folders_of_parts(tmp_path, monkeypatch):
    table = pa.table({"src": ["a", "b", "d"], "dst": ["b", "c", "d"], "weight": [2, 3, 1]})
    parquet.write_to_dataset(table, tmp_path / "typed", ["src"], basename_template="part-{i}.parquet")
    (tmp_path / "text").mkdir()
    for k, rows in enumerate(["src,dst,weight\na,b,2", "", "src,dst,weight\nb,c,3\nd,d,1\n"]):
        (tmp_path / f"text/part-0000{k}.csv.gz").write_bytes(gzip.compress(rows.encode()))
    for folder in ("typed", "text"):
        (tmp_path / folder / "_SUCCESS").touch()
        (tmp_path / folder / ".part-00000.crc").write_bytes(b"\0")
        assert drawn(tmp_path / folder) == PATH
    mock_store(monkeypatch, tmp_path)
    assert drawn("store://bucket/text") == PATH
    (tmp_path / "text/part-00003.csv").write_text("weight,src,dst\n1,a,c\n")
    (tmp_path / "typed/nodes.csv").write_text("id\n")
    for folder, fault in (("text", "different headers"), ("typed", "not one of parts")):
        with pytest.raises(InputError, match=fault):
            read(tmp_path / folder)


def test_matlab_and_stata_files_say_how_to_export(tmp_path):
    scipy.io.savemat(tmp_path / "g.mat", {"A": [[0, 1], [1, 0]]})
    with pytest.raises(InputError, match=r"MATLAB.*writetable"):
        read(tmp_path / "g.mat")
    for version in (114, 118):
        pa.table({"a": [1], "b": [2]}).to_pandas().to_stata(tmp_path / "g.dta", version=version)
        with pytest.raises(InputError, match=r"Stata.*export delimited"):
            read(tmp_path / "g.dta")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("g.dl", "dl nr=2 nc=3\ndata:\n1 0 1\n0 1 1\n", "two-mode"),
        ("g.dl", "dl n=2\ndata:\n0 1 1\n", "does not have the cells"),
        ("g.dl", "dl n=2\ndata:\n0 1 1 0 1\n", "does not have the cells"),
        ("g.dl", "dl n=99999999999\ndata:\n", "limit"),
        ("g.dl", f"{DL}el1\ndata:\n1 5\n", "Line 3.*from 1 to 4"),
        ("g.dl", f"{DL}el1\nlabels:\na b\ndata:\n", "4 different labels"),
        ("g.sif", "a b\n", "Line 1.*no second vertex"),
        ("g.lgl", "a b\n", "Line 1"),
        ("g.adjlist", "a 1\nb {}\n", "multiline"),
        ("g.gexf", '<!DOCTYPE g [<!ENTITY a "b">]><gexf/>', "not expanded"),
    ],
)
def test_malformed_files(saved, name, text, message):
    with pytest.raises(InputError, match=message):
        read(saved(text, name))
