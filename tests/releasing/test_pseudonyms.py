"""Publishing random labels in place of the ids."""

import csv
import json
import os
import stat
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import raymotif
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, read_graph
from raymotif.releasing import pseudonyms
from raymotif.runtime.coordinator import Coordinator
from raymotif.stored.pseudonym_key import load_key
from tests.releasing.support import CHARGED, charges, contents, receipt_of, write_manifest
from tests.support import community_graph, random_graph, write_edges

pytestmark = pytest.mark.usefixtures("workplace")
RELEASE = "release graph.csv --epsilon 2 --ray off --output out.csv --ledger ledger.db --dataset graph"
HIDDEN = f"{RELEASE} --method rr --pseudonyms key.csv"
GUIDED = {"repetitions": 1, "steps": 1}
# So little noise that the output is the input.
EXACT = {"epsilon": 50, "method": "rr", "nonnegative": True, "ray": "off", "pseudonyms": "key.csv"}
KEY = "vertex,pseudonym\nv00000,pbbbbbbbb\nv00001,pcccccccc\n"


def edges(graph, names=None):
    return {frozenset(map(names.get, edge) if names else edge) for edge in graph.edges}


def ids_in(path):
    return set(read_graph(path, signed=True).graph.vertices())


def cut_short(*arguments, **options):
    def interrupt(self):
        raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(Coordinator, "synthesise", interrupt)
        raymotif.release(*arguments, 2, ray="off", **GUIDED, **CHARGED, **options)


def test_no_file_but_the_key_has_a_real_id_through_resuming_and_resampling(command, state):
    options = {"output": "out.graphml", "save_measurements": "kept", "pseudonyms": "key.csv"}
    cut_short("graph.csv", **options)
    unfinished, key = {**contents(), **contents(state)}, Path("key.csv").read_bytes()
    assert raymotif.release("graph.csv", 2, ray="off", **GUIDED, **CHARGED, **options).resumed_from
    again = command("resample kept --ray off --output again.csv")
    for files in (unfinished, contents()):
        assert {path.name for path in files if b"v000" in files[path]} == {"graph.csv", "key.csv"}
    assert (charges(), Path("key.csv").read_bytes()) == ([2], key)
    assert ids_in("again.csv") <= ids_in("out.graphml") == set(load_key("key.csv").values())
    assert "Never publish their key" in again.stdout
    for output in ("out.graphml", "again.csv"):
        page = raymotif.statement(receipt_of(output))
        assert "The names were hidden" in page
        assert "add nothing to the guarantee" in page
        assert "key.csv" not in json.dumps(receipt_of(output))
    assert "seudonym" not in raymotif.statement(raymotif.release("graph.csv", 2, method="rr", ray="off"))


def test_a_release_is_that_of_a_graph_which_never_had_the_real_ids():
    """So no order, type or tie anywhere in it can follow from them."""
    graph = nx.from_scipy_sparse_array(random_graph(20, 0.3, 0, weighted=True).adjacency())
    options = {"ray": "off", "insecure_seed": 1, **GUIDED}
    raymotif.release(graph, 2, output="a.parquet", save_measurements="a", pseudonyms="key.csv", **options)
    renamed = nx.relabel_nodes(graph, {int(vertex): name for vertex, name in load_key("key.csv").items()})
    made = raymotif.release(renamed, 2, output="b.parquet", save_measurements="b", **options)
    assert Path("a.parquet").read_bytes() == Path("b.parquet").read_bytes()
    assert receipt_of("a.parquet") == made.receipt | {"pseudonyms": True}
    with np.load("a") as one, np.load("b") as other:
        assert all(np.array_equal(one[name], other[name]) for name in one if name != "header.json")
        headers = [json.loads(saved["header.json"]) for saved in (one, other)]
    assert headers[0]["ids"] == headers[1]["ids"]


def test_the_order_is_random_whatever_the_seed():
    orders = []
    for key in ("one.csv", "other.csv"):
        raymotif.release("graph.csv", **EXACT | {"pseudonyms": key}, insecure_seed=1)
        orders.append(sorted(names := load_key(key), key=names.get))
    assert orders[0] != orders[1] != sorted(orders[1])


