"""The sampling and the descent, aimed at a graph that is known."""

from __future__ import annotations

import numpy as np

from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.motifs import Motif
from raymotif.options import DEFAULT_REPETITIONS
from raymotif.settings.synthesis import DescentSettings
from raymotif.synthesis.repetitions import best_fit, usual_steps
from raymotif.synthesis.target import Target


def sparsify_graph(
    graph: Graph, edge_count: int, motif: Motif, seed: int, executor: Executor, settings: DescentSettings
) -> Graph:
    """That many of the graph's edges, under weights that keep its motif cuts."""
    unit = graph.weights.max()  # the SDP works in single precision
    target = Target.of(motif, graph.with_weights(graph.weights / unit), np.ones(graph.edge_count))
    steps = settings.noiseless_steps * usual_steps(target, edge_count, settings)
    seeds = np.random.SeedSequence(seed).spawn(DEFAULT_REPETITIONS)
    sparse = best_fit(executor, target, edge_count, steps, seeds, settings)
    return sparse.with_weights(sparse.weights * unit)
