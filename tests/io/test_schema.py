"""A schema holds every decision of a reading, and pins it."""

import json
from dataclasses import fields
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import raymotif
from raymotif.errors import InputError
from raymotif.io import ReadOptions, Schema, inspect
from raymotif.io.options import for_vertices_alone
from tests.io.support import drawn, edges_of, read, workbook
from tests.releasing.interrupting import RELEASE, RR, killed_at
from tests.releasing.support import charges, contents, receipt_of, write_manifest
from tests.support import run_command

LOANS = "Loans\nFrom;To;Weight\nann;bo;1,5\nbo;cy;2\n"
GML = 'graph [ node [ id 0 label "a" ] node [ id 1 label "{}" ] edge [ source 0 target 1 {} 2 ] ]'
QUALTRICS = "ResponseId,from,to\nResponse ID,Who,Whom\nr1,a,b\nr2,b,c\n"


@pytest.fixture
def loans(saved):
    """A file, and its schema."""
    return saved(LOANS), read(saved(LOANS)).schema


def test_a_schema_holds_the_decisions(loans):
    assert loans[1] == Schema(
        format="delimited",
        encoding="utf-8",
        delimiter=";",
        title_rows=1,
        header="row",
        layout="edges",
        headings=("From", "To", "Weight"),
        source_column=1,
        target_columns=(2,),
        weight_column=3,
        weights="column",
        decimal=",",
    )


@pytest.mark.parametrize(
    "text", ["Secret title\nfrom,to\nsecret1,secret2\n", ",secret1,secret2\nsecret1,0,1\nsecret2,1,0\n"]
)
def test_a_schema_holds_no_cell_but_headings(saved, text):
    roster = saved("id,note\nsecret1,secret\nsecret2,secret\n2 secrets\n", "roster.csv")
    assert "secret" not in read(saved(text), vertices=roster).schema.to_json().lower()


# Each second input has one more edge, which alone gets it refused or read in another way.
NEIGHBOURS = {
    "header": ("caller,callee\n" + "".join(f"{k},{k + 1}\n" for k in range(1, 9)), "caller,1\n", "g.csv"),
    "whole numbers": ("source,target\n1.0,2.0\n2.0,3.0\n3.0,1.0\n", "2,guest\n", "g.csv"),
    "delimiter": ("a b\nb c\nc d\n", "x y,z\n", "g.adjlist"),
    "colons": ("a:b\nb:c\nc:d\n", "a:d\n", "g.adjlist"),
    "weights": ("a b {}\nb c {}\n", "c d {'weight': 2}\n", "g.txt"),
    "decimal mark": ("from;to;weight\na;b;2\nb;c;1,250\n", "c;d;0,5\n", "g.csv"),
    "counts": ("4 4\n1 2\n2 3\n3 4\n", "1 4\n", "g.txt"),
}


@pytest.mark.parametrize(("text", "row", "name"), NEIGHBOURS.values(), ids=NEIGHBOURS)
def test_neighbouring_graphs_are_read_by_the_same_decisions(saved, text, row, name):
    def sniffed(content):
        try:
            return read(saved(content, name)).schema
        except InputError:
            return None

    schemas = sniffed(text), sniffed(text + row)
    assert schemas[0] != schemas[1]
    schema = schemas[0] or schemas[1]
    one, other = (read(saved(content, name), schema=schema) for content in (text, text + row))
    assert one.schema == other.schema == schema
    assert len(edges_of(one.graph).items() ^ edges_of(other.graph).items()) == 1


def test_one_edge_does_not_choose_the_weights_under_a_schema():
    graph = nx.Graph([(k, k + 1, {"Weight": 5}) for k in range(4)])
    schema = read(graph).schema
    graph.add_edge(0, 4, weight=2)
    assert drawn(graph, schema=schema) == "0-1:5 0-4:1 1-2:5 2-3:5 3-4:5"


