"""More edges for the vertices that the descent has starved, since it favours pairs that carry triangles."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.core.pooling import PairMeans
from raymotif.inference.leiden import leiden
from raymotif.settings.synthesis import StepSettings


def repair_degrees(
    fitted: Graph, means: PairMeans, rng: np.random.Generator, settings: StepSettings
) -> Graph:
    """`fitted`, and each starved vertex's likeliest other pairs, with those in its community first."""
    pairs = means.graph
    wanted, held = pairs.strengths(), fitted.strengths()
    expected_edges = pairs.with_weights(means.chances).strengths()
    starved = (held < settings.starved_share * wanted) & (expected_edges >= settings.least_repaired_degree)
    lacking = np.where(starved, wanted - held, 0)
    numbers = np.maximum(np.round(lacking * expected_edges / (wanted + 1e-300)), starved & (held == 0))

    # Each unused pair is offered to both its ends.
    unused = ~pairs.shared_with(fitted)
    offers = np.tile(np.flatnonzero(unused), 2)
    takers = np.concatenate([pairs.sources[unused], pairs.targets[unused]])
    offers, takers = offers[starved[takers]], takers[starved[takers]]
    if not len(offers):
        return fitted
    labels = leiden(pairs.adjacency(), rng)
    inside = labels[pairs.sources[offers]] == labels[pairs.targets[offers]]
    scores = means.own_chances[offers] * np.where(inside, settings.community_preference, 1)
    best_first = np.lexsort((-scores, takers))
    offers, takers = offers[best_first], takers[best_first]
    ranks = np.arange(len(takers)) - np.searchsorted(takers, takers)
    accepted = ranks < numbers[takers]

    added, firsts = np.unique(offers[accepted], return_index=True)
    takers = takers[accepted][firsts]
    weights = np.minimum(lacking[takers] / numbers[takers], (pairs.weights / means.chances)[added])
    return fitted.joined(Graph(pairs.vertex_count, pairs.sources[added], pairs.targets[added], weights, True))
