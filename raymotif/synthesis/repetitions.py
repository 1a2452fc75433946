"""Several repetitions of the descent, and the choice of the best."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from raymotif.executor import Executor, Shared, Tasks
from raymotif.graph import Graph
from raymotif.settings.synthesis import DescentSettings
from raymotif.synthesis.fitting import Fit, fit_weights
from raymotif.synthesis.support import starting_graph
from raymotif.synthesis.target import Target


def usual_steps(target: Target, edge_count: int, settings: DescentSettings) -> int:
    """The steps that a descent on that many edges can afford."""
    degrees = target.pairs.with_weights(target.chances).strengths()
    paths = (degrees @ degrees) * min(1, edge_count / (target.chances.sum() + 1)) ** 2
    work_a_step = paths + settings.work_a_pair * target.pairs.edge_count + 1
    return int(np.clip(settings.work / work_a_step, *settings.step_range))


def best_fit(
    executor: Executor,
    target: Target,
    edge_count: int,
    steps: int,
    seeds: list[np.random.SeedSequence],
    settings: DescentSettings,
) -> Graph:
    """Of one descent for each seed, the graph with the lowest SDP value against the target."""
    shared = executor.share(target)
    fits = executor.repeat(_repetition, [(shared, edge_count, steps, seed, settings) for seed in seeds])
    return Graph.from_table(min(fits, key=lambda one: one.error).graph)


def _repetition(
    tasks: Tasks,
    target: Shared,
    edge_count: int,
    steps: int,
    seed: np.random.SeedSequence,
    settings: DescentSettings,
) -> Fit:
    start = Graph.from_table(tasks.run(_start, target, edge_count, seed, settings))
    return fit_weights(tasks, target, start, steps, np.random.default_rng(seed), settings)


def _start(target: Target, edges: int, seed: np.random.SeedSequence, settings: DescentSettings) -> pa.Table:
    return starting_graph(target, edges, np.random.default_rng(seed), settings).to_table()
