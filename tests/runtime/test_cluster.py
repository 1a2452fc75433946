"""Jobs and drivers on the three hosts of cluster.yaml, or, where none can be made, on a head on loopback."""

import platform
import signal
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import raymotif
from tests.releasing.support import charges, receipt_of, write_manifest
from tests.runtime.cluster import running_cluster
from tests.runtime.hosts import can_make_hosts, finished
from tests.runtime.real_cluster import AS_A_USER, running_real_cluster
from tests.runtime.support import MARK, files_with_mark, living, titled, wait_until
from tests.support import COMMAND, ROOT, community_graph, write_edges

pytestmark = pytest.mark.usefixtures("workplace")


needs_hosts = pytest.mark.skipif(not can_make_hosts(), reason="needs the right to make namespaces")


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    if can_make_hosts():
        with running_real_cluster(tmp_path_factory.mktemp("hosts")) as cluster:
            yield cluster
    else:
        with running_cluster() as cluster:
            yield cluster


def seeded_job(workplace, **options):
    """The words of a job that should write what expected.csv now holds."""
    raymotif.release("graph.csv", 2, ray="off", insecure_seed=1, output="expected.csv", **options)
    words = [sys.executable, "release.py", workplace / "graph.csv", "--output", workplace / "out.csv"]
    words += ["--ledger", workplace / "ledger.db", "--dataset=graph", "--epsilon=2", "--insecure-seed=1"]
    return [ROOT / "jobs", *words, *(f"--{name}={value}" for name, value in options.items())]


def check_finished_on_one_charge(job):
    assert job.returncode == 0, job.stdout + job.stderr
    assert Path("out.csv").read_text() == Path("expected.csv").read_text()
    assert receipt_of("out.csv") == receipt_of("expected.csv")
    assert charges() == [2]


@pytest.mark.skipif(can_make_hosts(), reason="the job that loses a node shows as much")
def test_a_job_writes_its_output_and_receipt_and_charges_the_ledger(cluster, workplace):
    check_finished_on_one_charge(cluster.submit(*seeded_job(workplace, method="rr")))


def test_a_batch_job_refuses_a_relative_output_and_keeps_ids_out_of_rays_files(cluster, workplace):
    marked = write_edges(community_graph(30), workplace / "marked.csv", prefix=MARK)
    marked.write_text(marked.read_text() + f"{MARK}loop,{MARK}loop\n")
    Path("bad.csv").write_text(f"source,target,weight\n{MARK}a,{MARK}b,1\n{MARK}a,{MARK}b,{MARK}\n")
    Path("job").mkdir()
    Path("job/batch.py").write_text((ROOT / "jobs" / "batch.py").read_text())
    write_manifest(
        {"input": str(marked), "output": str(workplace / "out.csv")},
        {"input": str(workplace / "bad.csv"), "output": str(workplace / "bad-out.csv")},
        {"input": str(marked), "output": "lost.csv"},
        path="job/batch.toml",
        ledger=str(workplace / "ledger.db"),
        # On the three hosts, the job that loses a node shows as much of repetitions and tasks.
        **({"method": "rr"} if can_make_hosts() else {"repetitions": 1, "steps": 2}),
    )
    job = cluster.submit("job", sys.executable, "batch.py", "batch.toml")
    assert job.returncode != 0
    for words in ("1 of 3 finished", "kept out of the job's log", "lost when the job ends", "are not shown"):
        assert words in job.stdout, job.stdout + job.stderr
    assert (receipt_of("out.csv")["private"], charges()) == (True, [2])
    assert MARK not in job.stdout + job.stderr
    with_ids = files_with_mark(cluster.folder, workplace)
    assert with_ids - {"out.csv.measurements"} == {"marked.csv", "bad.csv", "out.csv"}


