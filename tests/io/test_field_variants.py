"""The same kinds of file under other names, marks and packings. None may be misread without a word."""

import zipfile

import numpy as np
import pandas as pd
import pytest

from raymotif.errors import InputError
from raymotif.io import read_graph
from tests.io.support import drawn, edges_of, read
from tests.io.test_field_tables import KITE, NAMES, TRIANGLE, table

SURVEY = "\n1,2,3,\n2,3,,\n3,,,4\n"
MATRIX = "a,{0},{1},{1},{0}\nb,{1},{0},{0},{0}\nc,{1},{0},{0},{0}\nd,{0},{0},{0},{0}\n"
READ = {
    **{
        header: (f"{header}\n{NAMES}", TRIANGLE)
        for header in ("von,nach", "user,follower", "who,whom", "id.x,id.y", "i,j", "employee,manager")
    },
    **{
        header: (header + SURVEY, KITE)
        for header in (
            "id,friend,friend2,friend3",
            "ego,alter,alter2,alter3",
            "id,friendA,friendB,friendC",
            "Name,1st choice,2nd choice,3rd choice",
            "id,best_friend,second_friend,third_friend",
        )
    },
    "Neo4j's export": (table("_id,_labels,_start,_end,_type", "{k},,{a},{b},KNOWS"), KITE),
    "saved twice by pandas": (table("Unnamed: 0.1,Unnamed: 0,wer,wen", "{k},{k},{a},{b}"), KITE),
    "T and F": ("id,a,b,c,d\n" + MATRIX.format("F", "T"), "a-b a-c d"),
    "boxes": ("id,a,b,c,d\n" + MATRIX.format("☐", "☑"), "a-b a-c d"),
    "totals first": ("id,Total,a,b,c\nTotal,4,2,1,1\na,2,0,1,1\nb,1,1,0,0\nc,1,1,0,0\n", "a-b a-c"),
    "names made of names": (
        "from,to\nNew York,New\nYork,Le Mans\nLa Paz,San Remo\n",
        "La Paz-San Remo Le Mans-York New-New York",
    ),
}
LATER = {"source_column": 2, "target_column": 3}
SETTLED = {
    "a row number": ("nr,wer,wen\n1,1,2\n2,2,3\n3,3,1\n4,3,4\n", "--source-column 2", LATER, KITE),
    "one school": (table("school,wer,wen", "7,{a},{b}"), "--source-column 2", LATER, KITE),
    "a trait between": (table("wer,jahre,wen", "{a},{k},{b}"), "--target-column 3", {}, None),
    "a period": (
        table("wer,wen,from,to", "{a},{b},2001,2004"),
        "times",
        {"source_column": 1, "target_column": 2},
        KITE,
    ),
    "unknown nominees": (
        "wer,erster,zweiter\n1,2,3\n2,3,1\n3,4,2\n",
        "--target-column 2,3",
        {"source_column": 1, "target_column": "2,3"},
        KITE,
    ),
    "a far code": ("id,friend1,friend2\n1,2,3\n2,3,99\n3,4,99\n", "--missing 99", {"missing": 99}, KITE),
    "all of Qualtrics": (
        "StartDate,Status,Q1,Q2_1,Q2_2\nStart Date,Type,You,One,Two\n2020,0,1,2,3\n2020,0,3,2,4\n",
        "Qualtrics",
        {"source_column": "Q1", "target_column": "Q2_1, Q2_2"},
        KITE,
    ),
    "questions": (table("from,to\nYour code,Whom do you ask?"), "questions", {"vertices": range(1, 5)}, KITE),
    "lists in cells": (
        "from,to\nann,\"['bo', 'cy']\"\nbo,['cy']\ncy,[]\n",
        "--split-cells ','",
        {"split_cells": ","},
        TRIANGLE,
    ),
    "and": ("from,to\nann,bo and cy\nbo,cy\n", "--split-cells ' and '", {"split_cells": " and "}, TRIANGLE),
    "rounded, then spelt out": ("from,to\n447701000000,447915000000\n", "rounded", {}, None),
    "too long for a float": ("from,to\n1,1.2345678901234567e+18\n", "rounded", {}, None),
    "unknown margins": ("id,a,b,c,d,Out\n" + MATRIX.format(0, 1) + "In,2,1,1,0,\n", "matrix", {}, None),
    "two codes": (",a,b,c\na,0,1,8\nb,1,0,9\nc,0,0,0\n", "--missing 8", {"missing": [8, 9]}, "a-b c"),
    "communities": ("node,community\n1,1\n2,1\n3,2\n", "--vertices", {}, None),
    "a verdict": ("ego,alter,knows\n1,2,1\n3,4,0\n", "--weight-column 3", {"weight_column": 3}, "1-2:1 3 4"),
    "pairs by class": ("ego,alter,y\n1,2,1\n1,3,0\n2,3,1\n4,5,0\n", "--weight-column 3", {}, None),
}


@pytest.mark.parametrize("case", READ)
def test_it_is_read(held, case):
    text, expected = READ[case]
    assert drawn(held(text)) == expected


