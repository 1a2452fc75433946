"""A vertex list may be a table, and only its id column may reach an output."""

import gzip
from pathlib import Path

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from raymotif.errors import InputError
from raymotif.io import read_graph
from tests.io.support import read, workbook

EDGES = "source,target\n1,2\n2,3\n"
PUPILS = "pupil_no,form,diagnosis\n1,7a,asthma\n2,7a,none\n3,7b,none\n4,7b,epilepsy\n"
BODY = PUPILS.partition("\n")[2]
IDS = ["1", "2", "3", "4"]
FRAME = pd.DataFrame({"diagnosis": ["asthma", "none", "none", "flu"], "Student ID": [1, 2, 3, 4]})
CLEAR = {
    **{f"mark {mark!r}": PUPILS.replace(",", mark) for mark in (",", ";", "\t", "|", " ", ", ")},
    "gzip and UTF-16": gzip.compress(PUPILS.encode("utf-16")),
    "separator hint": "sep=:\n" + PUPILS.replace(",", ":"),
    "title": "Year 7, autumn\n\n# private\n" + PUPILS,
    "joined files": PUPILS + PUPILS,
    "a heading in another language": "Matrikel,Klasse,Befund\n" + BODY,
    "id last": FRAME.to_csv(),
    "a second id that repeats": "student_id,class_id\n1,9\n2,9\n3,8\n4,8\n",
    "R row names": '"id" "form"\n' + "".join(f'"{k + 5}" {k} "7a"\n' for k in range(1, 5)),
    "short rows": "pupil_no,diagnosis\n1\n2\n3\n4,flu\n",
    "one column": "Matrikel\n1\n2\n3\n4\n",
    "one column under a title": "Year 7\nid\n1\n2\n3\n4\n",
    "trailing separators": "1;\n2;\n3;\n4;\n",
    "Parquet": FRAME.astype(str).to_parquet(),
}


@pytest.mark.parametrize("form", CLEAR)
def test_only_the_id_column_is_read(saved, form):
    graph = read(saved(EDGES), vertices=saved(CLEAR[form], "roster")).graph
    assert (graph.vertices(), graph.edge_count) == (IDS, 2)


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (BODY, 1),
        (BODY.replace(",", " "), 1),
        (BODY.replace(",", ", "), 1),
        ("1\n2\n3,asthma\n4\n", None),
        ("student_id,nhs_id\n1,71\n2,72\n3,73\n4,74\n", "student_id"),
        ("name,id\nAnn,1\nBo,2\nCy,3\nDi,4\n", "ID"),
        ("befund,nr\na,1\nb,2\nc,3\nd,4\n", 2),
        ("id\n" + BODY, None),
    ],
)
def test_an_unclear_id_column_is_refused(saved, content, column):
    graph, roster = saved(EDGES), saved(content, "roster")
    with pytest.raises(InputError, match=r"roster.*--vertex-column"):
        read(graph, vertices=roster)
    if column:
        assert read(graph, vertices=roster, vertex_column=column).graph.vertices() == IDS


@pytest.mark.parametrize("heading", ["", "name\n"])
@pytest.mark.parametrize("names", [["Ann Lee", "Bo Day"], ["Day, Bo", "Lee, Ann"], ["Room 1", "Room 2"]])
def test_names_with_blanks_and_commas_stay_whole(saved, names, heading):
    roster = saved(heading + "\n".join(names), "roster")
    assert read(saved("from;to\n" + ";".join(names)), vertices=roster).graph.vertices() == names


def test_a_first_line_that_is_an_id_of_the_graph_is_not_dropped(saved):
    with pytest.raises(InputError, match="'hub', may be a heading or an id"):
        read(saved(EDGES + "hub,1\n"), vertices=saved("hub\n1\n2\n3\n", "roster"))


def test_a_workbook_can_hold_the_graph_and_its_roster(tmp_path):
    ties, people = [["id", "from", "to"], [9, 1, 2]], [["Year 7"], ["form", "id"], *(["7a", k] for k in IDS)]
    path = workbook(tmp_path / "school.xlsx", ties=ties, people=people)
    assert read(path, vertices=path).graph.vertices() == IDS


@pytest.mark.parametrize(
    "frame", [FRAME, FRAME.set_index("Student ID"), pl.from_pandas(FRAME), pa.table(FRAME)]
)
def test_a_frame_is_a_roster_too(saved, frame):
    assert read(saved(EDGES), vertices=frame).graph.vertices() == [1, 2, 3, 4]


