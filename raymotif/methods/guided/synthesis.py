"""From measurements to a graph. Nothing here can reach the private graph, so it costs no budget."""

from __future__ import annotations

import numpy as np

from raymotif.estimate.rim import rim_graph
from raymotif.graph import Graph
from raymotif.methods.guided.estimating import Belief, estimate_core
from raymotif.methods.guided.repetitions import REPETITIONS, best_fit, usual_steps
from raymotif.methods.guided.self_score import self_score, telling_cuts
from raymotif.methods.guided.target import Target
from raymotif.methods.method import Synthesis
from raymotif.methods.options import ReleaseOptions
from raymotif.motifs import TRIANGLE, Motif, motif_named
from raymotif.privacy.measurements import Measurements
from raymotif.work import Crew

_DROWNED_ERROR = 0.7
_DROWNED = (
    "Noise has drowned the signal: expect a cut error of about {error:.2g}, where an empty graph has 1. "
    "This release says little about the graph's structure. A larger --epsilon would say more."
)


def synthesise(measured: Measurements, options: ReleaseOptions, crew: Crew) -> Synthesis:
    motif, repetitions = motif_named(options.motif), options.repetitions or REPETITIONS
    estimating, descending, scoring, finishing = np.random.SeedSequence(options.insecure_seed).spawn(4)
    rng = np.random.default_rng(finishing)

    crew.announce("Estimating the graph behind the noise")
    belief = estimate_core(crew, measured, motif, repetitions, estimating)
    target = _target(belief, motif)
    light_weight = float(np.quantile(belief.draws[0].weights, 0.25)) if belief.draws[0].edge_count else 1.0
    rim = rim_graph(measured, light_weight, rng)
    core_edges = max(1, round(target.chances.sum()))
    if options.edges is not None:
        rim = _thinned(rim, options.edges * rim.edge_count // (core_edges + rim.edge_count), rng)
        core_edges = options.edges - rim.edge_count

    crew.announce("Fitting a sparse graph to the estimate")
    steps = usual_steps(target, core_edges) if options.steps is None else options.steps
    steps = 0 if options.unweighted_output else steps
    core = best_fit(crew, target, core_edges, steps, descending.spawn(repetitions))
    if options.unweighted_output:
        core = Graph.from_pairs(core.vertex_count, core.sources, core.targets)

    crew.announce("Working out the error to expect")
    release, draws = core, belief.draws
    if motif is not TRIANGLE:  # the rim holds its share of these motifs
        release = _joined(measured, core, rim)
        draws = [_joined(measured, draw, rim_graph(measured, light_weight, rng)) for draw in draws]
    shared, seeds = crew.share(release), scoring.spawn(len(draws))
    calls = [
        (shared, draw, motif, belief.calibration.factor, seed)
        for draw, seed in zip(draws, seeds, strict=True)
    ]
    score = self_score(crew.run_each(telling_cuts, calls), belief.calibration, not options.unweighted_output)

    factor = score.scale ** (1 / motif.edges)
    if motif is not TRIANGLE:
        rim = rim.with_weights(rim.weights * factor)
    graph = _joined(measured, core.with_weights(core.weights * factor), rim)
    if options.unweighted_output:
        graph = Graph.from_pairs(graph.vertex_count, graph.sources, graph.targets)
    details = {"repetitions": repetitions, "steps": steps, "core_size": len(measured.core)}
    # Only the ladder can tell how many triangles the rim holds.
    if motif is TRIANGLE and measured.weighted and len(measured.rim):
        return Synthesis(
            graph, details, (_DROWNED.format(error=score.error),) * (score.error > _DROWNED_ERROR)
        )
    warnings = (_DROWNED.format(error=score.error),) * (score.error > _DROWNED_ERROR)
    return Synthesis(graph, details | {"expected_cut_error": float(f"{score.error:.3g}")}, warnings)


def _target(belief: Belief, motif: Motif) -> Target:
    estimate = belief.estimate
    pairs = estimate.graph.with_weights(estimate.graph.weights / estimate.chances)
    return Target.of(motif, pairs, estimate.chances, estimate.triangles * belief.calibration.factor)


def _thinned(graph: Graph, edge_count: int, rng: np.random.Generator) -> Graph:
    if edge_count >= graph.edge_count:
        return graph
    kept = rng.choice(graph.edge_count, edge_count, replace=False)
    weights = graph.weights[kept] * (graph.edge_count / max(edge_count, 1))
    return Graph.from_pairs(graph.vertex_count, graph.sources[kept], graph.targets[kept], weights)


def _joined(measured: Measurements, core: Graph, rim: Graph) -> Graph:
    return Graph.from_pairs(
        measured.vertex_count,
        np.concatenate([measured.core[core.sources], rim.sources]),
        np.concatenate([measured.core[core.targets], rim.targets]),
        np.concatenate([core.weights, rim.weights]),
    )
