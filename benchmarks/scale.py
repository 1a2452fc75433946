"""How much faster one release would be on many CPUs: a projection from its measured tasks. Needs Linux.

The release runs once in this process, which notes the processor time and the bytes of every task, and of the
work between tasks. That record is then laid out on each number of CPUs. `--check` also times the command.
"""

from __future__ import annotations

import heapq
import os
import pickle
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmarks.curators import curator_for
from benchmarks.scoring import parser_with_shared, print_table
from benchmarks.speed import release
from raymotif.graph import Graph
from raymotif.io import read_graph
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget
from raymotif.privacy.noise import Noise
from raymotif.runtime.inline import InlineExecutor, on_one_thread
from raymotif.strategies.guided.method import Guided

# Assumed: a task's round trip, what each one costs its sender, and a network of 10 Gbit/s.
_ROUND_TRIP, _SENDING, _BYTES_A_SECOND = 0.003, 0.0005, 1.25e9
_MOST_CPUS = 64


@dataclass
class Batch:
    """Tasks that run side by side, after `before` seconds of work that cannot be shared."""

    before: float
    seconds: list[float] = field(default_factory=list)
    moved: int = 0  # bytes
    repetitions: list[list[Batch]] = field(default_factory=list)


class RecordingExecutor(InlineExecutor):
    def __init__(self) -> None:
        super().__init__()
        self.batches: list[Batch] = []
        self._shared: list[Any] = []
        self._since = time.process_time()

    def cpu_count(self) -> int:
        return _MOST_CPUS

    def share(self, value: Any) -> Any:
        self._shared.append(value)
        self.note().moved = _size(value)
        return value

    def run(self, task: Callable[..., Any], *arguments: Any) -> Any:
        return self.run_each(task, [arguments])[0]

    def run_each(self, task: Callable[..., Any], calls: Sequence[tuple]) -> list[Any]:
        batch, results = self.note(), []
        for call in calls:
            began = time.process_time()
            results.append(task(*call))
            batch.seconds.append(time.process_time() - began)
            sent = [one for one in call if not any(one is shared for shared in self._shared)]
            batch.moved += _size((sent, results[-1]))
        self._since = time.process_time()
        return results

    def repeat(self, work: Callable[..., Any], calls: Sequence[tuple]) -> list[Any]:
        batch, outer, results = self.note(), self.batches, []
        for call in calls:
            self.batches = []
            results.append(work(self, *call))
            self.note()
            batch.repetitions.append(self.batches)
        self.batches = outer
        return results

    def note(self) -> Batch:
        self.batches.append(Batch(time.process_time() - self._since))
        self._since = time.process_time()
        return self.batches[-1]


def _size(value: Any) -> int:
    buffers: list[pickle.PickleBuffer] = []
    head = pickle.dumps(value, 5, buffer_callback=buffers.append)
    return len(head) + sum(memoryview(buffer).nbytes for buffer in buffers)


def total(batches: list[Batch], amount: Callable[[Batch], float]) -> float:
    return sum(amount(batch) + sum(total(one, amount) for one in batch.repetitions) for batch in batches)


def projected(batches: list[Batch], cpus: int) -> float:
    """Repetitions share the CPUs evenly. With one CPU each, a repetition sends nothing."""
    seconds = 0.0
    for batch in batches:
        seconds += batch.before + _packed(batch.seconds, cpus)
        if cpus > 1:
            sent = min(len(batch.seconds), cpus)
            share_moved = sent / len(batch.seconds) if sent else 1
            seconds += (
                _ROUND_TRIP * bool(sent) + _SENDING * sent + batch.moved * share_moved / _BYTES_A_SECOND
            )
        each = max(1, cpus // max(len(batch.repetitions), 1))
        seconds += _packed([projected(one, each) for one in batch.repetitions], cpus)
    return seconds


def _packed(seconds: list[float], cpus: int) -> float:
    """Each task goes to the first CPU that is free."""
    ends = [0.0] * min(cpus, len(seconds))
    for length in seconds:
        heapq.heapreplace(ends, ends[0] + length)
    return max(ends, default=0.0)


def recorded(graph: Graph, options: ReleaseOptions) -> list[Batch]:
    executor = RecordingExecutor()
    measured = Guided().measure(curator_for(graph, Budget(options.epsilon), Noise(None)), options)
    Guided().synthesise(measured, options, executor)
    executor.note()
    return executor.batches


def real_seconds(source: Path, cpus: int, *options: str) -> float:
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(allowed)[:cpus])
    try:
        with tempfile.TemporaryDirectory() as folder:
            return release(source, Path(folder), "local", *options)[0]
    finally:
        os.sched_setaffinity(0, allowed)


def main() -> None:
    parser = parser_with_shared(__doc__)
    parser.add_argument("--graph", default="facebook-pages")
    parser.add_argument("--focus", default="balanced")
    parser.add_argument("--check", action="store_true", help="time the real command on one core and on two")
    given = parser.parse_args()
    source = given.shared.path(given.graph)
    graph = read_graph(source).graph
    batches = on_one_thread(recorded, graph.only(graph.weights != 0), ReleaseOptions(2, focus=given.focus))
    work, tasks = projected(batches, 1), total(batches, lambda batch: len(batch.seconds))
    print(
        f"{given.shared.title(given.graph)}: {work:.0f} s of work in {tasks:,.0f} tasks, of which "
        f"{sum(batch.before for batch in batches):.1f} s in the coordinator. The critical path is "
        f"{projected(batches, 10**6):.1f} s, and "
        f"{total(batches, lambda batch: batch.moved) / 1e9:.1f} GB move.\n"
    )
    rows = (
        [
            cpus,
            projected(batches, cpus),
            work / projected(batches, cpus),
            real_seconds(source, cpus, "--focus", given.focus) if given.check and cpus <= 2 else "",
        ]
        for cpus in (1, 2, 4, 16, _MOST_CPUS)
    )
    print_table(["CPUs", "Projected seconds", "Projected speed-up", "Real seconds, whole command"], rows)


if __name__ == "__main__":
    main()
