"""Releases on a Ray that is already running, and imported before it was started."""

import ctypes
import ipaddress
import logging
import os
import random
import signal
import sys
import threading
import traceback
import warnings
from pathlib import Path

import psutil
import pyarrow as pa
import pytest
import ray

import raymotif
from benchmarks.planted import planted_graph
from raymotif.inference.core.passes import part_count
from raymotif.internals import can_fork_workers
from raymotif.options import ReleaseOptions
from raymotif.privacy.noise import Noise
from raymotif.privacy.units import PrivacyUnit
from raymotif.releasing import stages
from raymotif.runtime.actor_pool import padded, unpadded
from raymotif.runtime.local import SERVER_SOCKET
from raymotif.runtime.ray_executor import RayExecutor
from raymotif.runtime.start import check_connectivity, running_coordinators
from raymotif.settings.core import ChainSettings
from raymotif.stored.ledger import Account
from tests.releasing.support import CHARGED, QUICK, charges, receipt_of, write_manifest
from tests.runtime.support import MARK, files_with_mark, kill_all, titled, wait_until
from tests.support import random_graph, write_edges

pytestmark = pytest.mark.usefixtures("local_ray", "workplace")
ray.cloudpickle.register_pickle_by_value(sys.modules[__name__])
CAN_FORK = sys.platform == "linux" and can_fork_workers()


def rays_processes():
    return psutil.Process().children(recursive=True)


@pytest.mark.parametrize(
    ("weighted", "choices"),
    [
        (False, {}),
        (False, {"motif": "wedge", "epsilon": 0.5}),
        (True, {"motif": "edge"}),
        (True, {"weight_unit": 2}),
        (False, {"method": "paper"}),
        (True, {"method": "paper", "motif": "edge", "solver": "scs"}),
        (False, {"method": "laplace"}),
    ],
    ids=str,
)
def test_ray_and_one_process_agree_and_ids_reach_no_other_file(weighted, choices, workplace):
    write_edges(random_graph(20, 0.4, seed=0, weighted=weighted), "marked.csv", prefix=MARK)
    options = {"epsilon": 2, "insecure_seed": 5, **QUICK, **choices}
    on_ray = raymotif.release("marked.csv", output="out.csv", **CHARGED, **options)
    in_one_process = raymotif.release("marked.csv", ray="off", **options)
    assert on_ray.graph.to_arrow() == in_one_process.graph.to_arrow()
    assert on_ray.receipt == in_one_process.receipt | {"ids_escaped": False}
    assert files_with_mark(workplace, os.environ["RAY_TMPDIR"]) == {"marked.csv", "out.csv"}

    # A solver's report or a warning would tell of the private graph. Ray's own lines start with ":".
    logs = list(Path(os.environ["RAY_TMPDIR"]).glob("ray/session_latest/logs/worker-*"))
    printed = [line for log in logs for line in log.read_text().splitlines()]
    assert printed
    assert [line for line in printed if not line.startswith(":")] == []


def test_a_pass_that_is_split_into_tasks_gives_the_same_graph():
    graph = planted_graph(4050, 12_000, group_count=4)[0].to_table().select([0, 1])
    options = {"epsilon": 20, "insecure_seed": 5, "repetitions": 1, "steps": 0, "vertices": range(4050)}
    if ray.cluster_resources()["CPU"] < 2:
        pytest.skip("a pass is split only where there are more CPUs than repetitions")
    on_ray = raymotif.release(graph, **options)
    assert part_count(on_ray.receipt["core_size"], ChainSettings()) > 1
    assert on_ray.graph.to_arrow() == raymotif.release(graph, ray="off", **options).graph.to_arrow()


def test_the_callers_ray_is_left_running_without_our_actors(command):
    session = ray.get_runtime_context().get_job_id(), ray.get_runtime_context().get_node_id()
    result = command("release graph.csv --epsilon 2 --method rr --output out.csv")
    assert result.stderr == "Reading the graph...\nMeasuring the private graph, with noise...\nWriting...\n"
    assert (ray.get_runtime_context().get_job_id(), ray.get_runtime_context().get_node_id()) == session
    assert ray.get(ray.remote(lambda: 7).remote()) == 7
    wait_until(
        lambda: (
            not titled(rays_processes(), "ray::CoordinatorActor")
            + titled(rays_processes(), "ray::Repetition")
        )
    )


