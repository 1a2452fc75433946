"""From measurements to a graph. Nothing here can reach the private graph, so it costs no budget."""

from __future__ import annotations

import numpy as np

from raymotif.estimate.rim import joined, rim_graph
from raymotif.graph import Graph
from raymotif.methods.guided.estimating import Belief, estimate_core
from raymotif.methods.guided.repetitions import best_fit, usual_steps
from raymotif.methods.guided.self_score import SelfScore, self_score, telling_cuts
from raymotif.methods.guided.target import Target
from raymotif.methods.method import Synthesis
from raymotif.methods.options import DEFAULT_REPETITIONS, ReleaseOptions
from raymotif.motifs import TRIANGLE, Motif, motif_named
from raymotif.privacy.measurements import Measurements
from raymotif.work import Crew

_DROWNED_ERROR = 0.7


def synthesise(measured: Measurements, options: ReleaseOptions, crew: Crew) -> Synthesis:
    motif, repetitions = motif_named(options.motif), options.repetitions or DEFAULT_REPETITIONS
    estimating, descending, finishing = np.random.SeedSequence(options.insecure_seed).spawn(3)
    rng, plain = np.random.default_rng(finishing), options.unweighted_output

    crew.announce("Estimating the graph behind the noise")
    belief = estimate_core(crew, measured, motif, repetitions, estimating)
    target, rim = _target(belief, motif), rim_graph(measured, belief.draws[0], rng)
    core_edges = max(1, round(target.chances.sum()))
    if options.edges is not None:
        rim = _thinned(rim, options.edges * rim.edge_count // (core_edges + rim.edge_count), rng)
        core_edges = options.edges - rim.edge_count

    crew.announce("Fitting a sparse graph to the estimate")
    steps = 0 if plain else usual_steps(target, core_edges) if options.steps is None else options.steps
    draws = list(belief.draws)
    if plain and options.edges is None:  # without weights to correct it, only a true draw is in proportion
        core = draws.pop()
    else:
        core = best_fit(crew, target, core_edges, steps, descending.spawn(repetitions))
    if plain:
        core, rim = core.unweighted(), rim.unweighted()

    crew.announce("Working out the error to expect")
    if motif is TRIANGLE:  # the rim has next to none
        score = _score(crew, core, draws, belief, motif, rng)
        graph = joined(measured, _scaled(core, score, motif), rim)
    else:
        draws = [joined(measured, draw, rim_graph(measured, draw, rng)) for draw in draws]
        graph = joined(measured, core, rim)
        graph = _scaled(graph, score := _score(crew, graph, draws, belief, motif, rng), motif)

    details: dict[str, float] = {"repetitions": repetitions, "steps": steps, "core_size": len(measured.core)}
    # Nothing tells how much triangle weight lies outside the core of a weighted graph.
    if not (motif is TRIANGLE and measured.weighted and len(measured.rim)):
        details["expected_cut_error"] = float(f"{score.error:.3g}")
    return Synthesis(graph, details, (_drowned(motif),) if score.error > _DROWNED_ERROR else ())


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


def _score(
    crew: Crew, release: Graph, draws: list[Graph], belief: Belief, motif: Motif, rng: np.random.Generator
) -> SelfScore:
    shared, factor = crew.share(release.to_table()), belief.calibration.factor
    calls = [(shared, draw.to_table(), motif, factor, int(rng.integers(2**63))) for draw in draws]
    return self_score(crew.run_each(telling_cuts, calls), belief.calibration, may_scale=release.weighted)


def _scaled(graph: Graph, score: SelfScore, motif: Motif) -> Graph:
    return graph.with_weights(graph.weights * score.scale ** (1 / motif.edges)) if graph.weighted else graph


def _drowned(motif: Motif) -> str:
    return (
        f"Expect {motif.name} cuts little better than an empty graph's. Noise has drowned the signal, or the "
        f"graph has too few {motif.name}s, or the options allow too few edges. A larger --epsilon may help."
    )
