"""No receipt outlives its file, and what cannot be saved is refused before the charge."""

import os
from pathlib import Path

import numpy as np
import pytest
from pyarrow import parquet

import raymotif
from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, storage
from tests.io.support import mock_store, read
from tests.releasing.support import QUICK, charges

pytestmark = pytest.mark.usefixtures("workplace")
RECEIPT = Path("old.csv.receipt.json")
WRITERS = {
    "graph": lambda **force: read("graph.csv").graph.write("old.csv", **force),
    "sparsify": lambda **force: raymotif.sparsify("graph.csv", 999, output="old.csv", **force),
    "communities": lambda **force: raymotif.communities("graph.csv", output="old.csv", **force),
    "report": lambda **force: raymotif.evaluate("graph.csv", "graph.csv", report="old.csv", **force),
    "measurements": lambda **force: raymotif.release(
        "graph.csv", 1, ray="off", save_measurements="old.csv", **QUICK, **force
    ),
}


@pytest.fixture
def old_release(workplace):
    Path("old.csv").write_text("old")
    RECEIPT.write_text('{"private": true}')
    return folder()


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


@pytest.mark.parametrize("writer", WRITERS)
def test_replacing_a_file_removes_its_receipt(old_release, writer):
    with pytest.raises(InputError, match="--force"):
        WRITERS[writer]()
    assert folder() == old_release
    WRITERS[writer](force=True)
    assert folder().keys() == old_release.keys() - {RECEIPT.name}


def test_a_receipt_whose_file_is_gone_is_not_adopted(old_release):
    os.remove("old.csv")
    with pytest.raises(InputError, match=r"receipt\.json already exists.*--force"):
        WRITERS["sparsify"]()
    assert (RECEIPT.exists(), os.path.exists("old.csv")) == (True, False)


@pytest.mark.parametrize("step", ["fsync", "replace"])
@pytest.mark.parametrize("fault", [OSError, KeyboardInterrupt])
def test_a_failed_write_keeps_the_file_and_its_receipt(old_release, monkeypatch, step, fault):
    def fail(*_):
        raise fault

    monkeypatch.setattr(os, step, fail)
    with pytest.raises((InputError, KeyboardInterrupt)):
        storage.write_atomically("old.csv", lambda stream: stream.write(b"new"), force=True)
    assert folder() == old_release


def test_an_interrupt_just_after_the_replacement_does_not_bring_the_receipt_back(old_release, monkeypatch):
    def replace(old, new):
        os.rename(old, new)
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "replace", replace)
    with pytest.raises(KeyboardInterrupt):
        WRITERS["graph"](force=True)
    assert folder().keys() == old_release.keys() - {RECEIPT.name}


def test_a_receipt_on_a_store_goes_with_its_file(old_release, workplace, monkeypatch):
    mock_store(monkeypatch, workplace)
    read("graph.csv").graph.write("store://bucket/old.csv?region=here", force=True)
    assert folder().keys() == old_release.keys() - {RECEIPT.name}


@pytest.mark.parametrize("denied", [("move", "copy_file", "delete_file"), ("move",), ("delete_file",)])
def test_a_store_that_only_takes_new_files_is_refused_before_the_charge(workplace, monkeypatch, denied):
    mock_store(monkeypatch, workplace, denied)
    options = {"method": "rr", "ray": "off", "ledger": "ledger.db", "dataset": "graph"}
    with pytest.raises(InputError, match="not renamed or deleted"):
        raymotif.release("graph.csv", 1, output="store://bucket/out.csv", **options)
    assert charges() == []


def test_parquet_holds_a_column_of_ids_beyond_2_gib():
    ids = [f"{k:03}".ljust(2**19, "x") for k in range(92)]
    graph = LabelledGraph(Graph.from_pairs(len(ids), *np.triu_indices(len(ids), 1)), ids)
    assert graph.edge_count * len(ids[0]) > 2**31
    graph.write("long.parquet")
    file = parquet.ParquetFile("long.parquet")
    assert file.metadata.num_rows == graph.edge_count
    assert file.read_row_group(file.num_row_groups - 1)["target"][-1].as_py() == ids[-1]


def test_a_weight_unit_without_weights_is_refused(command):
    done = command("release graph.csv --epsilon 1 --weight-unit 5 --output out.csv --ray off")
    assert (done.returncode, "--weight-unit is 5" in done.stderr) == (2, True)
    assert not read("graph.csv", weight_unit=1).graph.weighted
    assert read("graph.csv", weight_unit=5, count=True).graph.weighted
