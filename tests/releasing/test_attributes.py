"""Public attributes through a release. The values of any other column are marked, and must get nowhere."""

import csv
import io
import json
import os
import runpy
import zipfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pyarrow.parquet as pq
import pytest

import raymotif
from raymotif.io import read_graph, write
from raymotif.runtime.coordinator import Coordinator
from raymotif.stored.measurements import load_measurements
from raymotif.stored.pseudonym_key import load_key
from raymotif.strategies.guided.method import Guided
from tests.releasing.support import CHARGED, charges, contents, receipt_of, write_manifest
from tests.support import ROOT, community_graph, random_graph, write_edges

WARDS = {f"v{k:05}": ["north", "=south", ""][k % 3] for k in range(32)}
PUBLIC = {"vertices": "roster.csv", "attributes": ["ward"]}
BRIEF = {"repetitions": 1, "steps": 1}
RELEASE = "release graph.csv --epsilon 2 --ray off --ledger ledger.db --dataset graph --vertices roster.csv"
EXACT = {"epsilon": 50, "method": "rr", "nonnegative": True, "ray": "off"}


@pytest.fixture(autouse=True)
def roster(workplace):
    rows = [f"SECRET{k % 4},{vertex},{ward},{k % 2},v00001" for k, (vertex, ward) in enumerate(WARDS.items())]
    Path("roster.csv").write_text("\n".join(["SECRET_diagnosis,id,ward,shift,boss", *reversed(rows)]) + "\n")


def wards_in(output):
    is_inside = output.endswith(("graphml", "gml"))
    table = None if is_inside else f"{output}.vertices.csv"
    graph = raymotif.inspect(output, vertices=table, attributes="ward").graph
    return {v: ward or "" for v, ward in zip(graph.vertices(), graph.attributes[0].column(), strict=True)}


def marked_files(*folders):
    def text(path, content):
        return (
            repr(pq.read_table(path).to_pydict()).encode() + content if path.suffix == ".parquet" else content
        )

    found = {path: content for folder in folders for path, content in contents(folder).items()}
    return [path.name for path, content in found.items() if b"SECRET" in text(path, content)]


def cut_short(source, **options):
    def interrupt(self):
        raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(Coordinator, "synthesise", interrupt)
        raymotif.release(source, 2, **options)


@pytest.mark.parametrize("output", ["o.csv", "o.tsv", "o.parquet", "o.mtx", "o.graphml", "o.gml"])
def test_the_declared_columns_come_back_and_no_other(command, output):
    done = command(RELEASE, "--method rr --nonnegative --attributes ward --attributes shift --output", output)
    assert done.returncode == 0, done.stderr
    assert wards_in(output) == WARDS
    assert receipt_of(output)["public_attributes"] == ["ward", "shift"]
    has_table = os.path.exists(f"{output}.vertices.csv")
    assert has_table == (not output.endswith("ml")) == (f"Wrote {output}.vertices.csv" in done.stdout)
    page = command("statement", f"{output}.receipt.json").stdout
    assert "*public attributes* “ward” and “shift”" in page and "single a person out" in page
    assert marked_files(".") == ["roster.csv"] and "SECRET" not in done.stdout + done.stderr + page


def test_without_attributes_nothing_speaks_of_them_and_an_old_table_goes():
    raymotif.release("graph.csv", output="o.csv", **PUBLIC, **EXACT)
    release = raymotif.release("graph.csv", output="o.csv", vertices="roster.csv", force=True, **EXACT)
    assert release.receipt["public_attributes"] == [] and "attribute" not in raymotif.statement(release)
    assert not os.path.exists("o.csv.vertices.csv")


def test_escaping_follows_the_option():
    for escape, line in ((True, "v00001,'=south"), (False, "v00001,=south")):
        raymotif.release("graph.csv", output="o.csv", force=True, escape=escape, **PUBLIC, **EXACT)
        assert Path("o.csv.vertices.csv").read_text().splitlines()[:3] == [
            "vertex,ward",
            "v00000,north",
            line,
        ]
        assert wards_in("o.csv") == WARDS


def test_the_method_gets_them_in_the_order_of_its_vertices(monkeypatch):
    seen, measure, synthesise = [], Guided.measure, Guided.synthesise
    monkeypatch.setattr(
        Guided, "measure", lambda s, c, o: seen.append(c.domain.attributes) or measure(s, c, o)
    )
    monkeypatch.setattr(
        Guided, "synthesise", lambda s, m, *a: seen.append(m.domain.attributes) or synthesise(s, m, *a)
    )
    raymotif.release("graph.csv", 2, ray="off", save_measurements="kept", **PUBLIC, **BRIEF)
    raymotif.resample("kept", ray="off")
    assert [[ward or "" for ward in one.column()] for (one,) in seen] == [list(WARDS.values())] * 3


