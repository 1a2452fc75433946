"""The command starts a Ray of its own, which contacts nothing outside and leaves nothing behind."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from raymotif.runtime.local import private_folder
from tests.releasing.support import charges, receipt_of, write_manifest
from tests.runtime.process_state import as_in_a_new_shell
from tests.runtime.support import (
    MARK,
    files_with_mark,
    kill_all,
    living,
    run_on_loopback_alone,
    titled,
    wait_until,
)
from tests.support import COMMAND, community_graph, write_edges

pytestmark = pytest.mark.usefixtures("workplace")


@pytest.fixture
def scratch(monkeypatch):
    """The home and the temporary folder of what a test starts. Its path is short, for Ray's sockets."""
    with tempfile.TemporaryDirectory(dir="/tmp", prefix="t") as folder:
        monkeypatch.setenv("XDG_CACHE_HOME", os.environ.get("XDG_CACHE_HOME", os.path.expanduser("~/.cache")))
        monkeypatch.setenv("TMPDIR", folder)
        monkeypatch.setenv("HOME", folder)
        yield Path(folder)


def test_a_local_run_contacts_nothing_outside_and_leaves_ids_in_its_output_alone(scratch, workplace):
    write_edges(community_graph(30), "marked.csv", prefix=MARK)
    release = "release marked.csv --epsilon 2 --output out.csv --ledger ledger.db --dataset graph"
    result = run_on_loopback_alone([*COMMAND, *release.split(), "--repetitions=1", "--steps=2"])
    assert result.returncode == 0, result.stderr
    assert "quick start failed" not in result.stderr
    assert receipt_of("out.csv")["finished"]
    assert list(scratch.iterdir()) == []
    assert files_with_mark(workplace) == {"marked.csv", "out.csv"}


ENDLESS = {"method": "paper", "repetitions": 1, "steps": 10**6, "epsilon": 1}


def heed_ctrl_c():
    """A shell starts a background command with SIGINT ignored, and children inherit that."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


@pytest.mark.parametrize(
    ("words", "title", "count", "sent", "code", "charged"),
    [
        ("release", "raylet", 1, signal.SIGINT, 130, []),
        ("batch", "ray::Repetition.run", 2, signal.SIGINT, 130, [1, 1]),
        ("release", "ray::Repetition.run", 1, signal.SIGKILL, -signal.SIGKILL, [1]),
    ],
    ids=["Ctrl-C while Ray starts", "Ctrl-C in a batch", "kill -9 in a release"],
)
def test_no_process_or_file_is_left_behind(scratch, words, title, count, sent, code, charged):
    if words == "batch":
        arguments = [
            write_manifest(*({"output": f"out{k}.csv"} for k in range(3)), **ENDLESS),
            "--parallel=2",
        ]
    else:
        arguments = ["graph.csv", "--output=out.csv", "--ledger=ledger.db", "--dataset=graph"]
        arguments += [f"--{name}={value}" for name, value in ENDLESS.items()]
    with open("shown", "w") as shown:
        driver = psutil.Popen(
            [*COMMAND, words, *arguments], stderr=shown, start_new_session=True, preexec_fn=heed_ctrl_c
        )
    started = set()

    def under_way():
        assert driver.poll() is None, Path("shown").read_text()
        started.update(driver.children(recursive=True))
        return len(titled(started, title)) >= count

    try:
        wait_until(under_way)
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if sent == signal.SIGINT else os.kill)(driver.pid, sent)
        assert driver.wait(240) == code
        if sent == signal.SIGKILL:
            wait_until(lambda: not living(started))
        assert living(started) == []
    finally:
        kill_all([driver, *started])
    assert list(scratch.iterdir()) == []
    assert ("Interrupted." in Path("shown").read_text()) == (sent == signal.SIGINT)
    assert "Traceback" not in Path("shown").read_text()
    assert (charges(), list(Path().glob("out*"))) == (charged, [])


# Sends Ctrl-C to its whole group, as a terminal does, as soon as the coordinator is told to measure.
IMPATIENT = """
import os, signal
from raymotif.cli import main
from raymotif.runtime import actor_pool

padded = actor_pool.padded
actor_pool.padded = lambda table: os.killpg(0, signal.SIGINT) or padded(table)
main()
"""


def test_ctrl_c_in_the_measuring_loses_nothing(scratch, command):
    release = (
        "release graph.csv --epsilon 5 --output out.csv --ledger ledger.db --dataset graph --repetitions 1"
    )
    words = [sys.executable, "-c", IMPATIENT, *release.split()]
    stopped = subprocess.run(
        words, capture_output=True, text=True, timeout=400, start_new_session=True, preexec_fn=heed_ctrl_c
    )
    assert (stopped.returncode, charges()) == (130, [5]), stopped.stderr
    assert "Resumed the release" in command(release, "--ray off").stderr
    assert (receipt_of("out.csv")["finished"], charges(), list(scratch.iterdir())) == (True, [5], [])


RELEASING_IN_PYTHON = """
import psutil, raymotif, sys
from tests.runtime.process_state import changes_to_the_process

if sys.argv[1] == "first":
    import ray
with changes_to_the_process() as changes:
    result = raymotif.release("graph.csv", epsilon=2, method="rr")
import ray
assert not changes, changes
assert ray._private.ray_constants.ENABLE_RAY_CLUSTER == (sys.platform == "linux")
assert not ray.is_initialized()
assert not [child for child in psutil.Process().children(recursive=True) if child.status() != "zombie"]
print(result.graph.to_arrow().num_rows)
"""


@pytest.mark.parametrize("ray_imported", ["first", "by raymotif"])
def test_python_gets_its_process_back_as_it_was(scratch, ray_imported):
    words = [sys.executable, "-c", RELEASING_IN_PYTHON, ray_imported]
    result = subprocess.run(words, capture_output=True, text=True, timeout=400, env=as_in_a_new_shell())
    assert result.stdout == f"{30 * 29 // 2}\n", result.stderr
    assert list(scratch.iterdir()) == []


OUT_OF_MEMORY = """
import time
from raymotif.runtime.start import running_ray
from raymotif.runtime.ray_executor import RayTasks

with running_ray("local", cpus=1):
    RayTasks().run(time.sleep, 600)
"""


def test_a_task_that_never_fits_in_memory_is_given_up(scratch):
    always_full = {"RAY_memory_usage_threshold": "0.00001", "RAY_task_oom_retry_delay_base_ms": "0"}
    words = [sys.executable, "-c", OUT_OF_MEMORY]
    result = subprocess.run(words, capture_output=True, text=True, timeout=400, env=os.environ | always_full)
    assert "OutOfMemoryError" in result.stderr


def test_an_address_where_no_cluster_listens_is_refused_at_once(command):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        release = (
            "release graph.csv --epsilon 2 --method rr --output out.csv --ledger ledger.db --dataset graph"
        )
        result = command(release, f"--ray 127.0.0.1:{deaf.getsockname()[1]}")
    assert (result.returncode, charges()) == (2, [])
    assert "Could not join" in result.stderr


def test_a_long_temporary_folder_like_that_of_macos_is_passed_over(workplace, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(workplace))
    with private_folder() as folder:
        assert len(str(folder)) + 77 <= 103
