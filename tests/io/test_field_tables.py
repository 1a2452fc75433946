"""Tables as field workers keep them, in every container: the right graph, or a refusal with its remedy."""

import json

import pandas as pd
import pytest

from raymotif.errors import InputError
from raymotif.io import ReadOptions
from tests.io.support import drawn, read

KITE = "1-2 1-3 2-3 3-4"
PAIRS = [(1, 2), (2, 3), (3, 1), (3, 4)]
NAMES = "ann,bo\nbo,cy\ncy,ann\n"
TRIANGLE = "ann-bo ann-cy bo-cy"


def table(header, row="{a},{b}"):
    return "\n".join([header, *(row.format(a=a, b=b, k=k + 70) for k, (a, b) in enumerate(PAIRS))]) + "\n"


def all_pairs(heading, yes=1, no=0):
    pairs = [(a, b) for a in range(1, 5) for b in range(1, 5) if a != b]
    return f"i,j,{heading}\n" + "".join(f"{a},{b},{yes if (a, b) in PAIRS else no}\n" for a, b in pairs)


QUALTRICS = "ResponseId,Q1,Q2\nResponse ID,Your code,Whom do you ask?\n"
READ = {
    "roles": (table("Ego ID,Alter ID"), KITE),
    "roles after a time": (table("when,sender_no,receiver_no,seconds", "{k},{a},{b},5"), KITE),
    "unknown names over numbers": (table("wer,wen"), KITE),
    "unknown names after a date": (table("date,wer,wen", "2020-01-0{a},{a},{b}"), KITE),
    "twin names": ("bird_a,bird_b\n" + NAMES, TRIANGLE),
    "names in -or and -ee": ("trustor,trustee\n" + NAMES, TRIANGLE),
    "ends named twice": (table("from_name,to_name,from_id,to_id", "p{a},p{b},{a},{b}"), KITE),
    "Neo4j": (
        table(":TYPE,:START_ID(P),:END_ID(P),weight:int", "KNOWS,{a},{b},2"),
        KITE.replace(" ", ":2 ") + ":2",
    ),
    "index": (table(",wer,wen", "{k},{a},{b}"), KITE),
    "pandas' header": ("0,1\n" + NAMES, TRIANGLE),
    "pandas' header and index": (",0,1\n0,ann,bo\n1,bo,cy\n2,cy,ann\n", TRIANGLE),
    "R's header": ("V1,V2\n" + NAMES, TRIANGLE),
    "a column of floats": (table("source,target", "{a},{b}.0"), KITE),
    "survey": ("age,pupil,Friend 1,Friend 2,Friend 3\n9,1,2,3,\n9,2,3,,\n8,3,,4,\n9,5,,,\n", KITE + " 5"),
    "survey from R": ("id,alter_1,alter_2,weight\n1,2,3.0,40\n2,3,NA,35\n3,4,NA,38\n", KITE),
    "ties": (all_pairs("tie"), KITE),
    "ties in words": (all_pairs("Connected", "TRUE", "FALSE"), KITE),
    "matrix without row labels": ("a,b,c,d\n0,1,1,0\n1,0,0,0\n1,0,0,0\n0,0,0,0\n", "a-b a-c d"),
    "matrix of numbered columns": ("11,12,13\n0,1,1\n1,0,0\n1,0,0\n", "11-12 11-13"),
    "matrix from R": (",X7,Ann.Lee,X9\n7,0,1,1\nAnn Lee,1,0,0\n9,1,0,0\n", "7-9 7-Ann Lee"),
    "matrix from R without names": (",V1,V2,V3\n1,0,1,1\n2,1,0,0\n3,1,0,0\n", "1-2 1-3"),
    "ticks": ("who,a,b,c\na,,✓,x\nb,✓,,\nc,,,\n", "a-b a-c"),
    "NA in a triangle": ("who,a,b,c\na,NA,NA,NA\nb,1,NA,NA\nc,1,0,NA\n", "a-b a-c"),
    "totals": (",a,b,c,Sum\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nSum,2,1,1,4\n", "a-b a-c"),
    "a column of totals": ("id,1,2,3,Row total\n1,0,1,1,2\n2,1,0,0,1\n3,1,0,0,1\n", "1-2 1-3"),
}
ENDS = {"source_column": 1, "target_column": 2}
CODED = ",a,b,c\na,0,1,{0}\nb,1,0,0\nc,{0},0,0\n"
SETTLED = {
    "rival names": (table("src,dst,person_a,person_b", "{a},{b},{k},{k}"), "--source-column", ENDS, KITE),
    "three numbered": (
        "who,node1,node2,node3\n1,2,3,\n3,2,4,\n",
        "--source-column",
        {"source_column": "who"},
        KITE,
    ),
    "unknown nominees": (
        "id,amigo1,amigo2\n1,2,3\n3,2,4\n",
        "--source-column",
        {"source_column": "id"},
        KITE,
    ),
    "two questions": (
        "id,friend1,friend2,advice1,advice2\n1,2,3,4,\n3,2,4,1,\n",
        "--target-column 'friend*'",
        {"target_column": "friend*"},
        KITE,
    ),
    "code for nobody": ("id,friend1,friend2\n1,2,3\n2,3,-9\n3,4,-9\n", "--missing -9", {"missing": -9}, KITE),
    "Qualtrics": (
        QUALTRICS + '"{""ImportId"":""r""}","{""ImportId"":""a""}",x\nR_1,ann,bo\nR_2,cy,\n',
        None,
        {"source_column": "Q1", "target_column": "Q2"},
        "ann-bo cy",
    ),
    "older Qualtrics": (
        QUALTRICS + "R_1,ann,bo\n",
        None,
        {"source_column": "Q1", "target_column": "Q2"},
        "ann-bo",
    ),
    "ids in a cell": ("from,to\nann,bo|cy\nbo,cy\n", "--split-cells '|'", {"split_cells": "|"}, TRIANGLE),
    "ids and commas": (
        'from,to\nann,"bo, cy"\nbo,cy\ncy,ann\n',
        "--split-cells ','",
        {"split_cells": ","},
        TRIANGLE,
    ),
    "ids and blanks": ("from,to\n1,2 3\n3,2 4\n2,1\n", "--split-cells space", {"split_cells": "space"}, KITE),
    "one id after all": (
        "from,to\nann,bo|cy\nbo,cy\n",
        "--split-cells none",
        {"split_cells": "none"},
        "ann-bo|cy bo-cy",
    ),
    "unknown time": (
        table("zeit,wer,wen", "{k},{a},{b}"),
        "--source-column 2 --target-column 3",
        {"source_column": 2, "target_column": 3},
        KITE,
    ),
    "all pairs": (all_pairs("y"), "--weight-column 3", {"weight_column": 3}, None),
    "negative code": (CODED.format(-9), "--missing -9", {"missing": ["-9", "NA"]}, "a-b c"),
    "positive code": (CODED.format(99), "--missing 99", {"missing": "99"}, "a-b c"),
    "unknown both ways": (CODED.format("."), "--missing .", {"missing": "."}, "a-b c"),
    "code for a weight": (
        "from,to,weight\n99,1,2\n1,2,99\n",
        None,
        {"missing": 99},
        "1-99:2 2",
    ),
    "relation": ("from,to,type\na,b,kin\nb,c,work\n", None, {"relation": "kin"}, "a-b c"),
    "node table": ("Id,Label\n1,Ann\n2,Bo\n", "--vertices", ENDS, "1-Ann 2-Bo"),
    "node table by values": ("pupil_id,wohnort\n1,Ulm\n2,Ulm\n", "--vertices", ENDS, "1-Ulm 2-Ulm"),
    "two-mode": ("wer,fair,choir\n7,1,0\n8,1,1\n9,0,1\n", "two-mode matrix", ENDS, "0-9 1-7 1-8"),
}


