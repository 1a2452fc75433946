"""The sampling and the descent, aimed at a graph that is known."""

from __future__ import annotations

import numpy as np

from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.motifs import Motif
from raymotif.options import DEFAULT_REPETITIONS
from raymotif.synthesis.repetitions import best_fit, usual_steps
from raymotif.synthesis.target import Target


def sparsify_graph(graph: Graph, edge_count: int, motif: Motif, seed: int, executor: Executor) -> Graph:
    unit = graph.weights.max()  # the SDP works in single precision
    target = Target.of(motif, graph.with_weights(graph.weights / unit), np.ones(graph.edge_count))
    # With no noise in the target, the descent goes on gaining for longer.
    steps = 3 * usual_steps(target, edge_count)
    sparse = best_fit(
        executor, target, edge_count, steps, np.random.SeedSequence(seed).spawn(DEFAULT_REPETITIONS)
    )
    return sparse.with_weights(sparse.weights * unit)
