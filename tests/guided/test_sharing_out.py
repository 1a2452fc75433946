"""More CPUs give more tasks, and the same graph."""

from collections import Counter

import numpy as np
import pytest

from benchmarks.planted import planted_graph
from benchmarks.scale import Batch, projected
from raymotif.inference.tiles import SIDE, dealt_strips
from raymotif.runtime.inline import InlineExecutor
from raymotif.settings import Settings
from tests.guided.support import synthesis


class CountingExecutor(InlineExecutor):
    def __init__(self, cpus):
        super().__init__()
        self._cpus, self.tasks = cpus, Counter()

    def cpu_count(self):
        return self._cpus

    def run(self, task, *arguments):
        self.tasks[task.__name__] += 1
        return super().run(task, *arguments)


def test_a_seeded_release_does_not_depend_on_the_number_of_cpus():
    settings = Settings().changed({"inference.chain.pairs_a_part": 40_000})
    graph, _ = planted_graph(650, 5000, group_count=4)
    executors = [CountingExecutor(cpus) for cpus in (1, 3, 64)]
    first, *others = (
        synthesis(graph, 12, steps=2, executor=executor, settings=settings) for executor in executors
    )
    for other in others:
        assert (other.graph.to_table(), other.details) == (first.graph.to_table(), first.details)
    assert [executor.tasks["pass_parts"] / 100 for executor in executors] == [0, 2, 4]
    assert executors[2].tasks["cut_crossings"] == 4 * executors[0].tasks["cut_crossings"]


@pytest.mark.parametrize(("size", "hands"), [(1, 4), (300, 4), (5000, 2), (17_000, 32)])
def test_each_strip_is_dealt_once(size, hands):
    assert sorted(np.concatenate(dealt_strips(size, hands))) == list(range(0, size, SIDE))


def test_the_projection_packs_tasks_and_repetitions_onto_the_cpus():
    repetition = [Batch(1.0, [2.0] * 4)]
    batches = [Batch(10.0, repetitions=[repetition] * 2), Batch(0.0, [3.0, 1.0, 1.0])]
    seconds = [projected(batches, cpus) for cpus in (1, 2, 8)]
    assert seconds == pytest.approx([10 + 18 + 5, 10 + 9 + 3, 10 + 3 + 3], abs=0.02)