@pytest.mark.parametrize("case", READ)
def test_it_is_read(held, case):
    text, expected = READ[case]
    assert drawn(held(text)) == expected


@pytest.mark.parametrize("case", SETTLED)
def test_doubt_is_refused_and_an_option_settles_it(held, case):
    text, remedy, options, expected = SETTLED[case]
    source = held(text)
    if remedy:
        with pytest.raises(InputError) as refusal:
            read(source)
        assert remedy in str(refusal.value)
    if expected:
        assert drawn(source, **options) == expected
    else:
        assert read(source, merge="max", **options).graph.edge_count == len(PAIRS)


@pytest.mark.parametrize(
    ("text", "remedy", "options", "expected"),
    [
        (
            "20 1 2\n40 2 3\n40 3 1\n60 3 4\n",
            "--source-column 2",
            {"source_column": 2, "target_column": 3},
            KITE,
        ),
        ("9:15 a b\n9:20 c d\n", "times", {"source_column": 2, "target_column": 3}, "a-b c-d"),
        ("4 4\n1 2\n2 3\n3 1\n3 4\n", "--skip-rows 1", {"skip_rows": 1}, KITE),
        ("4\n1 2\n2 3\n3 1\n3 4\n", None, {}, KITE),
        ("4 4 4\n1 2\n2 3\n3 1\n3 4\n", None, {}, KITE),
        ("3,3\n" + NAMES, None, {}, TRIANGLE),
        ("0,1\n11,12\n12,13\n", "--header", {"header": True}, "11-12 12-13"),
        ("0,1\n2,3\n3,4\n", None, {}, "0-1 2-3 3-4"),
        ("user1,user2\nuser3,user4\n", None, {}, "user1-user2 user3-user4"),
        ("ann pp bo\nbo pp cy\ncy pp ann\n", "--format sif", {"format": "sif"}, TRIANGLE),
        ("1 2 3\n2 3\n3 4\n", "--format adjlist", {"format": "adjlist"}, KITE),
        ("ann bo cy\nbo cy ann\n", "--format adjlist", {"format": "adjlist"}, TRIANGLE),
        ("a,0,1,1\nb,1,0,0\nc,1,0,0\n", None, {}, "a-b a-c"),
        ("1.000000000000000000e+00 2.000000000000000000e+00\n", None, {}, "1-2"),
        ("from,to\n1e+05,7\n100000,8\n", None, {}, "100000-7 100000-8"),
        ("from,to\n1,2.0\n2,1.0\nguest,1\n", "--vertices", {"vertices": [1, 2]}, "1-2"),
        ("from,to\na,b\nc,\n", "--missing ''", {"missing": ""}, "a-b c"),
        (",a,b,c,Z\na,0,1,1,2\nb,1,0,0,1\nc,1,0,0,1\nZ,2,1,1,4\n", "Label it Total", None, None),
        ("from;to\n4,47701E+11;7\n", "rounded", None, None),
    ],
)
def test_text_without_a_telling_header(saved, text, remedy, options, expected):
    if remedy:
        with pytest.raises(InputError) as refusal:
            read(saved(text))
        assert remedy in str(refusal.value)
    if expected:
        assert drawn(saved(text), **options) == expected


