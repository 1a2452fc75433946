"""Files that an earlier raymotif wrote must still open whole, and be of use."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import raymotif
from raymotif.releasing import stages
from raymotif.stored.ledger import Account, LedgerEntry
from raymotif.stored.measurements import load_measurements
from tests.releasing.interrupting import before
from tests.releasing.support import QUICK, charges, contents, receipt_of

SAMPLES = Path(__file__).parent
MEASUREMENTS = {"unweighted": "graph.csv", "weighted": "weighted.csv", "rim": "graph.csv"}


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLES / "v1", tmp_path / "samples"))


@pytest.fixture(params=["v1", "v2", "v3"])
def each_version_of_measurements(request):
    shutil.copytree(SAMPLES / request.param, ".", dirs_exist_ok=True)


def edges_of(graph):
    return {frozenset((u, v)): w for u, v, w in graph.to_networkx().edges(data="weight", default=1)}


def test_the_ledger_remembers_its_limits_and_charges():
    batch, graph = raymotif.ledger_show("ledger.db")["datasets"]
    assert (batch["dataset"], batch["remaining"]) == ("batch", {"epsilon": 0, "delta": 0})
    assert graph == {
        "dataset": "graph",
        "limit": {"epsilon": 40.5, "delta": 1e-5},
        "spent": {"epsilon": 36, "delta": 0},
        "remaining": {"epsilon": 4.5, "delta": 1e-5},
        "charges": [{"epsilon": 12, "delta": 0, "method": "guided", "private": True, "day": "2026-12-21"}]
        * 3,
    }


def test_the_ledger_can_be_charged_to_its_limit_and_no_further():
    options = {"method": "rr", "ray": "off", "ledger": "ledger.db", "dataset": "graph"}
    with pytest.raises(raymotif.BudgetExhaustedError):
        raymotif.release("graph.csv", 4.6, **options)
    raymotif.release("graph.csv", 4.5, **options)
    raymotif.ledger_init("ledger.db", "another", 1)
    assert (charges(), charges("another")) == ([12, 12, 12, 4.5], [])


@pytest.mark.parametrize(("name", "original"), MEASUREMENTS.items())
def test_measurements_give_a_graph_like_their_original(name, original, each_version_of_measurements):
    release = raymotif.resample(f"{name}.measurements", "again.csv", ray="off", insecure_seed=0)
    first, again = load_measurements(f"{name}.measurements").receipt, receipt_of("again.csv")
    first["options"].pop("settings", None)  # with which a small sample was given a rim
    assert again.pop("options").items() >= first.pop("options").items()
    assert again.items() >= first.items()
    true, made = edges_of(raymotif.inspect(original).graph), edges_of(release.graph)
    core = {release.graph.vertices()[k] for k in load_measurements(f"{name}.measurements").measurements.core}
    # Beside a rim, the core's weights give way to however many triangles the rim's random edges close.
    true_total, made_total = (
        sum(weight for edge, weight in edges.items() if name != "rim" or not edge <= core)
        for edges in (true, made)
    )
    assert made_total == pytest.approx(true_total, rel=0.2)
    # The rim's edges are drawn at random, so only the core's can be found again.
    true, made = ({edge for edge in edges if edge <= core} for edges in (true, made))
    assert len(true & made) > 0.9 * len(true | made)


def test_measurements_keep_their_public_attributes():
    release = raymotif.resample(SAMPLES / "v2/attributes.measurements", ray="off")
    columns = release.graph.vertex_table().drop_columns("vertex").to_pydict()
    assert columns == {"ward": ["north", "=süd", None] * 12, "year": [9, None, 10, 10] * 9}


def with_tables():
    shutil.copytree(SAMPLES / "v2-tables", ".", dirs_exist_ok=True)


@pytest.mark.parametrize("name", ["school", "rim-tables", "weighted-tables"])
def test_measurements_with_mixing_tables_resample(name):
    with_tables()
    saved = load_measurements(f"{name}.measurements")
    assert len(saved.measurements.domain.codes) == len(saved.vertices.attributes) > 0
    graph = raymotif.resample(f"{name}.measurements", ray="off").graph
    assert graph.has_vertices_of(saved.vertices)
    assert graph.edge_count


def test_the_key_gives_the_pseudonyms_that_it_gave():
    with_tables()
    key = Path("key.csv").read_bytes()
    release = raymotif.release("weighted.csv", 1, method="laplace", ray="off", pseudonyms="key.csv")
    assert release.graph.vertices() == load_measurements("weighted-tables.measurements").vertices.vertices()
    assert Path("key.csv").read_bytes() == key


@pytest.mark.parametrize(("day", "charged"), [("2026-12-24", [0.5]), ("2026-11-01", [0.5, 0.5])])
def test_a_release_that_was_cut_short_is_finished_on_the_charge_of_its_day(day, charged):
    with_tables()
    note = Path(".late.csv.raymotif/note.json")
    note.write_text(note.read_text().replace("/srv/study", Path.cwd().resolve().as_posix()))
    with closing(sqlite3.connect("ledger.db", isolation_level=None)) as database:
        database.execute("UPDATE charges SET day = ?", (day,))
    options = {
        "vertices": "roster.csv",
        "attributes": "house",
        "ledger": "ledger.db",
        "dataset": "unfinished",
    }
    options |= {"output": "late.csv", "ray": "off", "resume": True, **QUICK}
    with before(stages, "write"), pytest.raises(KeyboardInterrupt):
        raymotif.release("graph.csv", 0.5, **options)
    assert raymotif.release("graph.csv", 0.5, **options).resumed_from
    assert charges("unfinished") == charged


def test_an_old_ledger_is_upgraded_by_a_charge_alone_and_loses_nothing():
    old, shown = Path("ledger.db").read_bytes(), raymotif.ledger_show("ledger.db")["datasets"]
    with pytest.raises(raymotif.BudgetExhaustedError):
        Account.at("ledger.db", "graph").charge(LedgerEntry(5, 0, "rr", True))
    assert Path("ledger.db").read_bytes() == old
    raymotif.release("graph.csv", 1, method="rr", ray="off", ledger="ledger.db", dataset="graph", label="new")
    batch, graph = raymotif.ledger_show("ledger.db")["datasets"]
    assert (batch, graph["charges"][:-1], graph["charges"][-1]["label"]) == (
        shown[0],
        shown[1]["charges"],
        "new",
    )


def test_a_ledger_of_version_2_remembers_what_each_charge_was_for():
    shutil.copy(SAMPLES / "ledger-v2/ledger.db", ".")
    (balance,) = raymotif.ledger_show("ledger.db")["datasets"]
    release, query = balance["charges"]
    assert (release["label"], release["output"]) == ("For the annual report", "/srv/study/report.csv")
    assert (query["method"], query["label"], query["output"]) == ("query", None, None)
    assert release["protected_unit"].startswith("any one edge")
    assert release["id"] != query["id"]
    raymotif.release("graph.csv", 1, method="rr", ray="off", ledger="ledger.db", dataset="graph")
    assert charges() == [2, 0.5, 1]


def test_the_receipt_tells_that_ids_were_escaped():
    assert "=1+1" in raymotif.inspect("release.csv").graph.vertices()
    Path("release.csv.receipt.json").unlink()
    assert "'=1+1" in raymotif.inspect("release.csv").graph.vertices()


def test_a_new_receipt_has_every_key_of_the_old_one_in_the_same_type():
    raymotif.release("graph.csv", 1, method="rr", ray="off", output="new.csv")
    old, new = ({key: type(v) for key, v in receipt_of(name).items()} for name in ("release.csv", "new.csv"))
    assert old.items() <= new.items()


@pytest.mark.parametrize("name", ["release.parquet", "release.mtx"])
def test_an_output_keeps_its_ids_and_isolated_vertices(name):
    graph = raymotif.inspect(name).graph
    assert graph.vertices() == ["=1+1", "alone", "b", "c"]
    assert edges_of(graph) == {frozenset(("=1+1", "b")): 1, frozenset(("b", "c")): 1}


def test_a_batch_skips_what_is_finished_and_resumes_the_rest_for_nothing():
    Path("graph.csv").unlink()
    earlier = contents("batch")
    first, second = raymotif.batch("batch.toml", ray="off")
    assert (first.status, second.status) == ("skipped", "resumed")
    assert first.receipt == receipt_of("batch/first.csv")
    assert second.receipt == receipt_of("batch/second.csv")
    assert charges("batch") == [2, 2]
    assert {path.name for path, content in earlier.items() - contents("batch").items()} == {
        "second.csv",
        "second.csv.unfinished",
    }