def test_the_key_is_closed_and_on_disk_before_the_charge(command, monkeypatch):
    seen, measure = [], Coordinator.measure

    def watched(*arguments):
        seen.append((stat.S_IMODE(os.stat("key.csv").st_mode), len(load_key("key.csv")), charges()))
        return measure(*arguments)

    monkeypatch.setattr(Coordinator, "measure", watched)
    before = os.umask(0)
    try:
        assert command(HIDDEN).returncode == 0
    finally:
        os.umask(before)
    assert seen == [(0o600, 30, [])]


def test_a_key_is_reused_and_gains_only_what_it_lacks(command):
    Path("real.csv").write_text(f"{KEY}gone,pdddddddd\n")
    os.symlink("real.csv", "key.csv")
    earlier = load_key("key.csv")
    assert "lacked 28 of the graph's 30 ids" in command(HIDDEN).stderr
    key, text = load_key("real.csv"), Path("real.csv").read_bytes()
    assert earlier.items() < key.items()
    assert ids_in("out.csv") == set(key.values()) - {"pdddddddd"}
    (notice,) = [line for line in command(HIDDEN, "--force --quiet").stderr.splitlines() if "key" in line]
    assert "same folder as the release" in notice
    os.chmod("real.csv", 0o644)
    assert "Other users can read the key" in command(HIDDEN, "--force --epsilon 1").stderr
    assert Path("real.csv").read_bytes() == text


def test_odd_ids_come_back_exactly_and_none_is_a_formula():
    ids = ["=1+1", "'=1+1", "@x", "-5", "'-5", "007", "7", "NA", 'a,"b"', "c\r\nd", "\re", " f ", "#g", "é\0"]
    graph = nx.path_graph([*ids, "h" * 200_000])
    for _ in range(2):
        released = raymotif.release(graph, **EXACT, output="out.graphml", force=True).graph.to_networkx()
        assert edges(released) == edges(graph, load_key("key.csv"))
    text = Path("key.csv").read_bytes().decode().replace("h" * 200_000, "h")
    cells = [cell for row in csv.reader(text.splitlines(keepends=True)) for cell in row]
    assert [cell for cell in cells if cell[0] in "=+-@\t\r"] == ["-5"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "two columns"),
        (b"\xff\xfe\0\1,b\n1,2\n", "two columns"),
        (KEY.replace(",", ";").encode(), "two columns"),
        (f"{KEY}v00002".encode(), "two columns"),
        (f"{KEY}v00002,pdd".encode(), "row 4 lacks"),
        (f"{KEY}v00002,v00002\n".encode(), "row 4 lacks"),
        (f"{KEY},pdddddddd\n".encode(), "row 4 lacks"),
        (f"{KEY}v00001,pdddddddd\n".encode(), "row 4 repeats"),
        (f"{KEY}v00002,pcccccccc\n".encode(), "row 4 repeats"),
    ],
)
def test_a_damaged_key_is_refused_and_nothing_is_lost(command, content, cause):
    Path("key.csv").write_bytes(content)
    before, refused = contents(), command(HIDDEN, "--force")
    assert (refused.returncode, contents()) == (2, before)
    assert cause in refused.stderr
    assert "v000" not in refused.stderr


def test_a_key_that_a_spreadsheet_has_saved_is_refused():
    graph = nx.path_graph(["007", "008", "010"])
    raymotif.release(graph, **EXACT)
    Path("key.csv").write_text(Path("key.csv").read_text().replace("\n00", "\n"))
    with pytest.raises(raymotif.InputError, match="007 as 7"):
        raymotif.release(graph, **EXACT)


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("out.csv", "would be lost"),
        ("out.csv.receipt.json", "would be lost"),
        ("graph.csv", "not a key"),
        ("ledger.db", "not a key"),
        (".", "it is a folder"),
        ("nowhere/key.csv", "does not exist"),
        ("mock://bucket/key.csv", "on a disk"),
        (True, "must be the path of a key"),
    ],
)
def test_a_place_that_cannot_hold_the_key_is_refused(key, cause):
    before = contents()
    with pytest.raises(raymotif.InputError, match=cause):
        raymotif.release("graph.csv", 2, ray="off", output="out.csv", force=True, pseudonyms=key, **CHARGED)
    assert contents() == before


def test_a_job_may_not_keep_the_key_in_its_working_folder(monkeypatch):
    monkeypatch.setenv("RAY_JOB_CONFIG_JSON_ENV_VAR", "{}")
    with pytest.raises(raymotif.InputError, match="lost when the job ends"):
        raymotif.release("graph.csv", **EXACT)