@pytest.mark.parametrize("weighted", [False, True])
def test_through_resuming_and_resampling(state, weighted):
    if weighted:
        write_edges(random_graph(30, 0.3, 0, weighted=True), "graph.csv")
    options = {"output": "o.csv", "save_measurements": "kept", "ray": "off", **PUBLIC, **BRIEF, **CHARGED}
    cut_short("graph.csv", **options)
    assert marked_files(".", state) == ["roster.csv"]
    with pytest.raises(raymotif.InputError, match=r'attributes was \["ward"\]'):
        raymotif.release("graph.csv", 2, **options | {"attributes": "ward,shift"})
    os.remove("roster.csv")
    assert raymotif.release("graph.csv", 2, **options).resumed_from
    again = raymotif.resample("kept", "again.graphml", ray="off")
    assert (wards_in("o.csv"), wards_in("again.graphml"), charges()) == (WARDS, WARDS, [2])
    assert again.receipt["public_attributes"] == ["ward"]


def test_a_table_that_fails_after_the_charge_is_written_by_the_next_run(monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    options = {"output": "o.csv", "method": "rr", "nonnegative": True, "ray": "off", **PUBLIC, **CHARGED}
    with monkeypatch.context() as patched, pytest.raises(raymotif.UnwrittenError):
        patched.setattr(write, "write_vertex_table", full)
        raymotif.release("graph.csv", 2, **options)
    assert not os.path.exists("o.csv.receipt.json")
    raymotif.release("graph.csv", 2, **options)
    assert (wards_in("o.csv"), charges()) == (WARDS, [2])


@pytest.mark.parametrize("key", [None, "key.csv"])
def test_a_graph_in_memory_resumes_only_with_the_attributes_that_it_had(key):
    graph = nx.karate_club_graph()
    options = {"output": "o.gml", "attributes": "club", "ray": "off", "pseudonyms": key, **BRIEF, **CHARGED}
    cut_short(graph, **options)
    changed = graph.copy()
    changed.nodes[0]["club"] = "Officer"
    with pytest.raises(raymotif.InputError, match="other attributes"):
        raymotif.release(changed, 2, **options)
    assert raymotif.release(graph, 2, **options).resumed_from


def test_a_batch_takes_them_and_notices_a_change():
    manifest = write_manifest({"output": "o.csv"}, **PUBLIC, **BRIEF)
    assert [outcome.status for outcome in raymotif.batch(manifest, ray="off")] == ["released"]
    os.remove("o.csv")
    assert [outcome.status for outcome in raymotif.batch(manifest, ray="off")] == ["resumed"]
    assert (wards_in("o.csv"), charges(), marked_files(".")) == (WARDS, [2], ["roster.csv"])
    write_manifest({"output": "o.csv"}, vertices="roster.csv", attributes="ward,shift", **BRIEF)
    assert "other options" in raymotif.batch(manifest, ray="off")[0].error


def test_they_follow_their_vertices_under_pseudonyms():
    raymotif.release("graph.csv", output="o.csv", pseudonyms="key.csv", **PUBLIC, **EXACT)
    key = load_key("key.csv")
    assert wards_in("o.csv") == {key[vertex]: ward for vertex, ward in WARDS.items()}
    listed = [row[0] for row in csv.reader(io.StringIO(Path("o.csv.vertices.csv").read_text()))]
    assert listed[1:] == sorted(key.values())
    scores = raymotif.evaluate("graph.csv", "o.csv", pseudonyms="key.csv", **PUBLIC).to_dict()
    assert scores["mixing"]["ward"]["synthetic"] == pytest.approx(
        np.array(scores["mixing"]["ward"]["original"])
    )


def test_the_owner_hears_how_many_they_single_out():
    graph = nx.karate_club_graph()
    graph.nodes[0]["club"] = "founder"
    with pytest.warns(raymotif.PrivacyWarning, match="single out 1 of the 34"):
        raymotif.release(graph, attributes="club", unweighted=True, pseudonyms="key.csv", **EXACT)


def test_numbers_that_repeat_the_ids_are_refused_and_those_that_meet_them_by_chance_are_not():
    graph = nx.path_graph(40)
    nx.set_node_attributes(graph, {k: {"copy": min(k, 25), "year": k % 4} for k in graph})
    assert raymotif.release(graph, attributes="year", pseudonyms="key.csv", **EXACT).graph.attributes
    with pytest.raises(raymotif.InputError, match="'copy' holds real ids"):
        raymotif.release(graph, attributes="copy", pseudonyms="key.csv", **EXACT)


@pytest.mark.parametrize(
    ("values", "told"),
    [([3, 17, 30], True), (["3", "17", "none"], True), ([1, 2, 3], False), ([30, 50, 70], False)],
)
def test_the_owner_hears_of_values_that_may_be_short_ids(values, told, recwarn):
    graph = nx.path_graph(40)
    nx.set_node_attributes(graph, {k: values[k % 3] for k in graph}, "boss")
    raymotif.release(graph, attributes="boss", pseudonyms="key.csv", **EXACT)
    assert any("'boss' are also ids" in str(warning.message) for warning in recwarn) == told


@pytest.mark.parametrize(
    ("prepare", "words", "message"),
    [
        (None, "--attributes age", "no column 'age'"),
        (None, "--attributes ID", "taken to hold the ids"),
        (None, "--attributes boss --pseudonyms key.csv", "'boss' holds real ids"),
        (Path.touch, "--attributes ward", "o.csv.vertices.csv already exists"),
        (Path.mkdir, "--attributes ward --force", "o.csv.vertices.csv: it is a folder"),
        (
            lambda path: os.rename("roster.csv", path),
            "--vertices o.csv.vertices.csv --force",
            "also an input",
        ),
    ],
)
def test_a_refusal_costs_nothing(command, prepare, words, message):
    if prepare:
        prepare(Path("o.csv.vertices.csv"))
    before = contents()
    done = command(RELEASE, "--output o.csv", words)
    assert (done.returncode, contents()) == (2, before)
    assert message in done.stderr


def test_sparsify_does_not_delete_the_table_that_it_reads():
    os.rename("roster.csv", "o.csv.vertices.csv")
    with pytest.raises(raymotif.InputError, match="also an input"):
        raymotif.sparsify("graph.csv", 9, vertices="o.csv.vertices.csv", output="o.csv", force=True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda header: header["attributes"][0]["codes"].pop(),
        lambda header: header["attributes"][0]["codes"].__setitem__(0, -1),
        lambda header: header["attributes"][0]["values"].__setitem__(0, ["a"]),
        lambda header: header["attributes"].clear(),
    ],
)
def test_damaged_attributes_in_saved_measurements_are_refused(damage):
    cut_short("graph.csv", ray="off", save_measurements="kept", **PUBLIC)
    with zipfile.ZipFile("kept") as kept, zipfile.ZipFile("damaged", "w") as damaged:
        damage(header := json.loads(kept.read("header.json")))
        for name in kept.namelist():
            damaged.writestr(name, json.dumps(header) if name == "header.json" else kept.read(name))
    assert load_measurements("kept").vertices.attributes
    with pytest.raises(raymotif.InputError, match="damaged"):
        load_measurements("damaged")