def test_rounded_ids_are_refused_in_a_roster_too(saved):
    with pytest.raises(InputError, match=r"roster.*rounded"):
        read(saved(NAMES), vertices=saved("id\n4.47701E+11\n", "roster"))


def test_with_a_list_one_row_does_not_respell_the_others(saved):
    text = table("source,target", "{a},{b}.0")
    for extra in ("", "3,guest\n", "4.0,4\n"):
        assert drawn(saved(text + extra), vertices=range(1, 5)) == KITE


@pytest.mark.parametrize("case", ["matrix from R", "NA in a triangle", "totals", "ticks"])
def test_a_frame_whose_index_labels_a_matrix(saved, case):
    text, expected = READ[case]
    frame = pd.read_csv(saved(text), index_col=0)
    assert drawn(frame) == drawn(saved(frame.to_parquet(), "graph.parquet")) == expected


def test_a_survey_that_is_indexed_by_its_respondents(saved):
    assert drawn(pd.read_csv(saved("pupil,friend1,friend2\n1,2,3\n3,2,4\n"), index_col=0)) == KITE


@pytest.mark.parametrize("option", [{"relation": "kin"}, {"split_cells": ";"}])
def test_an_option_without_a_use_is_refused(saved, option):
    with pytest.raises(InputError, match="Leave the option out"):
        read(saved(CODED.format(0)), **option)


def test_the_options_are_flags_and_inspect_shows_each_guess(command, saved):
    path = saved("id;friend1;friend2;type\n1;2|3;-9;a\n3;2;4.0;a\n4;77;-8;a\n4;1;2;b\n")
    roster = saved("form,id\na,1\na,2\na,3\na,4\n", "roster")
    done = command(
        "inspect", path, "--missing -9 --missing -8 --split-cells | --relation a --json --vertices", roster
    )
    found = json.loads(done.stdout)
    assert found["edges"] == 4
    guesses = "delimiter header source target ends rows relation ids"
    assert {*guesses.split(), "no answer", "cells split", "list ids", "list header"} <= found[
        "read_as"
    ].keys()
    assert ReadOptions(missing=[-9.0, "NA"]) == ReadOptions(missing=("-9", "NA"))
