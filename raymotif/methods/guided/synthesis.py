"""From measurements to a graph. Nothing here can reach the private graph, so it costs no budget."""

from __future__ import annotations

import numpy as np

from raymotif.estimate.outline import outline_of
from raymotif.estimate.posterior import Estimate
from raymotif.estimate.wiring import Wiring
from raymotif.graph import Graph
from raymotif.methods.guided.estimating import Belief, estimate_core
from raymotif.methods.guided.forecasts import communities_kept, cut_score, real_edge_share
from raymotif.methods.guided.repetitions import best_fit, usual_steps
from raymotif.methods.guided.rim import Rim, group_modularity, thinned
from raymotif.methods.guided.target import Target
from raymotif.methods.guided.top_up import topped_up
from raymotif.methods.method import Synthesis
from raymotif.methods.options import DEFAULT_REPETITIONS, ReleaseOptions
from raymotif.motifs import TRIANGLE, Motif, motif_named
from raymotif.privacy.measurements import Measurements
from raymotif.triangles import triangle_total
from raymotif.work import Crew

_DROWNED_ERROR = 0.7


def synthesise(measured: Measurements, options: ReleaseOptions, crew: Crew) -> Synthesis:
    motif, repetitions = motif_named(options.motif), options.repetitions or DEFAULT_REPETITIONS
    estimating, descending, finishing = np.random.SeedSequence(options.insecure_seed).spawn(3)
    rng, plain = np.random.default_rng(finishing), options.unweighted_output

    crew.announce("Estimating the graph behind the noise")
    outline = outline_of(measured)
    belief = estimate_core(crew, measured, outline, motif, repetitions, estimating)
    rim = Rim.of(measured, outline, belief, options) if outline else None
    target, draws, wiring = _target(belief, motif), list(belief.draws), None
    core_edges = max(1, round(target.chances.sum()))
    if options.edges is not None:
        if rim:  # first, so that the core can make up the exact number
            wiring = rim.around(draws[0], rng)
            natural = wiring.graph.edge_count
            wiring = thinned(wiring, options.edges * natural // (core_edges + natural), rng)
        core_edges = options.edges - (wiring.graph.edge_count if wiring else 0)

    crew.announce("Fitting a sparse graph to the estimate")
    steps = 0 if plain else usual_steps(target, core_edges) if options.steps is None else options.steps
    drawn = (
        plain and options.edges is None
    )  # without weights to correct it, only a true draw is in proportion
    core = draws.pop() if drawn else best_fit(crew, target, core_edges, steps, descending.spawn(repetitions))
    if not (plain or rim or options.edges):
        core = topped_up(core, belief.estimate, rng)
    if rim and not wiring:
        wiring = rim.around(core, rng)
    core = core.unweighted() if plain else core

    crew.announce("Working out the error to expect")
    graph = _whole(core, rim, wiring)
    if motif is TRIANGLE:  # few of those outside the core can be real, so only their number counts
        made_up = triangle_total(graph) - triangle_total(core) if rim else 0.0
        score = cut_score(crew, core, draws, belief.calibration, motif, rng, made_up)
        graph = _whole(_scaled(core, score.scale, motif), rim, wiring)
    else:
        wholes = [rim.completing(draw, rng) for draw in draws] if rim else draws
        score = cut_score(crew, graph, wholes, belief.calibration, motif, rng)
        graph = _scaled(graph, score.scale, motif)

    details: dict[str, float] = {"repetitions": repetitions, "steps": steps, "core_size": len(measured.core)}
    details["expected_real_edge_share"] = _real_share(core, drawn, belief.estimate, wiring)
    # Nothing tells how much triangle weight lies outside the core of a weighted graph.
    if not (motif is TRIANGLE and measured.weighted and rim):
        details["expected_cut_error"] = float(f"{score.error:.3g}")
    if measured.counts is not None:
        details["group_count"] = measured.counts.shape[1]
        details["group_modularity"] = round(group_modularity(measured), 3)
    elif not rim:
        details["expected_communities_kept"] = round(communities_kept(crew, graph, draws, rng), 2)
    return Synthesis(graph, details, (_drowned(motif),) if score.error > _DROWNED_ERROR else ())


def _target(belief: Belief, motif: Motif) -> Target:
    estimate = belief.estimate
    pairs = estimate.graph.with_weights(estimate.graph.weights / estimate.chances)
    return Target.of(motif, pairs, estimate.chances, estimate.triangles * belief.calibration.factor)


def _whole(core: Graph, rim: Rim | None, wiring: Wiring | None) -> Graph:
    if not (rim and wiring):
        return core
    whole = rim.lifted(core).joined(wiring.graph)
    return whole if core.weighted else whole.unweighted()


def _scaled(graph: Graph, scale: float, motif: Motif) -> Graph:
    return graph.with_weights(graph.weights * scale ** (1 / motif.edges)) if graph.weighted else graph


def _real_share(core: Graph, drawn: bool, estimate: Estimate, wiring: Wiring | None) -> float:
    real, listed = real_edge_share(estimate, None if drawn else core) * core.edge_count, core.edge_count
    if wiring:
        real, listed = real + wiring.real_share * wiring.graph.edge_count, listed + wiring.graph.edge_count
    return round(real / max(listed, 1), 4)


def _drowned(motif: Motif) -> str:
    return (
        f"Expect {motif.name} cuts little better than an empty graph's. Noise has drowned the signal, or the "
        f"graph has too few {motif.name}s, or the options allow too few edges. A larger --epsilon may help."
    )
