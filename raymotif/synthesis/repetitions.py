"""L repetitions of the descent, and the choice of the best."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from raymotif.executor import Executor, Shared, Tasks
from raymotif.graph import Graph
from raymotif.synthesis.fitting import Fit, fit
from raymotif.synthesis.support import starting_graph
from raymotif.synthesis.target import Target

_USUAL_STEPS, _FEWEST_STEPS = 40, 4
# In paths of two edges. A step's time grows with their number, and its gain does not.
_WORK = 3e8


def usual_steps(target: Target, edge_count: int) -> int:
    degrees = target.pairs.with_weights(target.chances).strengths()
    paths = (degrees @ degrees) * min(1, edge_count / (target.chances.sum() + 1)) ** 2
    return int(np.clip(_WORK / (paths + 20 * target.pairs.edge_count + 1), _FEWEST_STEPS, _USUAL_STEPS))


def best_fit(
    executor: Executor, target: Target, edge_count: int, steps: int, seeds: list[np.random.SeedSequence]
) -> Graph:
    shared = executor.share(target)
    fits = executor.repeat(_repetition, [(shared, edge_count, steps, seed) for seed in seeds])
    return Graph.from_table(min(fits, key=lambda one: one.error).graph)


def _repetition(
    tasks: Tasks, target: Shared, edge_count: int, steps: int, seed: np.random.SeedSequence
) -> Fit:
    start = Graph.from_table(tasks.run(_start, target, edge_count, seed))
    return fit(tasks, target, start, steps, np.random.default_rng(seed))


def _start(target: Target, edge_count: int, seed: np.random.SeedSequence) -> pa.Table:
    return starting_graph(target, edge_count, np.random.default_rng(seed)).to_table()