def test_releases_side_by_side_lose_none_of_each_others_ids():
    def named(number):
        graph = LabelledGraph(Graph.from_pairs(2, np.array([0]), np.array([1])), ["all", f"only {number}"])
        return pseudonyms.pseudonymised(graph, "key.csv", lambda notice: None).vertices()

    with ThreadPoolExecutor(8) as threads:
        used = {name for names in threads.map(named, range(8)) for name in names}
    assert (used, len(used)) == (set(load_key("key.csv").values()), 9)


def test_a_pseudonym_is_never_drawn_twice_nor_equal_to_an_id(monkeypatch):
    draws = iter(["pbbbbbbbb", "pcccccccc", "pcccccccc", "pdddddddd"])
    monkeypatch.setattr(pseudonyms, "random_pseudonym", lambda: next(draws))
    released = raymotif.release(nx.path_graph(["a", "pbbbbbbbb"]), **EXACT)
    assert released.graph.vertices() == ["pcccccccc", "pdddddddd"]


@pytest.mark.parametrize("key_lost", [False, True])
def test_a_graph_in_memory_resumes_under_its_first_pseudonyms(key_lost, recwarn):
    graph, options = nx.cycle_graph(12), {"output": "out.graphml", "pseudonyms": "key.csv"}
    cut_short(graph, **options)
    first = set(load_key("key.csv").values())
    options |= {"ray": "off", **GUIDED, **CHARGED}
    with pytest.raises(raymotif.InputError, match="other vertices"):
        raymotif.release(nx.cycle_graph(range(1, 13)), 2, **options)
    if key_lost:
        os.remove("key.csv")
    assert set(raymotif.release(graph, 2, **options).graph.vertices()) == first
    assert any("is lost, damaged or replaced" in str(warning.message) for warning in recwarn) == key_lost
    assert (charges(), os.path.exists("key.csv")) == ([2], not key_lost)


@pytest.mark.parametrize(("first", "second"), [(None, "key.csv"), ("key.csv", None), ("key.csv", "new.csv")])
def test_a_release_never_resumes_under_other_names_than_are_asked_for(first, second):
    cut_short("graph.csv", output="out.csv", pseudonyms=first)
    with pytest.raises(raymotif.InputError, match="pseudonyms was"):
        raymotif.release("graph.csv", 2, ray="off", output="out.csv", pseudonyms=second, **CHARGED)
    assert charges() == [2]


def test_a_batch_shares_a_key_and_notices_when_it_is_asked_for_later():
    os.mkdir("study")
    write_edges(community_graph(33), "study/later.csv")
    releases = {"output": "a.csv", "input": "../graph.csv"}, {"output": "b.csv", "input": "later.csv"}

    def statuses(**defaults):
        manifest = write_manifest(*releases, path="study/batch.toml", ledger=None, method="rr", **defaults)
        return [outcome.status for outcome in raymotif.batch(manifest, ray="off")]

    assert statuses() == ["released"] * 2
    assert statuses(pseudonyms="secret/key.csv") == ["failed"] * 2
    assert statuses(pseudonyms="secret/key.csv", force=True) == ["released"] * 2
    assert ids_in("study/a.csv") < ids_in("study/b.csv") == set(load_key("study/secret/key.csv").values())
    assert statuses(pseudonyms="secret/key.csv") == ["skipped"] * 2


def test_evaluate_takes_the_key(command):
    raymotif.release("graph.csv", **EXACT, output="out.csv")
    raymotif.release("graph.csv", **EXACT | {"pseudonyms": "other.csv"})
    scores = json.loads(command("evaluate graph.csv out.csv --pseudonyms key.csv --json").stdout)
    assert scores["cut_error"] == pytest.approx(0, abs=1e-6)
    assert "give --pseudonyms its key" in command("evaluate graph.csv out.csv").stderr
    for words, cause in {
        "other.csv": "lacks 30 of",
        "absent.csv": "does not exist",
        "key.csv --report key.csv --force": "also an input",
    }.items():
        refused = command("evaluate graph.csv out.csv --pseudonyms", words)
        assert refused.returncode == 2
        assert cause in refused.stderr
    Path("empty.csv").write_text("source,target,weight\n")
    assert raymotif.evaluate("graph.csv", "empty.csv", pseudonyms="key.csv").cut_error == pytest.approx(1)