def test_tls_is_not_tried_on_a_cluster_without_it(monkeypatch):
    address = ray.get_runtime_context().gcs_address
    check_connectivity(address)
    monkeypatch.setenv("RAY_USE_TLS", "1")
    with pytest.raises(OSError, match="does not use TLS"):
        check_connectivity(address)


def test_ray_listens_on_loopback_only_and_keeps_its_files_closed():
    hosts = set()
    for process in [psutil.Process(), *rays_processes()]:
        try:
            hosts |= {
                link.laddr.ip for link in process.net_connections() if link.status == psutil.CONN_LISTEN
            }
        except psutil.NoSuchProcess:
            continue
    assert hosts
    assert all(ipaddress.ip_address(host.removeprefix("::ffff:")).is_loopback for host in hosts), hosts
    assert os.stat(os.environ["RAY_TMPDIR"]).st_mode & 0o077 == 0


def test_tasks_have_the_callers_priority():
    assert RayExecutor().run(os.nice, 0) == os.nice(0)


def test_the_charge_refuses_a_budget_that_went_after_the_early_check(monkeypatch):
    monkeypatch.setattr(Account, "check", lambda *arguments: None)
    with pytest.raises(raymotif.BudgetExhaustedError, match=r"^The release needs ε = 6"):
        raymotif.release("graph.csv", 6, method="rr", **CHARGED)
    assert charges() == []


def test_a_batch_runs_side_by_side_and_each_release_has_a_budget_of_its_own(monkeypatch):
    both_inside, write = threading.Barrier(2, timeout=240), stages.write

    def write_together(*arguments):
        both_inside.wait()
        return write(*arguments)

    monkeypatch.setattr(stages, "write", write_together)
    releases = [{"output": f"{seed}.csv", "insecure_seed": seed} for seed in range(4)]
    manifest = write_manifest({"input": "absent.csv", "output": "x.csv"}, *releases, method="rr", epsilon=1)
    assert [outcome.status for outcome in raymotif.batch(manifest, parallel=2)] == [
        "failed",
        *["released"] * 4,
    ]
    assert charges() == [1] * 4
    monkeypatch.setattr(stages, "write", write)
    for seed in range(4):
        raymotif.release(
            "graph.csv", 1, method="rr", ray="off", insecure_seed=seed, output="one.csv", force=True
        )
        assert Path(f"{seed}.csv").read_text() == Path("one.csv").read_text()
        assert receipt_of(f"{seed}.csv")["charges"] == receipt_of("one.csv")["charges"]


def die_the_first_time(tally):
    """Returns how often it has been called with this file."""
    with open(tally, "a") as file:
        file.write(".")
    if (calls := os.path.getsize(tally)) == 1:
        os.kill(os.getpid(), signal.SIGKILL)
    return calls


def repetition(tasks, tally):
    return "unharmed" if tally is None else die_the_first_time(tally)


def process_id(tasks):
    return os.getpid()


def test_what_is_lost_runs_again_unless_it_draws_noise(workplace):
    executor = RayExecutor()
    assert executor.run(die_the_first_time, workplace / "task") == 2
    assert executor.repeat(repetition, [(workplace / "free",), (None,)]) == [2, "unharmed"]
    assert executor.repeat_once(repetition, [(workplace / "noisy",), (None,)]) == [None, "unharmed"]
    assert Path("noisy").read_text() == "."

    idle, _ = executor.repeat(process_id, [(), ()])
    kill_all([psutil.Process(idle)])
    assert executor.repeat_once(repetition, [(None,), (None,)]) == ["unharmed"] * 2


def repetition_with_a_doomed_task(tasks):
    tasks.run(os._exit, 1)


def test_a_task_that_dies_every_time_loses_its_repetition():
    assert RayExecutor().repeat_once(repetition_with_a_doomed_task, [()]) == [None]


def test_the_size_of_the_table_that_ray_stores_hides_the_edge_count():
    tables = [
        random_graph(200, density, seed=0, weighted=True).to_table() for density in (0, 0.01, 0.25, 0.4)
    ]
    sizes = [len(ray.cloudpickle.dumps(padded(table))) for table in tables]
    assert sizes[0] == sizes[1] < sizes[2] == sizes[3]
    assert all(unpadded(padded(table)).equals(table, check_metadata=True) for table in tables)


