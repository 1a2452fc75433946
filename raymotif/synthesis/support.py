"""Where a descent starts: a sample of the target's pairs, under weights that make up for the rest."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph
from raymotif.sdp.motif_forms import row_sums, sparse_form
from raymotif.synthesis.target import Target
from raymotif.triangles import Pattern

_BALANCING_ROUNDS = 4
# Pairs with no motif on them still give their ends a degree.
_LEAST_LOAD = 0.05
_LOAD_POWER = 0.35


def starting_graph(target: Target, edge_count: int, rng: np.random.Generator) -> Graph:
    """Priority sampling, which favours likely pairs that carry many motif instances.

    The square roots put it halfway between an unbiased sample, which is noisy, and the top pairs alone,
    which leave out the vertices whose edges are all in doubt.
    """
    pairs, chances = target.pairs, target.chances
    mean_load = (chances @ target.loads + 1e-300) / (chances.sum() + 1e-300)
    worth = chances * (target.loads / mean_load + _LEAST_LOAD) ** _LOAD_POWER
    priorities = worth / np.sqrt(1 - rng.random(len(worth)))
    ranked = np.argsort(-priorities)
    kept, bar = np.sort(ranked[:edge_count]), priorities[ranked[edge_count:]].max(initial=1e-300)
    weights = pairs.weights[kept] * np.sqrt(chances[kept] / np.minimum(1, worth[kept] / bar))
    return _balanced(
        Graph(pairs.vertex_count, pairs.sources[kept], pairs.targets[kept], weights, True), target
    )


def _balanced(graph: Graph, target: Target) -> Graph:
    """Bring the motif weight at each vertex towards the target's, by scaling that vertex's edges."""
    pattern, wanted, edges = Pattern.of(graph), row_sums(target.form), target.motif.edges
    for _ in range(_BALANCING_ROUNDS):
        held = row_sums(sparse_form(graph, pattern, target.motif)[0])
        if not held.sum() > 0 < target.total:
            break
        overall, slack = target.total / held.sum(), 0.02 * wanted.mean()
        factors = np.clip((wanted + slack) / (overall * held + slack), 0.5, 2) ** (1 / (edges + 0.7))
        graph = graph.with_weights(
            graph.weights * factors[graph.sources] * factors[graph.targets] * overall ** (1 / edges)
        )
    return graph
