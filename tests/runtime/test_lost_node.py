"""Releases on three nodes, which are killed under them, and on a head that has none yet."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import psutil
import pytest
import ray
from ray.cluster_utils import Cluster
from ray.core.generated import gcs_pb2
from ray.util import placement_group, remove_placement_group

import raymotif
from raymotif.internals import ray_environment
from raymotif.process.environment import environment
from raymotif.runtime.local import loopback_environment, private_folder, trimmed
from raymotif.runtime.start import running_ray
from tests.releasing.support import CHARGED, charges
from tests.runtime.hosts import can_make_hosts
from tests.runtime.support import kill_all, titled, wait_until

# A dead node is noticed in seconds. One that is only slow has its usual time to answer.
SETTINGS = {"RAY_health_check_period_ms": "500", "OPENBLAS_NUM_THREADS": "1"}


def processes_of(node):
    raylet = psutil.Process(node.all_processes["raylet"][0].process.pid)
    return [raylet, *raylet.children(recursive=True)]


def running(node, name):
    return len(titled(processes_of(node), f"ray::{name}"))


def waiting_tasks():
    demands = ray._private.state.state._connect_and_get_accessor().get_all_resource_usage()
    usage = gcs_pb2.ResourceUsageBatchData.FromString(demands)
    shapes = usage.resource_load_by_shape.resource_demands
    return sum(
        shape.num_ready_requests_queued + shape.num_infeasible_requests_queued
        for shape in shapes
        if shape.shape.get("CPU")
    )


@pytest.fixture
def threads(monkeypatch):
    # After a failure they outlive the cluster, and would start a Ray with the default settings.
    monkeypatch.setattr("ray._private.auto_init_hook.enable_auto_connect", False)
    with ThreadPoolExecutor() as threads:
        yield threads


@contextmanager
def growing_cluster(**head_options):
    """`ray start` adds no node to a Ray that keeps to loopback."""
    with (
        private_folder() as folder,
        ray_environment(loopback_environment(folder) | SETTINGS),
        trimmed(folder),
    ):
        cluster, before = Cluster(shutdown_at_exit=False), set(psutil.Process().children(recursive=True))
        try:
            head = cluster.add_node(include_dashboard=False, **head_options)
            with running_ray(cluster.address):
                yield cluster, head
        finally:
            kill_all(set(psutil.Process().children(recursive=True)) - before)
            cluster.shutdown()


@pytest.fixture
def nodes():
    """A head and two workers, with a CPU each."""
    with growing_cluster() as (cluster, head):
        yield head, cluster.add_node(), cluster.add_node()


def test_a_cluster_with_no_cpus_is_refused_before_the_charge_unless_one_joins(workplace, threads, command):
    with growing_cluster(num_cpus=0) as (cluster, _):
        with environment({"RAYMOTIF_CPU_WAIT_SECONDS": "0.5"}):
            refused = command(
                "release graph.csv --epsilon 2 --output out.csv --ledger ledger.db --dataset graph"
            )
        assert (refused.returncode, charges()) == (2, [])
        assert "The cluster has no CPUs. Waiting up to 0.5 s" in refused.stderr
        assert "Add a worker node" in refused.stderr
        assert raymotif.release("graph.csv", 2, method="rr").receipt["finished"]  # it has no tasks

        wait_until(lambda: not waiting_tasks())
        waiting = threads.submit(raymotif.release, "graph.csv", 2, repetitions=1, steps=1, **CHARGED)
        wait_until(waiting_tasks)  # which is what an autoscaler acts on
        assert charges() == []
        cluster.add_node()
        assert (waiting.result(400).receipt["finished"], charges()) == (True, [2])


@pytest.mark.skipif(can_make_hosts(), reason="test_cluster.py cuts off a real host")
def test_releases_outlive_nodes_that_are_killed_under_their_repetitions(workplace, threads, nodes):
    raymotif.ledger_init("ledger.db", "second", 2, delta=1e-5)
    options = {"repetitions": 3, "steps": 100, "insecure_seed": 1}
    expected = raymotif.release("graph.csv", 2, ray="off", **options)
    _, first, second = nodes

    # While every CPU is taken, no repetition can get past its first task.
    taken = placement_group([{"CPU": 1}] * 3)
    assert taken.wait(240)
    guided = threads.submit(raymotif.release, "graph.csv", 2, **options, **CHARGED)
    paper_options = {"method": "paper", "repetitions": 3, "steps": 2, "ledger": "ledger.db"}
    paper = threads.submit(raymotif.release, "graph.csv", 2, dataset="second", **paper_options)

    def while_guided_runs(condition):
        wait_until(lambda: guided.done() or condition())
        assert not guided.done(), guided.exception()

    while_guided_runs(lambda: waiting_tasks() == 6)
    assert [running(node, "Repetition.run") for node in nodes] == [2, 2, 2]
    kill_all(processes_of(first))
    remove_placement_group(taken)
    # The second goes in the middle of the descent, with the tasks and the objects that it holds.
    while_guided_runs(lambda: any(running(node, "sdp_step") for node in nodes if node is not first))
    kill_all(processes_of(second))

    assert guided.result(400).graph.to_arrow() == expected.graph.to_arrow()
    assert paper.result(400).receipt["lost_repetitions"] in (1, 2)  # it may have ended before the second went
    assert any("stays spent" in warning for warning in paper.result().receipt["warnings"])
    assert (charges(), charges("second")) == ([2], [2])
    wait_until(lambda: sum(node["Alive"] for node in ray.nodes()) == 1)
