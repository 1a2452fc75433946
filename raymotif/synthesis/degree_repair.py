"""More edges for the vertices that the fit has starved, since it favours pairs that carry triangles."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.core.posterior import Estimate
from raymotif.inference.leiden import leiden

# A vertex is starved below this share of its expected degree. Higher adds triangles that were not fitted.
_STARVED = 0.6
# One that is expected to have fewer edges than this is left alone.
_LEAST_EDGES = 0.05
# How much likelier a pair must be to be taken before one inside the vertex's community.
_LOYALTY = 100


def repair_degrees(fitted: Graph, estimate: Estimate, rng: np.random.Generator) -> Graph:
    pairs, size = estimate.graph, fitted.vertex_count
    wanted, held = pairs.strengths(), fitted.strengths()
    expected_edges = pairs.with_weights(estimate.chances).strengths()
    starved = (held < _STARVED * wanted) & (expected_edges >= _LEAST_EDGES)
    lacking = np.where(starved, wanted - held, 0)
    numbers = np.maximum(np.round(lacking * expected_edges / (wanted + 1e-300)), starved & (held == 0))

    taken = pairs.shared_with(fitted)
    offers = np.tile(np.flatnonzero(~taken), 2)
    takers = np.concatenate([pairs.sources[~taken], pairs.targets[~taken]])
    offers, takers = offers[starved[takers]], takers[starved[takers]]
    if not len(offers):
        return fitted
    labels = leiden(pairs.adjacency(), rng)
    loyalty = np.where(labels[pairs.sources[offers]] == labels[pairs.targets[offers]], _LOYALTY, 1)
    best_first = np.lexsort((-estimate.own_chances[offers] * loyalty, takers))
    offers, takers = offers[best_first], takers[best_first]
    accepted = np.arange(len(takers)) - np.searchsorted(takers, takers) < numbers[takers]

    added, firsts = np.unique(offers[accepted], return_index=True)
    takers = takers[accepted][firsts]
    weights = np.minimum(lacking[takers] / numbers[takers], (pairs.weights / estimate.chances)[added])
    return fitted.joined(Graph(size, pairs.sources[added], pairs.targets[added], weights, True))
