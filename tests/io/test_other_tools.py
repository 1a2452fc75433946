"""Files of Pajek, Gephi, UCINET, Cytoscape and Excel as scripts write them, and ours as igraph reads them."""

import re
import subprocess
import warnings
import zipfile

import igraph
import pyarrow as pa
import pytest

from docs.tools.examples import has_r
from raymotif.errors import InputError
from tests.io.support import advice, advised, drawn, read, workbook

NETWORK = "*Vertices 3\n1 a\n2 b\n3 c\n"


@pytest.mark.parametrize("section", ["*Partition p", "*vector v"])
@pytest.mark.parametrize("title", ["*Network n\n", ""])
def test_a_pajek_project_may_start_with_another_section(saved, section, title):
    assert drawn(saved(f"{section}\n*Vertices 3\n1\n2\n1\n{title}{NETWORK}*Arcs\n1 2\n")) == "a-b c"


@pytest.mark.parametrize(
    "links",
    [
        '*Arcs :1 "likes"\n1 2\n*Arcs :2 "shuns"\n2 1\n2 3\n',
        "*Arcs\n1: 1 2\n2: 2 1\n2: 2 3\n",
        "*Matrix\n0 1 0\n0 0 0\n0 0 0\n*Matrix\n0 1 0\n0 0 1\n0 0 0\n",
    ],
)
def test_overlapping_relations_in_pajek_need_a_choice(saved, links):
    source = saved(NETWORK + links)
    assert drawn(source, **advice(source)[0]) == "a-b b-c"
    assert drawn(source, relation="likes" if "likes" in links else "1") == "a-b c"


def test_other_relations_in_pajek_are_joined_with_a_notice(saved):
    source = saved(NETWORK + '*Arcs :1 "kin"\n1 2\n*Arcs :2 "work"\n2 3\n')
    assert "Joined the relations 'kin', 'work'" in read(source).notices[0]


def gexf(*details):
    keys = '<attributes class="edge"><attribute id="0" title="Relation"/></attributes>'
    edges = (
        f'<edge source="a" target="{end}" {more}</edge>' for end, more in zip("bcd", details, strict=False)
    )
    return f"<gexf><graph>{keys}<edges>{''.join(edges)}</edges></graph></gexf>"


@pytest.mark.parametrize("detail", ['kind="{}">', '><attvalues><attvalue for="0" value="{}"/></attvalues>'])
def test_relations_in_gexf_need_a_choice(saved, detail):
    source = saved(gexf(detail.format("kin"), detail.format("work")))
    assert drawn(source, **advice(source)[0]) == "a-b a-c"
    assert drawn(source, relation="kin") == "a-b c"


def test_gexf_leaves_out_a_weight_of_one(saved):
    assert drawn(saved(gexf(">", 'weight="2">', 'weight="3">'))) == "a-b:1 a-c:2 a-d:3"
    assert advised(saved(gexf(">", ">", 'weight="3">'))) == ["a-b:1 a-c:1 a-d:3", "a-b a-c a-d"]


@pytest.mark.parametrize(
    ("text", "weighted", "as_vertices"),
    [
        ("a pp b 0.5\nb pp c\nd\n", "a-b:0.5 b-c:1 d", "0.5-a a-b b-c d"),
        ("a pp b c 2\nb pp c\n", "a-b:2 a-c:2 b-c:1", "2-a a-b a-c b-c"),
        ("1 pp 2\n2 pp 3 0.5\n", "1-2:1 2-3:0.5", "0.5-2 1-2 2-3"),
    ],
)
def test_weights_on_some_lines_of_sif(saved, text, weighted, as_vertices):
    assert advised(saved(text, "g.sif")) == [weighted, as_vertices]


@pytest.mark.parametrize(
    "text",
    [
        "dl n=3 format=el1 labels embedded\nlabels:\nAnn Bo Cy\ndata:\nANN bo\nBo CY\n",
        "dl n=3 format=nl1\nlabels:\nAnn Bo Cy\ndata:\nBO ann cy\n",
        "dl n=3 labels embedded\ndata:\nAnn Bo Cy\nANN 0 1 0\nbo 1 0 1\nCy 0 1 0\n",
        "dl n=3\nrow labels:\nAnn Bo Cy\ncolumn labels:\nANN BO CY\ndata:\n0 1 0\n1 0 1\n0 1 0\n",
    ],
)
def test_ucinet_ignores_the_case_of_listed_labels(saved, text):
    assert drawn(saved(text)) == "Ann-Bo Bo-Cy"