def test_other_libraries_in_and_out():
    true = community_graph(30)
    pairs = list(zip(true.sources.tolist(), true.targets.tolist(), strict=True))
    given = igraph.Graph(pairs, vertex_attrs={"group": [k % 3 for k in range(30)], "x": ["SECRET"] * 30})
    for source in (np.array(given.get_adjacency().data), pairs):
        assert raymotif.release(source, **EXACT).to_igraph().get_edgelist() == pairs
    release = raymotif.release(given, attributes="group", **EXACT)
    back, frame = release.to_igraph(), release.to_pandas()
    assert (back.get_edgelist(), back.vs["group"]) == (pairs, given.vs["group"])
    assert sorted(back.vs.attributes()) == ["group", "name"]
    assert (frame.source % 3).equals(frame.source_group)
    assert release.to_networkx().nodes[4] == {"group": 1}
    assert read_graph(release).graph.edge_count == raymotif.io.inspect(release).edges == len(pairs)
    assert raymotif.release(release, unweighted=True, **EXACT).graph.attributes == ()


def test_the_worked_example(capsys):
    runpy.run_path(str(ROOT / "examples/survey.py"))["main"](Path("school"), ray="off", **BRIEF)
    public = contents("school/public")
    names = ["friends.csv", "friends.csv.receipt.json", "friends.csv.vertices.csv", "statement.md"]
    assert sorted(path.name for path in public) == names
    text = b"".join(public.values()).decode()
    assert not {*load_key("school/key.csv"), "asthma", "diagnosis"} & set(text.replace(",", " ").split())
    assert "“class” and “gender”" in text and "pseudonym" in text
    shown = capsys.readouterr().out.splitlines()
    assert shown[0].split() == ["class", "7A", "7B", "8A", "8B", "9A", "9B"]
    assert float(shown[-1].removeprefix("Assortativity: ")) > 0.3
