"""From measurements to a graph. Nothing here can reach the private graph, so it costs no budget."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.inference.attributes.mixing import Mixing, wanted_mixings
from raymotif.inference.core.calibration import Calibration
from raymotif.inference.estimating import Belief, estimate_core
from raymotif.inference.rim.outline import outline_of
from raymotif.inference.rim.wiring import Wiring
from raymotif.motifs import TRIANGLE, Motif, motif_named
from raymotif.options import DEFAULT_REPETITIONS, ReleaseOptions
from raymotif.privacy.measurements import Measurements
from raymotif.synthesis.degree_repair import repair_degrees
from raymotif.synthesis.expected_error import ExpectedError
from raymotif.synthesis.forecasts import communities_kept, cut_score
from raymotif.synthesis.heavy_edges import heavy_edge_warnings
from raymotif.synthesis.parts import Parts
from raymotif.synthesis.real_shares import real_shares, rim_real_share
from raymotif.synthesis.repetitions import best_fit, usual_steps
from raymotif.synthesis.result import Synthesis
from raymotif.synthesis.rim import Rim, group_modularity, thinned
from raymotif.synthesis.target import Target
from raymotif.triangles import triangle_total

_DROWNED_ERROR = 0.7


def synthesise(measured: Measurements, options: ReleaseOptions, executor: Executor) -> Synthesis:
    motif, repetitions = motif_named(options.motif), options.repetitions or DEFAULT_REPETITIONS
    estimating, descending, finishing = np.random.SeedSequence(options.insecure_seed).spawn(3)
    rng = np.random.default_rng(finishing)

    executor.announce("Estimating the graph behind the noise")
    outline = outline_of(measured)
    belief = estimate_core(executor, measured, outline, motif, repetitions, estimating)
    rim = Rim.of(measured, outline, belief, options) if outline else None

    executor.announce("Fitting a sparse graph to the estimate")
    fitted = _fit(executor, belief, rim, options, descending.spawn(repetitions), rng)
    parts = Parts(measured.core, fitted.core, fitted.wiring.graph if fitted.wiring else None)
    mixings = (
        wanted_mixings(measured, replace(parts, core=belief.estimate.graph).whole())
        if len(measured.codes)
        else []
    )
    parts = parts.rewired(mixings, measured.groups, rng).reweighted(mixings)

    executor.announce("Working out the error to expect")
    parts, score = _scored(executor, parts, fitted.other_draws, belief.calibration, rim, motif, rng)
    parts = parts.reweighted(mixings)
    graph = parts.whole()
    details: dict[str, float] = {
        "repetitions": repetitions,
        "steps": fitted.steps,
        "core_size": len(measured.core),
    }
    details |= _real_shares(parts, fitted, belief, mixings, measured.weighted)
    # Nothing tells how much triangle weight lies outside the core of a weighted graph.
    if not (motif is TRIANGLE and measured.weighted and rim):
        details["expected_cut_error"] = float(f"{score.error:.3g}")
    if measured.counts is not None:
        details["group_count"] = measured.counts.shape[1]
        details["group_modularity"] = round(group_modularity(measured), 3)
    elif not rim:
        details["expected_communities_kept"] = round(
            communities_kept(executor, graph, fitted.other_draws, rng), 2
        )
    warnings: tuple[str, ...] = (_drowned(motif),) if score.error > _DROWNED_ERROR else ()
    if measured.weighted:
        warnings += heavy_edge_warnings(measured.answers, measured.pair_epsilon, graph.weighted)
    return Synthesis(graph, details, warnings)


class _Fitted(NamedTuple):
    core: Graph
    wiring: Wiring | None
    steps: int
    other_draws: list[Graph]  # all of them, unless the core is one


def _fit(
    executor: Executor,
    belief: Belief,
    rim: Rim | None,
    options: ReleaseOptions,
    seeds: list[np.random.SeedSequence],
    rng: np.random.Generator,
) -> _Fitted:
    plain, draws, wiring = options.unweighted_output, belief.draws, None
    if plain and options.edges is None:  # without weights to correct it, only a true draw is in proportion
        return _Fitted(draws[-1].unweighted(), rim.around(draws[-1], rng) if rim else None, 0, draws[:-1])
    target = _target(belief, motif_named(options.motif))
    core_edges = max(1, round(target.chances.sum()))
    if options.edges is not None:
        if rim:  # first, so that the core can make up the exact number
            wiring = rim.around(draws[0], rng)
            natural = wiring.graph.edge_count
            wiring = thinned(wiring, options.edges * natural // (core_edges + natural), rng)
        core_edges = options.edges - (wiring.graph.edge_count if wiring else 0)
    steps = 0 if plain else usual_steps(target, core_edges) if options.steps is None else options.steps
    core = best_fit(executor, target, core_edges, steps, seeds)
    if options.edges is None and rim:
        wiring = rim.around(core, rng)
    elif options.edges is None:
        core = repair_degrees(core, belief.estimate, rng)
    return _Fitted(core.unweighted() if plain else core, wiring, steps, draws)


def _scored(
    executor: Executor,
    parts: Parts,
    draws: list[Graph],
    calibration: Calibration,
    rim: Rim | None,
    motif: Motif,
    rng: np.random.Generator,
) -> tuple[Parts, ExpectedError]:
    """The parts at the scale that should have the least error."""
    if motif is TRIANGLE:  # few of those outside the core can be real, so only their number counts
        made_up = triangle_total(parts.whole()) - triangle_total(parts.core) if rim else 0.0
        score = cut_score(executor, parts.core, draws, calibration, motif, rng, made_up)
    else:
        wholes = [rim.completing(draw, rng) for draw in draws] if rim else draws
        score = cut_score(executor, parts.whole(), wholes, calibration, motif, rng)
        parts = replace(parts, outside=parts.outside and _scaled(parts.outside, score.scale, motif))
    return replace(parts, core=_scaled(parts.core, score.scale, motif)), score


def _target(belief: Belief, motif: Motif) -> Target:
    estimate = belief.estimate
    pairs = estimate.graph.with_weights(estimate.graph.weights / estimate.chances)
    return Target.of(motif, pairs, estimate.chances, estimate.triangles * belief.calibration.factor)


def _scaled(graph: Graph, scale: float, motif: Motif) -> Graph:
    return graph.with_weights(graph.weights * scale ** (1 / motif.edges)) if graph.weighted else graph


def _real_shares(
    parts: Parts, fitted: _Fitted, belief: Belief, mixings: list[Mixing], weighted: bool
) -> dict[str, float]:
    drawn = len(fitted.other_draws) < len(belief.draws)
    rim_share = rim_real_share(fitted.wiring, parts.outside, mixings)
    of_edges, of_weight = real_shares(parts, belief.estimate, drawn, rim_share)
    shares = {"expected_real_edge_share": round(of_edges, 4)}
    if weighted:
        shares["expected_real_weight_share"] = round(of_weight, 4)
    return shares


def _drowned(motif: Motif) -> str:
    return (
        f"Expect {motif.name} cuts little better than an empty graph's. Noise has drowned the signal, or the "
        f"graph has too few {motif.name}s, or the options allow too few edges. A larger --epsilon may help."
    )