FAULTY_JOB = """
import sys, warnings
from raymotif.cli import main
from raymotif.io import LabelledGraph

def write(graph, *arguments, **options):
    warnings.warn(graph.vertices()[0])
    raise KeyError(graph.vertices()[0])

LabelledGraph.write = write
main(["release", *sys.argv[1:]])
"""


def test_a_job_that_fails_quotes_nothing_and_the_next_job_finishes_it(cluster, workplace):
    marked = write_edges(community_graph(30), workplace / "marked.csv", prefix=MARK)
    Path("job").mkdir()
    Path("job/release.py").write_text(FAULTY_JOB)
    words = [sys.executable, "release.py", marked, "--output", workplace / "out.csv", "--epsilon=2"]
    words += ["--ledger", workplace / "ledger.db", "--dataset=graph", "--method=rr"]
    failed = cluster.submit("job", *words)
    assert "Unexpected KeyError in write (release.py" in failed.stdout, failed.stdout + failed.stderr
    assert "run the same command again" in failed.stdout
    assert files_with_mark(cluster.folder) == set()
    assert "Resumed the release" in cluster.submit(ROOT / "jobs", *words).stdout
    assert (receipt_of("out.csv")["finished"], charges()) == (True, [2])


# Sends itself SIGKILL on calling the named function.
DOOMED_DRIVER = """
import os, pkgutil, signal, sys
from raymotif.cli import main
from raymotif.io.storage import write_atomically

def die(*arguments, **options):
    os.kill(os.getpid(), signal.SIGKILL)

def die_halfway(graph, stream, **options):
    stream.write(b"source,target,weight\\n")
    stream.flush()
    die()

def die_at_the_receipt(place, *arguments, **options):
    (die if str(place).endswith(".receipt.json") else write_atomically)(place, *arguments, **options)

owner, _, name = sys.argv[1].rpartition(".")
deed = {"write_atomically": die_at_the_receipt, "write_delimited": die_halfway}.get(name, die)
setattr(pkgutil.resolve_name(owner), name, deed)
main(sys.argv[2:])
"""
MOMENTS = {
    "before the charge": "raymotif.releasing.stages.measure",
    "before saving": "raymotif.releasing.stages.save_measurements",
    "after saving": "raymotif.releasing.stages.synthesise",
    "inside the output": "raymotif.io.formats.delimited.write_delimited",
    "before the receipt": "raymotif.io.storage.write_atomically",
}


@pytest.mark.parametrize(
    ("moment", "method", "charged", "rerun", "in_all"),
    [
        ("before the charge", "rr", [], "released", [2]),
        ("before saving", "guided", [2], "released", [2, 2]),
        ("after saving", "guided", [2], "resumed", [2]),
        ("inside the output", "rr", [2], "resumed", [2]),
        ("before the receipt", "rr", [2], "resumed", [2]),
    ],
)
def test_a_driver_that_is_killed_loses_no_charge_and_a_rerun_completes(
    cluster, moment, method, charged, rerun, in_all
):
    options = {"method": method, "insecure_seed": 1, "repetitions": 1, "steps": 2}
    raymotif.release("graph.csv", 2, ray="off", output="expected.csv", **options)
    manifest = write_manifest({"output": "out.csv", **options})
    # The ledger and the files are the driver's alone, so one moment shows that actors end with it.
    ray = cluster.address if moment == "after saving" else "off"
    driver = cluster.run(
        sys.executable, "-c", DOOMED_DRIVER, MOMENTS[moment], "batch", manifest, "--ray", ray
    )
    assert driver.returncode == -signal.SIGKILL, driver.stderr
    wait_until(lambda: not living(titled(cluster.processes(), "ray::CoordinatorActor")))

    assert charges() == charged
    assert not Path("out.csv.receipt.json").exists()
    assert Path("out.csv").exists() == (moment == "before the receipt")
    assert [outcome.status for outcome in raymotif.batch(manifest, ray="off")] == [rerun]
    assert Path("out.csv").read_text() == Path("expected.csv").read_text()
    assert charges() == in_all