def test_padding_keeps_arcs_into_vertex_0():
    arcs = pa.table({"source": [0, 1, 2], "target": [1, 0, 0], "weight": [1.0, -2.0, 0.5]})
    assert unpadded(padded(arcs)).equals(arcs)


def blurt(fail):
    """Tell a private value in every way that a library might."""
    value = MARK
    warnings.warn(value, RuntimeWarning, stacklevel=1)
    logging.getLogger("ray").error(value)
    print(value)
    os.write(2, value.encode())
    ctypes.CDLL(None).puts(value.encode())
    if fail:
        raise fail(value)


class Blurting:
    """Measurements that blurt in some process when a coordinator adopts them, which makes a copy."""

    def __init__(self, place, fail):
        self.place, self.fail = place, fail

    def __deepcopy__(self, memo):
        if self.place == "coordinator":
            blurt(self.fail)
        if self.place == "repetition":
            RayExecutor().repeat_once(lambda tasks: blurt(self.fail), [()])
        if self.place == "task":
            RayExecutor().repeat_once(lambda tasks: tasks.run(blurt, self.fail), [()])


class FailingOnArrival:
    """Fails in a worker while Ray unpickles it, where nothing is redacted."""

    def __reduce__(self):
        return fail_openly, ("an open", " failure")


def task_records():
    """What Ray's dashboard and `ray list tasks` show."""
    return b"".join(ray._private.state.state._connect_and_get_accessor().get_task_events())


def fail_openly(*words):
    raise ValueError("".join(words))


def test_no_error_or_warning_of_a_worker_reaches_rays_logs_or_records():
    table = random_graph(10, 0.5, seed=0).to_table()
    unreadable = table.replace_schema_metadata(dict.fromkeys(table.schema.metadata, MARK))
    errors = []
    with (
        running_coordinators(None, print) as coordinators,
        coordinators.open(ReleaseOptions(2, "laplace"), print) as coordinator,
    ):
        for place in ("coordinator", "repetition", "task"):
            coordinator.adopt(Blurting(place, None))
            for kind in (ValueError, raymotif.InputError):
                with pytest.raises(Exception) as failure:
                    coordinator.adopt(Blurting(place, kind))
                errors.append(failure.value)
        with pytest.raises(raymotif.RaymotifError, match="Unexpected ValueError"):
            coordinator.measure(unreadable, (), PrivacyUnit("edge"), pay=lambda: None)

        # Records arrive in order, a moment late. Once this one is there, so are the coordinator's.
        with pytest.raises(raymotif.RaymotifError):
            coordinator.adopt(FailingOnArrival())
        wait_until(lambda: b"an open failure" in task_records())
    assert MARK.encode() not in task_records()
    assert files_with_mark(os.environ["RAY_TMPDIR"]) == set()
    for error in errors[::2]:
        assert type(error) is raymotif.RaymotifError
        assert "ValueError in blurt (test_on_ray.py, line" in str(error)
        assert MARK not in "".join(traceback.format_exception(error))
    assert [(type(error), str(error)) for error in errors[1::2]] == [(raymotif.InputError, MARK)] * 3


def birth(tasks):
    """Who made this worker, what it has loaded, and what it draws from each generator."""
    drawn = Noise().uniform(1)[0], tuple(Noise().laplace(0.001, 20)), random.random(), ray.put(0).hex()
    return psutil.Process().parent().cmdline()[-1], {"pandas", "polars"} & set(sys.modules), drawn


@pytest.mark.skipif(not CAN_FORK, reason="needs the fork server")
def test_workers_are_copies_of_a_new_interpreter_and_share_no_randomness():
    parents, extras, drawn = zip(*RayExecutor().repeat(birth, [()] * 3), strict=True)
    assert all("raymotif.runtime.fork_server" in parent for parent in parents)
    assert not set().union(*extras)
    assert [len(set(values)) for values in zip(*drawn, strict=True)] == [3] * 4


@pytest.mark.skipif(not CAN_FORK, reason="every worker does")
def test_a_worker_starts_by_itself_where_there_is_no_fork_server():
    address = Path(os.environ["RAY_TMPDIR"], SERVER_SOCKET)
    hidden = address.rename(address.with_name("hidden"))
    try:
        calls = [()] * (os.cpu_count() + 1)  # more than Ray can have had in reserve
        parents = RayExecutor().repeat(lambda tasks: psutil.Process().parent().name(), calls)
    finally:
        hidden.rename(address)
    assert "raylet" in parents
