"""A release that could not keep what it pays for does not pay."""

import errno
import os
import resource
import subprocess
from pathlib import Path

import pytest

from raymotif.io.storage.room import held_room
from raymotif.releasing.checkpoint import room
from tests.releasing.interrupting import GUIDED, RELEASE, RR
from tests.releasing.support import charges, contents, receipt_of
from tests.support import COMMAND, community_graph, run_command, write_edges

pytestmark = pytest.mark.usefixtures("output_folder")


@pytest.fixture
def full(monkeypatch):
    """A list of folders in which no room can be held."""
    folders = []

    def hold(folder, size):
        if any(Path(folder).is_relative_to(Path(name).absolute()) for name in folders):
            raise OSError(errno.ENOSPC, "No space left on device")
        return held_room(folder, size)

    monkeypatch.setattr(room, "held_room", hold)
    return folders


def test_files_that_may_not_be_large_enough():
    write_edges(community_graph(200), "graph.csv")
    limit = (60_000, 60_000)
    refused = run_command(
        *f"{RELEASE} {RR}".split(), preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, limit)
    )
    assert (refused.returncode, charges(), os.listdir("out")) == (2, [], [])
    assert "no room for keeping what the release pays for" in refused.stderr


@pytest.mark.parametrize("place", ["out", "saved"])
def test_a_full_disk_costs_neither_budget_nor_an_unfinished_release(command, cut_short, full, state, place):
    os.mkdir("saved")
    cut_short(RELEASE, GUIDED)
    full.append(place)
    before = contents(), contents(state)
    refused = command(RELEASE, GUIDED, "--save-measurements saved/kept --start-over")
    assert (refused.returncode, (contents(), contents(state))) == (2, before)
    assert f"no room for {place}/" in refused.stderr


def test_room_for_one_copy_is_enough(command, full, state):
    full.append(state)
    assert command(RELEASE, RR).returncode == 0


@pytest.mark.parametrize("allocates", [True, False])
def test_the_room_is_really_taken_and_has_no_name(monkeypatch, allocates):
    if not allocates:
        monkeypatch.delattr(os, "posix_fallocate", raising=False)
    with held_room("out", 3_000_001) as file:
        status = os.fstat(file.fileno())
        assert status.st_blocks * 512 >= status.st_size == 3_000_001
        assert os.listdir("out") == []


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a device that is always full")
def test_a_summary_that_cannot_be_written_does_not_fail_the_release():
    words = [*COMMAND, *f"{RELEASE} {RR} --insecure-seed 1".replace("--quiet", "").split()]
    with open("/dev/full", "w") as output:
        run = subprocess.run(words, stdout=output, stderr=subprocess.PIPE, text=True)
    assert (run.returncode, receipt_of("out/a.csv")["finished"]) == (0, True)
    assert "Spent: " in run.stderr
    assert "NOT private" in run.stderr
