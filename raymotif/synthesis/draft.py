"""The output before its corrections: the core's fitted edges, and the rim's wired ones."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.inference.attributes.mixing import Mixing, posterior_mixings
from raymotif.inference.posterior import Posterior
from raymotif.inference.rim.wiring import Wiring
from raymotif.motifs import Motif, motif_named
from raymotif.options import ReleaseOptions
from raymotif.settings.synthesis import SynthesisSettings
from raymotif.synthesis.repetitions import best_fit, usual_steps
from raymotif.synthesis.rim_edges import styled_wiring, thinned
from raymotif.synthesis.target import Target


@dataclass(frozen=True, eq=False, repr=False)
class Context:
    """What every stage of the sparsifier reads."""

    posterior: Posterior
    options: ReleaseOptions
    executor: Executor
    rng: np.random.Generator

    @property
    def motif(self) -> Motif:
        return motif_named(self.options.motif)

    @property
    def settings(self) -> SynthesisSettings:
        return self.options.settings.synthesis

    @property
    def output_is_draw(self) -> bool:
        """Whether the output is the last core draw. Without weights, only a draw is in proportion."""
        return self.options.unweighted_output and self.options.edges is None

    @property
    def other_draws(self) -> list[Graph]:
        """The core draws by which the output may be judged: all but itself."""
        return self.posterior.core_draws[:-1] if self.output_is_draw else self.posterior.core_draws


@dataclass(frozen=True, eq=False, repr=False)
class Draft:
    """An output that is still in two parts."""

    members: np.ndarray  # of the core
    core: Graph  # whose vertices are numbered by their places in `members`
    rim: Graph | None  # on all the vertices; None if the graph is all core
    wiring: Wiring | None  # the rim before any correction
    mixings: list[Mixing]  # that the public attributes should have
    steps: int  # of the descent
    expected_error: float = math.nan  # until it has been scored

    def whole(self) -> Graph:
        """Both parts as one graph."""
        return with_rim(self.core, self.members, self.rim)


def with_rim(core: Graph, members: np.ndarray, rim: Graph | None) -> Graph:
    """A graph of the core's `members` and the rim's edges as one graph, which is weighted if the core is."""
    if rim is None:
        return core
    whole = core.lifted(members, rim.vertex_count).joined(rim)
    return whole if core.weighted else whole.unweighted()


def first_draft(context: Context, seeds: list[np.random.SeedSequence]) -> Draft:
    """The best of one descent for each seed, or else a draw, and a rim around it."""
    posterior = context.posterior
    if context.output_is_draw:
        core, steps = posterior.core_draws[-1], 0
        wiring = styled_wiring(posterior, core, context.options, context.rng)
    else:
        core, wiring, steps = _descended(context, seeds)
    if context.options.unweighted_output:
        core = core.unweighted()
    rim = wiring.graph if wiring else None
    mixings = []
    if len(posterior.measurements.domain.codes):
        modelled = with_rim(posterior.mean().core.graph, posterior.members, rim)
        mixings = posterior_mixings(posterior.measurements, modelled, posterior.settings.attributes)
    return Draft(posterior.members, core, rim, wiring, mixings, steps)


def _descended(context: Context, seeds: list[np.random.SeedSequence]) -> tuple[Graph, Wiring | None, int]:
    """The core that the descent gives, the rim's wiring, and the number of steps."""
    posterior, options, settings = context.posterior, context.options, context.settings.descent
    target = _target(context)
    core_edges, wiring = max(1, round(target.chances.sum())), None
    if options.edges is not None:
        # The rim goes first, so that the core can make up the exact number.
        wiring = styled_wiring(posterior, posterior.core_draws[0], options, context.rng)
        if wiring:
            rim_edges = wiring.graph.edge_count
            wiring = thinned(wiring, options.edges * rim_edges // (core_edges + rim_edges), context.rng)
        core_edges = options.edges - (wiring.graph.edge_count if wiring else 0)

    steps = usual_steps(target, core_edges, settings) if options.steps is None else options.steps
    if options.unweighted_output:
        steps = 0
    core = best_fit(context.executor, target, core_edges, steps, seeds, settings)
    if options.edges is None:
        wiring = styled_wiring(posterior, core, options, context.rng)
    return core, wiring, steps


def _target(context: Context) -> Target:
    """The posterior mean of the core's motif matrix."""
    means = context.posterior.mean().core
    factor = context.posterior.motif_total.factor if context.settings.corrections.triangle_total else 1.0
    pairs = means.graph.with_weights(means.graph.weights / means.chances)
    return Target.of(context.motif, pairs, means.chances, means.triangles * factor)