@pytest.mark.parametrize("case", SETTLED)
def test_doubt_is_refused(held, case):
    text, remedy, options, expected = SETTLED[case]
    source = held(text)
    with pytest.raises(InputError) as refusal:
        read(source)
    assert remedy in str(refusal.value)
    if expected:
        assert drawn(source, **options) == expected


@pytest.mark.parametrize(
    ("name", "text", "remedy"),
    [
        ("g", "links,rechts\n" + NAMES + "cy,di\n", "--header"),
        ("g", "1246262420 11 12\n1246262440 13 14\n1246262460 11 15\n", "--source-column 2"),
        ("g", "0.5 1 2\n0.7 1 3\n1.6 1 4\n", "--source-column 2"),
        ("g", "5 4\n11 12\n12 13\n13 11\n13 14\n", "--skip-rows 1"),
        ("g", "ann knows bo\ncy knows di\n", "--format sif"),
        ("g", "# 1\n2 1.5\n3 2\n# 2\n3 1\n", "--format lgl"),
        ("g", "nodedef>name VARCHAR,label VARCHAR\n1,a\n", "GDF"),
        ("g", ",from,to\n#N/A,1,2\n1,2,3\n", "Line 2.*#N/A"),
        ("g", "from,to\n1,2\n#REF!,3\n", "Line 3.*#REF!"),
        ("g", "a,b,c\n0,1,1\n1,0,0\n1,0,0\n0,1,1\n", "matrix"),
        ("g.tgf", "1 a\n2 b\n#\n1 2\n", "TGF"),
        ("g.adjlist", "1\t2,3\n2\t3\n", "--split-cells ','"),
    ],
)
def test_doubtful_text_is_refused(saved, name, text, remedy):
    with pytest.raises(InputError, match=remedy):
        read(saved(text, name))


@pytest.mark.parametrize("seed", range(5))
def test_a_log_with_small_times_is_told_from_edges_with_small_weights(saved, seed):
    rng = np.random.default_rng(seed)
    one, numbers = rng.integers(0, 20, 150), np.sort(rng.integers(1, 20, 150))
    other = (one + rng.integers(1, 20, 150)) % 20
    with pytest.raises(InputError, match="--source-column 2"):
        read(saved(pd.DataFrame([numbers, one, other]).T.to_csv(header=False, index=False)))
    edges = pd.DataFrame([one, other, numbers]).T.sort_values(0)
    assert read(saved(edges.to_csv(header=False, index=False))).graph.vertex_count == 20


@pytest.mark.parametrize(
    "text", ["1 -> 2 3\n3 -> 2 4\n", "1:2,3\n3:2,4\n", "node,neighbours\n1,2,3\n3,2,4\n"]
)
def test_adjacency_lists(saved, text):
    assert drawn(saved(text, "g.adjlist")) == KITE


@pytest.mark.parametrize(
    "members",
    [
        {"export/g.sif": "1 pp 2 3\n3 pp 2 4\n"},
        {"out/part-00000": "1,2\n2,3\n", "out/part-00001": "3,1\n3,4\n", "out/_SUCCESS": ""},
    ],
)
def test_a_zip_is_read_as_what_it_holds(tmp_path, members):
    with zipfile.ZipFile(tmp_path / "g.zip", "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    assert drawn(tmp_path / "g.zip") == KITE


@pytest.mark.parametrize("heading", ["x", "0", "Members of the club"])
def test_a_plain_list_under_a_heading(saved, heading):
    assert drawn(saved(NAMES), vertices=saved(f"{heading}\nann\nbo\ncy\n", "roster")) == TRIANGLE


def test_a_roster_is_mended_as_the_graph_is(saved):
    roster = saved("id,age\n1,9\n2.0,9\nNA,8\n3,8\n4.0,8\n", "roster")
    assert drawn(saved(table("from,to")), vertices=roster, missing="NA") == KITE


def test_an_error_does_not_take_a_row_from_a_roster(saved):
    with pytest.raises(InputError, match=r"roster.*Line 3.*#N/A"):
        read(saved(NAMES), vertices=saved("form,id\na,ann\n#N/A,bo\n", "roster"))


def test_a_first_line_that_may_be_a_heading_gets_a_notice(saved):
    reading = read(saved(NAMES), vertices=saved("Teilnehmer\nann\nbo\ncy\n", "roster"))
    assert any("'Teilnehmer', was read as an id" in notice for notice in reading.notices)


@pytest.mark.usefixtures("workplace")
def test_a_manifest_takes_the_options(command, saved):
    saved("id;friend1;friend2;type\n1;2|3;-9;a\n3;2;4;a\n4;1;2;b\n", "survey.csv")
    saved("a,1\na,2\na,3\na,4\n", "pupils.csv")
    manifest = saved(
        '[[release]]\ninput = "survey.csv"\noutput = "out.graphml"\nepsilon = 200\nmethod = "laplace"\n'
        'vertices = "pupils.csv"\nvertex-column = 2\nmissing = [-9]\nsplit-cells = "|"\nrelation = "a"\n',
        "batch.toml",
    )
    assert command("batch", manifest, "--ray off").returncode == 0
    weights = edges_of(read_graph("out.graphml", signed=True).graph)
    assert " ".join("-".join(pair) for pair, weight in weights.items() if weight > 0.5) == KITE
