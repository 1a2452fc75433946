"""What the measurements say about the graph: the posterior, and the fit that gives it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from raymotif.executor import Executor, Shared
from raymotif.graph import Graph
from raymotif.inference.core.likelihood import PairLikelihood, core_likelihood
from raymotif.inference.core.motif_total import MotifTotal, infer_motif_total
from raymotif.inference.core.passes import State, part_count
from raymotif.inference.core.pooling import PairMeans, pool_strips
from raymotif.inference.core.sampling import (
    ChainRun,
    Sample,
    chain_steps,
    draw_edges,
    draw_weights,
    run_chain_in_tasks,
)
from raymotif.inference.core.triangle_count import count_triangles
from raymotif.inference.diagnostics import Diagnostics, diagnose
from raymotif.inference.rim.means import RimMeans, rim_means, with_edge_weight
from raymotif.inference.rim.wiring import wire
from raymotif.inference.tiles import dealt_strips
from raymotif.motifs import TRIANGLE, Motif
from raymotif.privacy.measurements import Measurements
from raymotif.settings.inference import InferenceSettings, Style
from raymotif.triangles import triangle_total


class Means(NamedTuple):
    """The mean weights. Those outside the core are spread over all pairs, so they are held by group."""

    core: PairMeans
    rim: RimMeans | None  # None if the graph is all core


@dataclass(frozen=True, eq=False, repr=False)
class Chains:
    """What is left of the chains, from which more graphs of the core can be drawn."""

    likelihood: PairLikelihood
    states: list[State]  # the latest first, and the chains in turn, so that any first few are a fair sample
    traces: np.ndarray  # (chains, steps, totals)


class Posterior:
    """An approximate posterior over whole graphs: the core by the pooled chains, the rim by its means."""

    def __init__(
        self,
        measurements: Measurements,
        means: Means,
        motif_total: MotifTotal,
        core_draws: list[Graph],
        chains: Chains,
        settings: InferenceSettings,
    ) -> None:
        self.measurements, self.chains, self.settings = measurements, chains, settings
        self.motif_total = motif_total  # how far the core's is off the model's
        self.core_draws = core_draws  # a few that the fit made on its way, from different states
        self._means = means

    @property
    def members(self) -> np.ndarray:
        """The sorted vertices of the core. In a graph of the core, they are numbered by their places."""
        return self.measurements.core

    def mean(self) -> Means:
        """The posterior means, as the model has them: `motif_total` is not applied."""
        return self._means

    def sample(self, count: int, rng: np.random.Generator) -> list[Graph]:
        """That many graphs on all the vertices, each of which could have given the measurements.

        Each has fresh edges and weights, but they are not independent draws. The cores take turns at the
        `chains.states`, of which each chain kept a few, so a larger `count` uses states again. All rims are
        wired from the same means, with no closing or sharpening, and with every edge at one weight. Neither
        `motif_total` nor the mixing tables are applied. So the graphs vary less than our doubt does.
        """
        states = self.chains.states
        return [self._whole_graph(states[turn % len(states)], rng) for turn in range(count)]

    def diagnostics(self) -> Diagnostics:
        """How well the chains of the core have converged."""
        return diagnose(self.chains.traces, len(self.chains.states))

    def _whole_graph(self, state: State, rng: np.random.Generator) -> Graph:
        likelihood, rim = self.chains.likelihood, self._means.rim
        core = draw_weights(likelihood, draw_edges(likelihood, state, int(rng.integers(2**63))), rng)
        if rim is None:
            return core
        outside = wire(rim, core, Style(), rng, self.settings.rim, anchored=False).graph
        outside = outside.with_weights(np.full(outside.edge_count, rim.edge_weight))
        whole = core.lifted(rim.core, outside.vertex_count).joined(outside)
        return whole if core.weighted else whole.unweighted()


def fit(
    measurements: Measurements,
    executor: Executor,
    motif: Motif,
    chain_count: int,
    seed: np.random.SeedSequence,
    settings: InferenceSettings,
) -> Posterior:
    """The posterior, by that many chains side by side. `motif` is the one whose total is checked."""
    rim = rim_means(measurements, settings)
    likelihood = core_likelihood(measurements, rim, settings)
    shared = executor.share(likelihood)
    runs = _run_chains(executor, shared, likelihood, rim is not None, seed.spawn(chain_count), settings)
    turns = range(1, len(runs[0].samples) + 1)
    samples = [run.samples[-turn] for turn in turns for run in runs]
    core = _pooled(executor, shared, samples, chain_count, seed, settings)

    rng = np.random.default_rng(seed.spawn(1)[0])
    draws = [draw_weights(likelihood, one.graph, rng) for one in samples[: settings.pooling.core_draws]]
    count = None
    if motif is TRIANGLE:
        count = executor.run(count_triangles, measurements, core, draws, settings.total)
    total = infer_motif_total(measurements, likelihood, core, motif, count, rng, settings.total)
    if rim is not None and measurements.domain.weighted:
        rim = with_edge_weight(rim, draws[0], settings.rim)
    chains = Chains(likelihood, [one.state for one in samples], np.array([run.traces for run in runs]))
    return Posterior(measurements, Means(core, rim), total, draws, chains, settings)


def _run_chains(
    executor: Executor,
    shared: Shared,
    likelihood: PairLikelihood,
    has_rim: bool,
    seeds: list[np.random.SeedSequence],
    settings: InferenceSettings,
) -> list[ChainRun]:
    """A chain for each seed, all of one length. In a small core, every other one is of the wide model."""
    size, latent = likelihood.size, settings.latent
    steps = chain_steps(likelihood, has_rim, settings.chain)
    wide = latent.wide_dimensions if size <= latent.largest_wide_core else latent.narrow_dimensions
    dimensions = wide, latent.narrow_dimensions
    cpus = min(executor.cpu_count() // len(seeds), part_count(size, settings.chain))
    calls = [(shared, cpus, dimensions[k % 2], steps, seed, settings) for k, seed in enumerate(seeds)]
    return executor.repeat(run_chain_in_tasks, calls)


def _pooled(
    executor: Executor,
    likelihood: Shared,
    samples: list[Sample],
    chain_count: int,
    seed: np.random.SeedSequence,
    settings: InferenceSettings,
) -> PairMeans:
    """The means over samples in which the chains take turns, with a task for each hand of strips."""
    size = samples[0].graph.vertex_count
    hands = dealt_strips(size, max(settings.pooling.least_tasks, part_count(size, settings.chain)))
    # The halves are those of the chains, or else of a lone chain's steps.
    places = np.arange(len(samples))
    in_first_half = places < len(samples) / 2 if chain_count == 1 else places % chain_count < chain_count / 2
    common = likelihood, executor.share(samples), in_first_half, triangle_total(samples[0].graph)
    calls = [(*common, *own, settings.pooling) for own in zip(hands, seed.spawn(len(hands)), strict=True)]
    return PairMeans.joined(size, executor.run_each(pool_strips, calls))
