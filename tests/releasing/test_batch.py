import fcntl
import json
import os
import threading
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlsplit

import pytest
from pyarrow import fs

import raymotif
from raymotif.batches.admission import MemoryGate, lane_count
from raymotif.io import storage
from raymotif.runtime.coordinator import Capacity, Coordinator
from tests.releasing.support import QUICK, charges, contents, receipt_of, write_manifest
from tests.runtime.support import wait_until

pytestmark = pytest.mark.usefixtures("workplace")
BATCH = "batch batch.toml --ray off"


def statuses(manifest="batch.toml"):
    return [outcome.status for outcome in raymotif.batch(manifest, ray="off")]


def interrupt(monkeypatch, manifest="batch.toml"):
    """Run the batch up to the first synthesis, when its charge is made."""

    def ctrl_c(self):
        raise KeyboardInterrupt

    with monkeypatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(Coordinator, "synthesise", ctrl_c)
        statuses(manifest)


def test_a_batch_ends_with_a_table_and_a_rerun_changes_nothing(command):
    write_manifest(
        {"output": "out/a.csv", **QUICK}, {"output": "out/deep/b.tsv", "method": "rr", "epsilon": 3}
    )
    first = command(BATCH)
    rows = [line.split() for line in first.stdout.splitlines()[1:3]]
    assert first.returncode == 0
    assert [row[:4] + row[-1:] for row in rows] == [
        ["graph", "released", "2", "30", "out/a.csv"],
        ["graph", "released", "3", "30", "out/deep/b.tsv"],
    ]
    assert sorted(os.listdir("out")) == ["a.csv", "a.csv.measurements", "a.csv.receipt.json", "deep"]
    before = contents()
    again = command("batch batch.toml --json")
    assert [outcome["status"] for outcome in json.loads(again.stdout)] == ["skipped", "skipped"]
    assert (again.returncode, again.stderr, contents(), charges()) == (0, "", before, [2, 3])


def test_a_release_that_is_skipped_makes_no_folder(state):
    write_manifest({"output": "a.csv"}, method="rr")
    statuses()
    for folder in (state, "."):
        os.makedirs(folder, exist_ok=True)
        os.utime(folder, (0, 0))
    assert statuses() == ["skipped"]
    assert (state.stat().st_mtime, os.stat(".").st_mtime) == (0, 0)


def test_paths_are_relative_to_the_manifest(workplace, monkeypatch):
    Path("members.txt").write_text("v00001\nv00002\nv00003\n")
    write_manifest({"output": "a.csv", "vertices": "members.txt", "no-escape": True}, method="rr")
    os.mkdir("elsewhere")
    monkeypatch.chdir("elsewhere")
    assert statuses("../batch.toml") == ["released"]
    assert statuses((workplace / "batch.toml").as_uri()) == ["skipped"]
    assert receipt_of("../a.csv")["vertex_count"] == 3
    assert os.listdir() == []


@pytest.mark.parametrize(
    ("bad", "code", "cause"),
    [
        ({"input": "absent.csv"}, 2, "does not exist"),
        ({"epsilon": -1}, 2, "positive"),
        ({"epsilom": 1}, 2, "no option 'epsilom'"),
        ({"ray": "off"}, 2, "whole batch"),
        ({"output": None}, 2, "no `output`"),
        ({"output": 7}, 2, "text in quotes"),
        ({"vertices": 7}, 2, "a file, or a list"),
        ({"ledger": 7}, 2, "not a path"),
        ({"dataset": "other"}, 2, "has no dataset"),
        ({"output": "taken.csv"}, 2, "already exists"),
        ({"epsilon": 6}, 3, "remaining"),
    ],
)
def test_a_bad_release_fails_alone(command, bad, code, cause):
    Path("taken.csv").write_text("mine")
    write_manifest({"output": "a.csv", **bad}, {"output": "b.csv"}, method="rr")
    result = command(BATCH)
    assert result.returncode == code
    assert cause in result.stderr
    assert "1 of 2 finished" in result.stdout
    assert (charges(), receipt_of("b.csv")["finished"], Path("taken.csv").read_text()) == ([2], True, "mine")


def test_an_unexpected_error_fails_alone_too(command, monkeypatch):
    monkeypatch.setattr("raymotif.strategies.baselines.Laplace.measure", lambda *arguments: 1 / 0)
    write_manifest({"output": "a.csv", "method": "laplace"}, {"output": "b.csv", "method": "rr"}, ledger=None)
    result = command(BATCH)
    assert result.returncode == 1
    assert "ZeroDivisionError" in result.stderr
    assert receipt_of("b.csv")["finished"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("ledger = \n", "line 1"),
        ("", "lists no release"),
        ("epsilon = 2\n[[release]]", "'epsilon' at its top level"),
        ("[release]\ninput = 'a'", "wrong shape"),
        (
            "[defaults]\nepsilon = 1\ninput = 'graph.csv'\noutput = 'a.csv'\n[[release]]\n[[release]]",
            "another output",
        ),
    ],
)
def test_a_bad_manifest_runs_nothing(command, text, cause):
    Path("batch.toml").write_text(text)
    before = contents()
    result = command(BATCH)
    assert (result.returncode, contents()) == (2, before)
    assert cause in result.stderr