def test_a_graph_file_is_no_roster(saved):
    with pytest.raises(InputError, match="not a list of ids"):
        read(saved(EDGES), vertices=saved('graph [\nnode [ id 1 diagnosis "flu" ]\n]', "roster"))


@pytest.mark.usefixtures("workplace")
def test_no_other_column_reaches_a_release(command):
    Path("ties.csv").write_text(EDGES)
    Path("pupils.csv").write_text(BODY)
    Path("batch.toml").write_text(
        '[[release]]\ninput = "ties.csv"\noutput = "two.graphml"\nepsilon = 1\nmethod = "rr"\n'
        'vertices = "pupils.csv"\nvertex-column = 1\n'
    )
    words = "release ties.csv --epsilon 1 --method rr --ray off --output one.graphml --vertices pupils.csv"
    assert command(words).returncode == 2
    assert command(words, "--vertex-column 1").returncode == command("batch batch.toml --ray off").returncode
    for name in ("one.graphml", "two.graphml"):
        assert read_graph(name, signed=True).graph.vertices() == IDS
        assert "asthma" not in Path(name).read_text() + Path(f"{name}.receipt.json").read_text()
    with pytest.raises(InputError, match="Give --vertices"):
        read("ties.csv", vertex_column=1)


@pytest.mark.parametrize("footer", ["4 pupils", "Pupils: 4", "N = 4", "4\xa0pupils"])
def test_a_row_that_counts_the_ids_is_no_vertex(held, footer):
    reading = read([(1, 2)], vertices=held(f"{PUPILS}{footer},,\n"), attributes="form")
    assert reading.graph.ids.to_pylist() == IDS
    assert repr(footer) in reading.notices[0]


@pytest.mark.parametrize("heading", ["", "Matrikel\n"])
def test_a_plain_list_may_end_in_a_count(saved, heading):
    assert (
        read(saved(EDGES), vertices=saved(f"{heading}1\n2\n3\n4\n\n4 pupils\n", "list")).graph.vertices()
        == IDS
    )


@pytest.mark.parametrize("footer", ["31 pupils", "Printed by the office", "4 pupils\nAs of 1 May"])
def test_a_last_row_unlike_the_ids_is_refused(saved, footer):
    with pytest.raises(InputError, match=r"unlike the ids above.*remove it.*move it above"):
        read(saved(EDGES), vertices=saved(f"id\n1\n2\n3\n4\n{footer}\n", "list"))
    moved = read(saved(EDGES), vertices=saved(f"id\n{footer}\n1\n2\n3\n4\n", "list"))
    assert moved.graph.vertex_count == len(IDS + footer.splitlines())


@pytest.mark.parametrize("ids", [["ann", "bo", "cy", "Mary Ann"], ["Room 0", "Room 1", "Room 2", "Room 3"]])
def test_a_last_id_may_hold_a_blank(saved, ids):
    assert read([("x", "y")], vertices=saved("\n".join(["id", *ids]))).graph.vertices() == sorted(ids)


@pytest.mark.parametrize("position", ["2", 2, [2]])
def test_an_attribute_may_be_given_by_position(held, position):
    (form,) = read([(1, 2)], vertices=held(PUPILS), attributes=position).graph.attributes
    assert (form.name, form.column()) == ("form", ["7a", "7a", "7b", "7b"])


def test_a_position_publishes_no_other_column(saved):
    options = {"vertex_column": 1, "attributes": "2"}
    (form,) = read([(1, 2)], vertices=saved(BODY), **options).graph.attributes
    assert (form.name, form.values) == ("column_2", ("7a", "7b"))
    for text in (PUPILS, BODY):
        with pytest.raises(InputError, match="fields than the"):
            read([(1, 2)], vertices=saved(text.replace("4,7b", "4")), **options)
    with pytest.raises(InputError, match="cannot be an attribute too"):
        read([(1, 2)], vertices=saved(PUPILS), attributes="1")
    with pytest.raises(InputError, match="a label or a position"):
        read([(1, 2)], vertices=pd.DataFrame([[1, "flu", "7a"]]), vertex_column="1", attributes=[2])


def test_the_last_id_of_our_own_table_is_no_footer(tmp_path):
    roster = pa.table({"id": ["zed 3", "ann", "bo", "cy"], "form": [*"aabb"]})
    graph = read([("ann", "bo")], vertices=roster, attributes="form").graph
    graph.write(output := tmp_path / "out.csv")
    assert read(output, vertices=f"{output}.vertices.csv", attributes="form").graph.has_vertices_of(graph)