def test_unlisted_labels_that_differ_in_case_are_refused(saved):
    text = "dl n=4 format=el1 labels embedded\n{}data:\nAnn Bo\nbo Cy\n"
    with pytest.raises(InputError, match=r"'Bo' and 'bo'.*LABELS:"):
        read(saved(text.format("")))
    assert drawn(saved(text.format("LABELS:\nAnn Bo bo Cy\n"))) == "Ann-Bo Cy-bo"


SURVEY = [["id", "friend1", "friend2"], ["a", "b", "=A3"], ["c", "b", None]]


def with_result(path, cell, asks_to_compute):
    """The workbook of SURVEY, in which the formula's cell is `cell`."""
    with zipfile.ZipFile(workbook(path, data=SURVEY)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in parts.items():
            text = re.sub(r'<c r="C2".*?</c>', cell, text)
            archive.writestr(name, text if asks_to_compute else text.replace('fullCalcOnLoad="1"', ""))
    return path


def test_a_formula_without_a_result_is_no_empty_cell(tmp_path):
    zero = with_result(tmp_path / "zero.xlsx", '<c r="C2"><f>A3</f><v>0</v></c>', True)
    for path in (workbook(tmp_path / "g.xlsx", data=SURVEY), zero):
        with pytest.raises(InputError, match="C2 has not been computed"):
            read(path)
    with pytest.raises(InputError, match="A3 has not been computed"):
        read([(1, 2)], vertices=workbook(tmp_path / "list.xlsx", data=[["id"], [1], ["=A2+1"]]))


@pytest.mark.parametrize(("result", "graph"), [("c", "a-b a-c b-c"), ("", "a-b b-c")])
def test_a_computed_formula_is_its_result(tmp_path, result, graph):
    cell = f'<c r="C2" t="str"><f>A3</f><v>{result}</v></c>'
    assert drawn(with_result(tmp_path / "g.xlsx", cell, False)) == graph


def written(path, ids, attribute):
    roster = pa.table({"who": ids, attribute: ["R&D", "R&D", "é"]})
    graph = read([ids[:2]], vertices=roster, vertex_column=1, attributes=attribute, format="edges").graph
    graph.write(path)
    return graph


@pytest.mark.parametrize(("ids", "attribute"), [(["José", "R&D", "a<b"], "ward"), (["007", "7", "é"], "id")])
def test_igraph_finds_the_ids_of_our_graphml(tmp_path, ids, attribute):
    graph = written(path := tmp_path / "g.graphml", ids, attribute)
    assert read(path, attributes=attribute).graph.has_vertices_of(graph)
    with warnings.catch_warnings(action="ignore"):  # that the name id is taken
        loaded = igraph.Graph.Read_GraphML(str(path))
    assert (loaded.vs["vertex"], loaded.vs[attribute]) == (ids, ["R&D", "R&D", "é"])


def test_igraph_in_r_finds_them_too(tmp_path):
    if not has_r():
        pytest.skip("R with igraph is absent")
    written(path := tmp_path / "g.graphml", ["José", "R&D", "a<b"], "id")
    code = "writeLines(igraph::V(igraph::read_graph(commandArgs(TRUE), 'graphml'))$vertex, useBytes = TRUE)"
    done = subprocess.run(["Rscript", "-e", code, path], capture_output=True, check=True)
    assert done.stdout.decode().split() == ["José", "R&D", "a<b"]


def test_zero_is_a_result_beside_other_results(tmp_path):
    cells = '<c r="C2"><f>1-1</f><v>0</v></c></row><row r="3"><c r="A3"><f>2-1</f><v>1</v></c>'
    source = with_result(tmp_path / "g.xlsx", cells, True)
    assert drawn(source, vertices=[*"01ab"]) == "0-a a-b 1"


def test_types_of_edges_in_xml_are_joined_with_a_notice(saved):
    values = (f'><attvalues><attvalue for="0" value="{kind}"/></attvalues>' for kind in ("kin", "work"))
    source = saved(gexf(*values).replace("Relation", "type"))
    assert "Joined the relations 'kin', 'work'" in " ".join(read(source).notices)
    assert drawn(source, relation="kin") == "a-b c"
