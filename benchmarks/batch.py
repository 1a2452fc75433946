"""A batch on one worker against two, and its memory over many releases. Needs Linux and two cores."""

from __future__ import annotations

import argparse
import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import networkx as nx
import psutil

import raymotif
from benchmarks.scoring import print_table
from raymotif.batches.running import run_batch
from raymotif.releasing.request import Listener
from raymotif.runtime.start import running_ray

_GROUPS = 4
_FIRST = 2  # the releases that start the actors, side by side on two workers


@contextmanager
def manifest_of(count: int, vertices: int, defaults: str = "") -> Iterator[Path]:
    """Different graphs with planted communities, each with its own budget in one ledger."""
    with tempfile.TemporaryDirectory() as name:
        folder, lines = Path(name), ['ledger = "ledger.db"', "[defaults]", "epsilon = 2", defaults]
        for seed in range(count):
            graph = nx.planted_partition_graph(_GROUPS, vertices // _GROUPS, 0.3, 0.02, seed=seed)
            nx.write_edgelist(graph, folder / f"{seed}.csv", delimiter=",", data=False)
            raymotif.ledger_init(folder / "ledger.db", str(seed), 2)
            lines += [
                "[[release]]",
                f'dataset = "{seed}"',
                f'input = "{seed}.csv"',
                f'output = "out/{seed}.csv"',
            ]
        (folder / "batch.toml").write_text("\n".join(lines))
        yield folder / "batch.toml"


@contextmanager
def workers(count: int) -> Iterator[None]:
    """Ray and the driver are held to as many cores, or the actors would borrow the idle one."""
    allowed = os.sched_getaffinity(0)
    if len(allowed) < count:
        raise SystemExit(f"This benchmark needs {count} cores.")
    os.sched_setaffinity(0, sorted(allowed)[:count])
    try:
        with running_ray("local", cpus=count):
            yield
    finally:
        os.sched_setaffinity(0, allowed)


def run(manifest: Path, listener: Listener, ray: str | None = None) -> None:
    for outcome in run_batch(manifest, ray, None, listener):
        if outcome.status != "released":
            raise SystemExit(f"{outcome.dataset}: {outcome.error}")


def seconds_on(worker_count: int, count: int, vertices: int) -> tuple[float, float, float]:
    """The batch on the clock and on the CPUs, from a Ray that is up; and a release once the actors are up."""
    driver, used, written = psutil.Process(), {}, []

    def tally(phase: str = "") -> None:
        if phase.endswith("Writing"):
            written.append(time.perf_counter())
        for process in (driver, *driver.children(recursive=True)):
            with suppress(psutil.Error):
                used[process] = sum(process.cpu_times()[:2])

    with manifest_of(count, vertices) as manifest, workers(worker_count):
        tally()
        began, before = time.perf_counter(), sum(used.values())
        run(manifest, Listener(tally))
        later = (written[-1] - written[_FIRST - 1]) / (count - _FIRST)
        return time.perf_counter() - began, sum(used.values()) - before, later


def memory_by_release(count: int, vertices: int) -> list[tuple[int, int]]:
    """The driver's memory and that of all processes, in MiB, as each release is written."""
    driver, samples = psutil.Process(), []

    def share_of(process: psutil.Process) -> int:
        with suppress(psutil.Error):
            return process.memory_full_info().pss
        return 0

    def sample(phase: str) -> None:
        if phase.endswith("Writing"):
            shares = [share_of(process) for process in (driver, *driver.children(recursive=True))]
            samples.append((shares[0] >> 20, sum(shares) >> 20))

    with manifest_of(count, vertices, "repetitions = 2\nsteps = 5") as manifest, workers(2):
        run(manifest, Listener(sample))
    return samples


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--graphs", type=int, default=16, help="in the timed batch")
    parser.add_argument("--vertices", type=int, default=400, help="of each graph in the timed batch")
    parser.add_argument("--small-graphs", type=int, default=50, help="in the batch whose memory is watched")
    arguments = parser.parse_args()
    if arguments.graphs <= _FIRST:
        parser.error(f"--graphs must be above {_FIRST}")

    with manifest_of(1, 40) as manifest:  # so that neither timing pays for compiling the kernels
        run(manifest, Listener(), ray="off")
    times = {count: seconds_on(count, arguments.graphs, arguments.vertices) for count in (1, 2)}
    print_table(
        ["Workers", "Seconds", "CPU seconds", "Speed-up", "Seconds a later release", "Its speed-up"],
        [
            (count, seconds, cpu, times[1][0] / seconds, later, times[1][2] / later)
            for count, (seconds, cpu, later) in times.items()
        ],
    )
    samples = memory_by_release(arguments.small_graphs, 60)
    print_table(
        ["Releases", "Driver, MiB", "All processes, MiB"],
        [
            (f"{start + 1} to {start + len(part)}", *map(max, zip(*part, strict=True)))
            for start in range(0, len(samples), 10)
            for part in [samples[start : start + 10]]
        ],
    )


if __name__ == "__main__":
    main()