@pytest.mark.parametrize(
    ("before", "after", "cause"),
    [
        (LOANS, LOANS.replace("To", "Towards"), r"column 2 \('Towards'\), where the schema has.*'To'"),
        (LOANS, LOANS.replace(";", "\t"), "columns are not those of the schema"),
        (LOANS, LOANS.replace("From;To", "To;From"), "columns are not those"),
        (LOANS, LOANS.replace("Weight", "Weight;Note"), "'Note'.*where the schema has nothing"),
        (LOANS, LOANS.removeprefix("Loans\n"), "columns are not those"),
        (LOANS, LOANS.replace("1,5", "1.5"), "'1.5'.*not a finite number"),
        (LOANS, LOANS + "(2 rows)\n", "no such footer"),
        (LOANS, "Loans\n", "ends before the header"),
        (LOANS, pd.DataFrame({"From": [1], "To": [2]}).to_parquet(), "format is 'parquet'"),
        ("1,2\n2,3\n", "1;2\n2;3\n", "1 field where 2 are expected"),
        ("3\na b\nb c\n", "a b\nb c\n", "line of counts"),
        ("3\n1 2\n2 3\n", "1 2\n2 3\n", "line of counts"),
        ("# from to\n1 2\n", "# to from\n1 2\n", "columns are not those"),
        ('"from" "to"\n"1" a b\n', '"from" "to"\na b\n', "number in quotes"),
        (QUALTRICS, QUALTRICS.replace("Response ID,Who,Whom\n", ""), "more rows of header"),
        ("a: b c\nb: c\n", "a,b,c\nb,c\n", "No line has an edge"),
        (GML.format("b", "weight"), GML.format("a", "weight"), "labels for ids"),
        (GML.format("b", "weight"), GML.format("b", "size"), "No edge has the attribute 'weight'"),
    ],
    ids=lambda value: "".join(filter(str.isalnum, str(value)))[:20],
)
def test_a_file_that_no_longer_fits_is_refused(saved, before, after, cause):
    schema = read(saved(before)).schema
    with pytest.raises(InputError, match=f"{cause}.*--save-schema"):
        read(saved(after), schema=schema)


def test_a_header_above_a_schema_without_one_is_noted(saved):
    schema = read(saved("1,2\n2,3\n")).schema
    assert "looks like a header" in read(saved("lent,owes\n1,2\n2,3\n"), schema=schema).notices[0]


@pytest.mark.parametrize(
    ("row", "cause"),
    [("ann;#REF!;1", "error"), ("4.47701E+11;bo;1", "rounded"), ("cy;NA;1", "code for nobody")],
)
def test_damage_is_still_refused(loans, saved, row, cause):
    with pytest.raises(InputError, match=cause):
        read(saved(f"{LOANS}ann;carla;1\n{row}\n"), schema=loans[1])


@pytest.mark.parametrize(
    "option",
    [
        *({"delimiter": ","}, {"header": False}, {"encoding": "cp1252"}, {"decimal": "."}, {"skip_rows": 1}),
        *({"format": "matrix"}, {"format": "gml"}, {"source_column": "To"}, {"target_column": 1}),
        *({"weight_column": 1}, {"unweighted": True}, {"count": True}, {"merge": "sum"}),
        *({"missing": "-9"}, {"split_cells": "|"}, {"relation": "kin"}),
    ],
    ids=str,
)
def test_an_option_may_not_contradict_the_schema(loans, option):
    with pytest.raises(InputError, match=f"--{next(iter(option)).replace('_', '-')} contradicts the schema"):
        read(loans[0], schema=loans[1], **option)


def test_an_option_may_repeat_the_schema(loans):
    same = {"delimiter": "semicolon", "header": True, "format": "csv", "weighted": True, "decimal": ","}
    columns = {"source_column": "from", "target_column": 2, "weight_column": "Weight"}
    assert drawn(loans[0], schema=loans[1], **same, **columns) == "ann-bo:1.5 bo-cy:2"


def test_the_sheet_is_pinned(tmp_path):
    edges = [["from", "to"], ["a", "b"]]
    schema = read(workbook(tmp_path / "g.xlsx", May=edges)).schema
    book = workbook(tmp_path / "g.xlsx", April=[edges[0], ["x", "y"]], May=edges)
    assert drawn(book, schema=schema) == "a-b"
    with pytest.raises(InputError, match="sheet is 'April', but the schema says 'May'"):
        read(book, schema=schema, sheet="April")