def test_an_interrupted_guided_release_resumes_for_nothing_and_to_the_same_graph(monkeypatch):
    whole = raymotif.release("graph.csv", 5, ray="off", insecure_seed=1, output="whole.csv", **QUICK)
    write_manifest({"output": "a.csv", "epsilon": 5, "insecure_seed": 1, **QUICK})
    interrupt(monkeypatch)
    os.remove("graph.csv")
    assert (statuses(), charges()) == (["resumed"], [5])
    assert Path("a.csv").read_text() == Path("whole.csv").read_text()
    assert whole.receipt.items() <= receipt_of("a.csv").items()


def test_a_resume_overwrites_no_file_that_it_did_not_write(monkeypatch):
    write_manifest({"output": "a.csv", **QUICK})
    interrupt(monkeypatch)
    Path("a.csv").write_text("mine")
    assert (statuses(), Path("a.csv").read_text()) == (["failed"], "mine")
    os.remove("a.csv")
    assert (statuses(), charges()) == (["resumed"], [2])


def test_a_batch_can_live_on_a_remote_file_system(workplace, monkeypatch):
    bucket = fs.SubTreeFileSystem(str(workplace), fs.LocalFileSystem())
    by_uri = SimpleNamespace(from_uri=lambda uri: (bucket, urlsplit(uri).path.lstrip("/")))
    monkeypatch.setattr(storage.files, "fs", SimpleNamespace(FileSystem=by_uri, FileType=fs.FileType))
    write_manifest({"output": "out/a.parquet", **QUICK}, ledger=str(workplace / "ledger.db"))
    manifest = "store://bucket/batch.toml?region=here"
    monkeypatch.chdir("/")
    interrupt(monkeypatch, manifest)
    assert (statuses(manifest), statuses(manifest)) == (["resumed"], ["skipped"])
    monkeypatch.chdir(workplace)
    assert (len(os.listdir("out")), receipt_of("out/a.parquet")["finished"], charges()) == (3, True, [2])


def test_a_charge_with_no_saved_measurements_stays_spent(command, monkeypatch):
    write_manifest({"output": "a.csv"}, method="rr")
    interrupt(monkeypatch)
    interrupt(monkeypatch)
    assert (command(BATCH).returncode, charges()) == (3, [2, 2])


def test_a_resume_with_changed_options_is_refused(command, monkeypatch):
    release = {"output": "a.csv", **QUICK}
    write_manifest(release)
    interrupt(monkeypatch)
    for change, cause in (
        ({"epsilon": 1}, "epsilon was 2.0"),
        ({"epsilon": 1, "force": True}, "epsilon was 2.0"),
        ({"edges": 10}, "edges was not set"),
        ({"insecure_seed": 1}, "insecure_seed was not set"),
        ({"input": "other.csv"}, "the input"),
        ({"count": True}, "reading options"),
    ):
        write_manifest(release | change)
        refused = command(BATCH)
        assert refused.returncode == 2
        assert cause in refused.stderr
    write_manifest(release)
    assert (statuses(), charges()) == (["resumed"], [2])


def test_force_replaces_a_release_of_other_options_only_once():
    for change, status in (({}, "released"), ({"epsilon": 1}, "failed")):
        write_manifest({"output": "a.csv", **QUICK, **change})
        assert statuses() == [status]
    write_manifest({"output": "a.csv", **QUICK, "epsilon": 1, "force": True})
    assert (statuses(), statuses(), charges()) == (["released"], ["skipped"], [2, 1])


def test_a_finished_output_that_was_moved_away_is_not_paid_for_again():
    write_manifest({"output": "a.csv", **QUICK}, {"output": "b.csv", "method": "rr", "epsilon": 1})
    statuses()
    os.remove("a.csv")
    os.remove("b.csv")
    assert (statuses(), charges()) == (["resumed", "failed"], [2, 1])


def test_a_batch_that_is_running_cannot_be_started_again(command):
    with open(write_manifest({"output": "a.csv"}, method="rr")) as manifest:
        fcntl.flock(manifest, fcntl.LOCK_EX)
        assert "Another process" in command(BATCH).stderr
    assert charges() == []


def test_lanes_follow_the_cpus_and_the_drivers_memory():
    plenty = 2**40
    assert [lane_count(Capacity(cpus, plenty, plenty)) for cpus in (0, 1, 2, 16)] == [1, 1, 2, 9]
    assert lane_count(Capacity(16, plenty, 4 * 2**30)) == 2


def test_a_release_waits_for_memory_and_one_too_large_runs_alone():
    gate, events = MemoryGate(10), []

    def enter(size):
        with gate.holding(size):
            events.append(size)

    large, small = (threading.Thread(target=enter, args=(size,)) for size in (99, 1))
    with gate.holding(6):
        enter(4)
        large.start()
        wait_until(lambda: gate._queue.locked() or not large.is_alive())
        small.start()
        events.append("freed")
    large.join()
    small.join()
    assert events == [4, "freed", 99, 1]
