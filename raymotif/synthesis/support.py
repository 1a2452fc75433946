"""Where a descent starts: a sample of the target's pairs, under weights that make up for the rest."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph
from raymotif.sdp.motif_forms import row_sums, sparse_form
from raymotif.settings.synthesis import DescentSettings
from raymotif.synthesis.target import Target
from raymotif.triangles import Pattern


def starting_graph(
    target: Target, edge_count: int, rng: np.random.Generator, settings: DescentSettings
) -> Graph:
    """That many of the pairs, by priority sampling, which favours likely ones with many motif instances.

    The square roots put it halfway between an unbiased sample, which is noisy, and the top pairs alone,
    which leave out the vertices whose edges are all in doubt.
    """
    pairs, chances = target.pairs, target.chances
    mean_load = (chances @ target.loads + 1e-300) / (chances.sum() + 1e-300)
    importance = chances * (target.loads / mean_load + settings.least_load) ** settings.load_power
    priorities = importance / np.sqrt(1 - rng.random(len(importance)))
    ranked = np.argsort(-priorities)
    kept = np.sort(ranked[:edge_count])
    threshold = priorities[ranked[edge_count:]].max(initial=1e-300)
    weights = pairs.weights[kept] * np.sqrt(chances[kept] / np.minimum(1, importance[kept] / threshold))
    sample = Graph(pairs.vertex_count, pairs.sources[kept], pairs.targets[kept], weights, True)
    return _balanced(sample, target, settings)


def _balanced(graph: Graph, target: Target, settings: DescentSettings) -> Graph:
    """The graph with each vertex's motif weight nearer the target's, by damped matrix scaling."""
    pattern, wanted, edges = Pattern.of(graph), row_sums(target.form), target.motif.edges
    for _ in range(settings.balancing_rounds):
        held = row_sums(sparse_form(graph, pattern, target.motif)[0])
        if not (held.sum() > 0 and target.total > 0):
            break
        overall = target.total / held.sum()
        slack = settings.balancing_slack * wanted.mean()
        ratios = np.clip((wanted + slack) / (overall * held + slack), *settings.balancing_range)
        factors = ratios ** (1 / (edges + settings.balancing_damping))
        weights = graph.weights * factors[graph.sources] * factors[graph.targets]
        graph = graph.with_weights(weights * overall ** (1 / edges))
    return graph