def test_the_vertex_list_is_pinned(loans, saved):
    roster = saved("nhs,nick\n1,ann\n2,bo\n3,cy\n", "roster.csv")
    schema = read(loans[0], vertices=roster, vertex_column="nick").schema
    alone = for_vertices_alone(ReadOptions(vertices=roster, schema=schema))
    assert drawn([], **vars(alone)) == "ann bo cy"
    for options, cause in [
        ({"schema": schema}, "Give it with --vertices"),
        ({"schema": loans[1], "vertices": roster}, "describes no vertex list"),
        ({"schema": schema, "vertices": roster, "vertex_column": "nhs"}, "--vertex-column contradicts"),
        ({"schema": schema, "vertices": saved("nick,nhs\nann,1\n", "turned.csv")}, "columns are not those"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(loans[0], **options)


def test_a_list_that_gains_a_column_is_not_published_whole(loans, saved):
    schema = read(loans[0], vertices=saved("ann\nbo\ncy\n", "roster.csv")).schema
    with pytest.raises(InputError, match="and something more"):
        read(loans[0], vertices=saved("ann,flu\nbo,gout\ncy,flu\n", "roster.csv"), schema=schema)


def test_a_footer_that_has_gone_takes_no_id_with_it(loans, saved):
    schema = read(loans[0], vertices=saved("id\nann\nbo\ncy\n3 pupils\n", "roster.csv")).schema
    assert schema.vertex_list.footers == ("id count",)
    assert (
        read(loans[0], vertices=saved("id\nann\nbo\ncy\n", "roster.csv"), schema=schema).graph.edge_count == 2
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("{", "", "is not JSON"),
        ("raymotif.schema", "receipt", "is not a schema of raymotif"),
        ('"format_version": 1', '"format_version": 2', "Upgrade raymotif"),
        ('"graph"', '"grahp"', "unknown key 'grahp'"),
        ('"decimal"', '"decimals"', "unknown key 'decimals'"),
        ('"title_rows": 1', '"title_rows": -1', "impossible value for 'title_rows'"),
        ('"row"', '"first"', "impossible value for 'header'"),
        ('"From"', "7", "impossible value for 'headings'"),
        ('"weight_column": 3', '"weight_column": 4', "no 'weight_column'"),
        ("[2]", "[]", "no 'target_columns'"),
        ('";"', '"comma"', "no 'delimiter'"),
        ('"utf-8"', '"zlib"', "schema: --encoding must be"),
        ('"column"', '"none"', "weights are not as the schema says"),
    ],
)
def test_a_bad_schema_gets_a_clear_error(loans, saved, old, new, cause):
    text = loans[1].to_json()
    with pytest.raises(InputError, match=cause):
        read(loans[0], schema=saved(text.replace(old, new, 1), "schema.json"))


def test_any_heading_can_be_saved_and_read_back(saved, tmp_path):
    source = saved('from,to,"Größe [\n      x\n    ] ""q"" \\"\na,b,c\n')
    (schema := read(source).schema).save(tmp_path / "schema.json")
    assert read(source, schema=tmp_path / "schema.json").schema == schema


def test_options_are_compared_by_the_content_of_the_schema(loans, tmp_path):
    def compared(schema):
        options = ReadOptions(schema=schema)
        return json.dumps([getattr(options, item.name) for item in fields(options)], default=str)

    loans[1].save(path := tmp_path / "schema.json")
    assert (before := compared(path)) == compared(loans[1]) == compared(loans[1].to_dict())
    path.write_text(path.read_text().replace("Weight", "Amount"))
    assert compared(path) != before
    assert "From" not in before


def test_inspect_prints_and_saves_the_schema(loans, tmp_path):
    source, schema, path = *loans, tmp_path / "schema.json"
    assert schema.to_json() in run_command("inspect", source, "--save-schema", path).stdout
    assert json.loads(path.read_text()) == inspect(source).to_dict()["schema"] == schema.to_dict()


def test_saving_a_schema_loses_no_file(workplace, command):
    Path("schema.json").write_text("mine")
    before = contents()
    assert command("inspect graph.csv --save-schema schema.json").returncode == 2
    assert command("inspect graph.csv --save-schema graph.csv --force").returncode == 2
    assert contents() == before
    assert command("inspect graph.csv --save-schema schema.json --force").returncode == 0
    assert inspect("graph.csv", schema="schema.json").read_as["ends"] == "named by the schema"


def test_no_output_replaces_the_schema(workplace):
    inspect("graph.csv").schema.save("schema.json")
    with pytest.raises(InputError, match="is also an input"):
        raymotif.release("graph.csv", 1, schema="schema.json", save_measurements="schema.json", force=True)


def test_a_batch_takes_a_schema_beside_its_manifest_and_publishes_none_of_it(workplace):
    Path("job").mkdir()
    Path("job/graph.csv").write_text("secret_a,secret_b\n1,2\n2,3\n")
    inspect("job/graph.csv", source_column=2, target_column=1).schema.save("job/schema.json")
    release = {"output": "a.csv", "schema": "schema.json", "method": "rr"}
    raymotif.batch(write_manifest(release, path="job/batch.toml", ledger="../ledger.db"), ray="off")
    assert "secret" not in json.dumps(receipt_of("job/a.csv"))
    assert b"secret" not in Path("ledger.db").read_bytes()


def test_a_batch_notices_that_its_schema_now_means_another_graph(workplace):
    Path("graph.csv").write_text("source,target,relation\na,b,enemy\nb,c,friend\nc,d,friend\n")
    manifest = write_manifest({"output": "a.csv", "schema": "schema.json", "method": "rr"})

    def outcome(relation):
        inspect("graph.csv", relation=relation).schema.save("schema.json", force=True)
        return raymotif.batch(manifest, ray="off")[0]

    assert outcome("enemy").error is None
    assert outcome("enemy").status == "skipped"
    assert outcome("friend").status == "failed"
    assert len(charges()) == 1


@pytest.mark.parametrize(("mark", "weight"), [(";", "1,500"), (";", "1.500"), ("\t", "1,500")])
def test_a_schema_pins_no_decimal_mark_that_it_never_saw(saved, mark, weight):
    def with_weight(text):
        return saved(f"source|target|weight\na|b|{text}\nb|c|2\n".replace("|", mark))

    schema = read(with_weight("1")).schema
    assert list(read(with_weight("1.5"), schema=schema).graph.weights) == [1.5, 2]
    with pytest.raises(InputError, match="either decimals or a thousands separator"):
        read(with_weight(weight), schema=schema)
    stated = read(with_weight("1"), decimal=weight[1]).schema
    assert list(read(with_weight(weight), schema=stated).graph.weights) == [1.5, 2]


def test_headings_that_were_added_since_do_not_become_vertices(saved):
    edges, ids = "".join(f"{k},{k + 1}\n" for k in range(50)), "".join(f"{k}\n" for k in range(51))
    with pytest.raises(InputError, match="is a header"):
        read(saved("source,target\n" + edges, "later.csv"), schema=read(saved(edges)).schema)
    schema = read(saved(edges), vertices=saved(ids, "ids.txt")).schema
    with pytest.raises(InputError, match="is a heading"):
        read(saved(edges), vertices=saved("id\n" + ids, "ids.txt"), schema=schema)


@pytest.mark.parametrize("targets", [[2, 3], [2, 2], []])
def test_an_edge_list_has_one_column_of_targets(loans, targets):
    content = loans[1].to_dict()
    content["graph"]["target_columns"] = targets
    with pytest.raises(InputError, match="target_columns"):
        read(loans[0], schema=content)


def test_an_unfinished_release_is_finished_only_under_the_same_schema(workplace, command):
    Path("out").mkdir()
    inspect("graph.csv").schema.save("schema.json")
    inspect("graph.csv", source_column=2, target_column=1).schema.save("other.json")
    killed_at("raymotif.io.labelled.write_graph", RELEASE, RR, "--schema schema.json")
    assert command(f"{RELEASE} {RR} --schema other.json").returncode == 2
    Path("schema.json").rename("moved.json")
    assert command(f"{RELEASE} {RR} --schema moved.json").returncode == 0
    assert len(charges()) == 1