OF_OTHER_VERSIONS = """
import sys
address, root = sys.argv[1:]
sys.path.append(root)
import raymotif
from ray._private import utils
from tests.runtime.process_state import changes_to_the_process

ray_version, python_version = utils.compute_version_info()
for versions in [("2.0.1", python_version), (ray_version, "3.1.2")]:
    utils.compute_version_info = lambda: versions
    with changes_to_the_process() as changes:
        try:
            raymotif.release("graph.csv", 2, method="rr", ray=address, ledger="ledger.db", dataset="graph")
        except raymotif.InputError as error:
            print(error)
    assert not changes, changes
"""


def test_a_cluster_of_another_ray_or_python_is_refused_before_the_charge(cluster):
    driver = cluster.run(sys.executable, "-c", OF_OTHER_VERSIONS, cluster.address, ROOT)
    assert (driver.returncode, charges()) == (0, []), driver.stderr
    ray, python = version("ray"), platform.python_version()
    for here in (f"Ray 2.0.1 on Python {python}", f"Ray {ray} on Python 3.1.2"):
        assert f"has Ray {ray} on Python {python}, but this process has {here}." in driver.stdout


THROUGH_RAY_CLIENT = """
import sys, ray
from raymotif.cli import main

ray.init(sys.argv[1])
main(["release", *sys.argv[2:]])
"""


def test_a_release_works_through_a_ray_client_that_the_caller_has_connected(cluster, workplace):
    arguments = seeded_job(workplace, method="rr")[3:]
    check_finished_on_one_charge(
        cluster.run(sys.executable, "-c", THROUGH_RAY_CLIENT, cluster.client_address, *arguments)
    )


@needs_hosts
def test_a_client_without_the_token_or_without_tls_is_refused(cluster):
    # A client that knows of no token does send its request, so it is the cluster that refuses.
    tokenless = ["env", "-u", "RAY_AUTH_TOKEN_PATH", "RAY_AUTH_MODE=disabled"]
    job = cluster.run(*tokenless, *cluster.submission(ROOT / "jobs", "true"))
    assert job.returncode != 0
    assert "AuthenticationError" in job.stderr

    release = "release graph.csv --epsilon 2 --method rr --output out.csv --ledger ledger.db --dataset graph"
    for lacking, complaint in [(tokenless, "InvalidAuthToken"), (["env", "RAY_USE_TLS=0"], "it uses TLS")]:
        words = [*lacking, *COMMAND, *release.split(), "--ray", cluster.address]
        driver = cluster.network.hosts[1].run(AS_A_USER, *words)
        assert (driver.returncode, charges()) == (2, []), driver.stderr
        assert complaint in driver.stderr


# It comes last, since the node does not come back.
@needs_hosts
def test_a_release_uses_every_node_and_outlives_one_that_is_cut_off(cluster, workplace):
    def in_mid_descent():
        assert job.poll() is None, finished(job).stdout
        for host in cluster.network.hosts[1:]:
            if {"ray::Repetition.run", "ray::sdp_step"} <= host.titles():
                return host

    write_edges(community_graph(30), "graph.csv", prefix=MARK)
    before = cluster.work_done()
    job = cluster.start(*cluster.submission(*seeded_job(workplace, repetitions=3, steps=100)))
    cluster.network.cut_off(wait_until(in_mid_descent))
    check_finished_on_one_charge(finished(job))
    assert files_with_mark(cluster.folder) == set()

    done = cluster.work_done() - before
    everywhere = {host.address for host in cluster.network.hosts}
    assert {address for address, name in done if name == "Repetition"} == everywhere
    # Tasks go wherever a worker is ready first.
    assert {address for address, name in done if name.islower()} - {cluster.head.address}
    assert {address for address, name in done if name == "CoordinatorActor"} == {cluster.head.address}
    assert sum(count for (_, name), count in done.items() if name == "Repetition") == 4, "one ran again"
