"""Files that an earlier raymotif wrote must still open whole, and be of use."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import raymotif
from raymotif.stored.measurements import load_measurements
from tests.releasing.support import charges, contents, receipt_of

SAMPLES = Path(__file__).parent
MEASUREMENTS = {"unweighted": "graph.csv", "weighted": "weighted.csv", "rim": "graph.csv"}


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLES / "v1", tmp_path / "samples"))


@pytest.fixture(params=["v1", "v2"])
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


@pytest.mark.parametrize("name", MEASUREMENTS)
def test_measurements_open_whole(name, each_version_of_measurements):
    saved = load_measurements(f"{name}.measurements")
    with np.load(f"{name}.measurements") as archive:
        arrays = dict(archive)
    header = json.loads(arrays.pop("header.json"))
    assert (saved.receipt, saved.vertices.vertices()) == (header["receipt"], header["ids"])
    for field, value in (header["scalars"] | arrays).items():
        assert np.array_equal(getattr(saved.measurements, field), value), field
    assert len(saved.measurements.rim) == (12 if name == "rim" else 0)


@pytest.mark.parametrize(("name", "original"), MEASUREMENTS.items())
def test_measurements_give_a_graph_like_their_original(name, original, each_version_of_measurements):
    release = raymotif.resample(f"{name}.measurements", "again.csv", ray="off", insecure_seed=0)
    first, again = load_measurements(f"{name}.measurements").receipt, receipt_of("again.csv")
    assert again.pop("options").items() >= first.pop("options").items()
    assert again.items() >= first.items()
    true, made = edges_of(raymotif.inspect(original).graph), edges_of(release.graph)
    assert sum(made.values()) == pytest.approx(sum(true.values()), rel=0.2)
    # The rim's edges are drawn at random, so only the core's can be found again.
    core = {release.graph.vertices()[k] for k in load_measurements(f"{name}.measurements").measurements.core}
    true, made = ({edge for edge in edges if edge <= core} for edges in (true, made))
    assert len(true & made) > 0.9 * len(true | made)


def test_measurements_keep_their_public_attributes():
    release = raymotif.resample(SAMPLES / "v2/attributes.measurements", ray="off")
    columns = release.graph.vertex_table().drop_columns("vertex").to_pydict()
    assert columns == {"ward": ["north", "=süd", None] * 12, "year": [9, None, 10, 10] * 9}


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
    before = contents("batch")
    first, second = raymotif.batch("batch.toml", ray="off")
    assert (first.status, second.status) == ("skipped", "resumed")
    assert first.receipt == receipt_of("batch/first.csv")
    assert second.receipt == receipt_of("batch/second.csv")
    assert charges("batch") == [2, 2]
    assert {path.name for path, content in before.items() - contents("batch").items()} == {
        "second.csv",
        "second.csv.unfinished",
    }
