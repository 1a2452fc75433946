"""From measurements to a graph. Nothing here can reach the private graph, so it costs no budget."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.inference.answers import Answers
from raymotif.inference.posterior import Posterior, fit
from raymotif.motifs import TRIANGLE, motif_named
from raymotif.options import DEFAULT_REPETITIONS, ReleaseOptions
from raymotif.privacy.measurements import Measurements
from raymotif.synthesis.communities_kept import communities_kept
from raymotif.synthesis.corrections import corrected
from raymotif.synthesis.draft import Context, Draft, first_draft
from raymotif.synthesis.heavy_edges import heavy_edge_warnings
from raymotif.synthesis.real_shares import real_shares
from raymotif.synthesis.result import Synthesis


def synthesise(measurements: Measurements, options: ReleaseOptions, executor: Executor) -> Synthesis:
    """The output of `guided`, with what the receipt says of it."""
    motif, repetitions = motif_named(options.motif), options.repetitions or DEFAULT_REPETITIONS
    for_chains, for_descents, for_the_rest = np.random.SeedSequence(options.insecure_seed).spawn(3)

    executor.announce("Estimating the graph behind the noise")
    posterior = fit(measurements, executor, motif, repetitions, for_chains, options.settings.inference)

    executor.announce("Fitting a sparse graph to the estimate")
    rng = np.random.default_rng(for_the_rest)
    result = sparsifier(posterior, options, executor, for_descents.spawn(repetitions), rng)
    return replace(result, details=result.details | {"diagnostics": posterior.diagnostics().to_json()})


def sparsifier(
    posterior: Posterior,
    options: ReleaseOptions,
    executor: Executor,
    seeds: list[np.random.SeedSequence],
    rng: np.random.Generator,
) -> Synthesis:
    """A sparse graph with the posterior's motif cuts: the best of a descent for each seed, corrected."""
    context = Context(posterior, options, executor, rng)
    draft = corrected(first_draft(context, seeds), context)
    graph = draft.whole()
    sizes = {"repetitions": len(seeds), "steps": draft.steps, "core_size": len(draft.members)}
    details = sizes | _expectations(draft, context) | _communities(graph, context)
    return Synthesis(graph, details, _warnings(draft, context))


def _expectations(draft: Draft, context: Context) -> dict[str, Any]:
    """The receipt's expected shares and cut error."""
    weighted = context.posterior.measurements.domain.weighted
    of_edges, of_weight = real_shares(draft, context.posterior.mean().core, context.output_is_draw)
    details = {"expected_real_edge_share": round(of_edges, 4)}
    if weighted:
        details["expected_real_weight_share"] = round(of_weight, 4)
    # Nothing tells how much triangle weight lies outside the core of a weighted graph.
    if not (context.motif is TRIANGLE and weighted and draft.rim is not None):
        details["expected_cut_error"] = float(f"{draft.expected_error:.3g}")
    return details


def _communities(graph: Graph, context: Context) -> dict[str, Any]:
    """What the receipt says of communities: those kept if the graph is all core, or else its groups."""
    rim = context.posterior.mean().rim
    if rim is None:
        draws = context.other_draws[: context.settings.error.community_draws]
        kept = communities_kept(context.executor, graph, draws, context.rng)
        return {"expected_communities_kept": round(kept, 2)}
    if rim.modularity is None:
        return {}
    return {"group_count": rim.outward.shape[1], "group_modularity": round(rim.modularity, 3)}


def _warnings(draft: Draft, context: Context) -> tuple[str, ...]:
    """The warnings of a drowned output and of heavy edges, where they apply."""
    warnings: tuple[str, ...] = ()
    if draft.expected_error > context.settings.error.drowned:
        name = context.motif.name
        warnings += (
            f"Expect {name} cuts little better than an empty graph's. Noise has drowned the signal, or the "
            f"graph has too few {name}s, or the options allow too few edges. A larger --epsilon may help.",
        )
    answers = Answers.of(context.posterior.measurements)
    if answers.domain.weighted:
        warnings += heavy_edge_warnings(answers.values, answers.epsilon, draft.core.weighted)
    return warnings
