"""Running a chain, and drawing graphs of the core from its states."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.executor import Shared, Tasks
from raymotif.graph import Graph
from raymotif.inference.core.chain import Chain
from raymotif.inference.core.likelihood import PairLikelihood
from raymotif.inference.core.pair_pass import strip_chances
from raymotif.inference.core.passes import ParallelMap, State
from raymotif.inference.diagnostics import traced_totals
from raymotif.inference.tiles import SIDE, padded, toss_strip
from raymotif.settings.core import ChainSettings
from raymotif.settings.inference import InferenceSettings


@dataclass(frozen=True, eq=False, repr=False)
class Sample:
    """A state that a chain kept, and a graph of `draw_edges` from it."""

    state: State
    graph: Graph


@dataclass(frozen=True, eq=False, repr=False)
class ChainRun:
    """What a chain leaves of its steps after the burn-in."""

    samples: list[Sample]  # evenly spaced, and at least two
    traces: np.ndarray  # (steps, totals): the `traced_totals` of every step


def chain_steps(likelihood: PairLikelihood, has_rim: bool, settings: ChainSettings) -> int:
    """The length of each chain: shorter on a large core for speed, and where a long one is not needed."""
    pair_count = likelihood.domain.pair_count
    affordable = max(settings.pair_visits / pair_count, settings.affordable_steps)
    if has_rim:
        affordable = max(affordable, min(settings.steps_with_rim, settings.pair_visits_with_rim / pair_count))
    least, for_each_vertex = settings.tiny_core_steps
    by_size = least + for_each_vertex * likelihood.size
    by_noise = max(settings.steps_times_epsilon / likelihood.epsilon, settings.sure_steps)
    return int(min(affordable, by_size, by_noise, settings.most_steps))


def run_chain(
    likelihood: PairLikelihood,
    dimensions: int,
    steps: int,
    seed: np.random.SeedSequence,
    settings: InferenceSettings,
    parallel: ParallelMap | None = None,
) -> ChainRun:
    """One chain's samples and traces. They are the same with any `parallel` map, or with none."""
    rng = np.random.default_rng(seed)
    parallel = parallel or ParallelMap.serial(likelihood)
    chain = Chain(likelihood, dimensions, steps, rng, settings)
    kept = _kept_steps(steps, likelihood.edge_range[1], settings.chain)
    states, traces = [], []
    for step in range(steps):
        traces.append(traced_totals(chain.advance(parallel)))
        if step in kept:
            states.append(chain.state())
    graphs = parallel.each(draw_edges, [(state, int(rng.integers(2**63))) for state in states])
    return ChainRun(list(map(Sample, states, graphs)), np.array(traces[min(kept) :]))


def run_chain_in_tasks(
    tasks: Tasks,
    likelihood: Shared,
    cpus: int,
    dimensions: int,
    steps: int,
    seed: np.random.SeedSequence,
    settings: InferenceSettings,
) -> ChainRun:
    """`run_chain` as one task, or with `cpus` to spare, as several for each step."""
    if cpus < 2:
        return tasks.run(run_chain, likelihood, dimensions, steps, seed, settings)
    parallel = ParallelMap(lambda task, calls: tasks.run_each(task, [(likelihood, *c) for c in calls]), cpus)
    return run_chain(tasks.fetch(likelihood), dimensions, steps, seed, settings, parallel)


def _kept_steps(steps: int, edge_count: float, settings: ChainSettings) -> set[int]:
    """The steps whose states are kept, from the end of the burn-in to the last."""
    affordable = min(settings.most_drawn_edges / edge_count, steps / settings.steps_a_state)
    count = int(np.clip(affordable, 2, settings.most_states))
    return set(np.linspace(steps - 1, settings.burn_in * steps, count).astype(int))


def draw_edges(likelihood: PairLikelihood, state: State, seed: int) -> Graph:
    """A graph of the core, given a state and the answers: a coin for each pair, and mean weights."""
    size, arguments = likelihood.size, state.arguments
    rng = np.random.default_rng(seed)
    found = []
    for top in range(0, size, SIDE):
        chances = np.empty((SIDE, padded(size) - top), np.float32)
        strip_chances(*likelihood.arguments, *arguments, top, chances)
        found.append(np.array(toss_strip(size, chances, top, rng)) + top)
    sources, targets = np.hstack(found)
    if likelihood.weights is None:
        return Graph.from_pairs(size, sources, targets)
    pairs = likelihood.domain.pair_index(sources, targets)
    return Graph.from_pairs(size, sources, targets, likelihood.weights.means[pairs])


def draw_weights(likelihood: PairLikelihood, graph: Graph, rng: np.random.Generator) -> Graph:
    """A graph of `draw_edges` with its weights drawn too, each from a gamma of its mean and spread."""
    if likelihood.weights is None:
        return graph
    spreads = likelihood.weights.spreads[likelihood.domain.pair_index(graph.sources, graph.targets)]
    shapes = (graph.weights / np.maximum(spreads, 1e-6 * graph.weights)) ** 2
    return graph.with_weights(np.maximum(rng.gamma(shapes) / shapes, 1e-6) * graph.weights)
