"""Small graphs with their neighbours, and releases in this process."""

import itertools

import numpy as np

from benchmarks.curators import curator_for
from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget
from raymotif.privacy.noise import Noise
from raymotif.runtime.inline import InlineExecutor
from raymotif.strategies import method_named


def curator_of(graph, seed=0, epsilon=1e12, delta=0.9):
    return curator_for(graph, Budget(epsilon, delta), Noise(seed))


def synthesise(graph, epsilon, method="paper", seed=0, executor=None, **options):
    options, method = ReleaseOptions(epsilon, method, **options), method_named(method)
    measured = method.measure(curator_of(graph, seed, epsilon, method.delta(options)), options)
    return method.synthesise(measured, options, executor or InlineExecutor())


def neighbouring_pairs(weighted, count=12):
    """Pairs of graphs. If weighted, the unit goes on one pair, and is also spread over many."""
    for seed in range(count):
        rng, n = np.random.default_rng(seed), 3 + seed % 4
        pairs = GraphDomain(n).pair_count
        weights = (rng.random(pairs) < rng.uniform(0.3, 1.2)).astype(float)
        if weighted:
            weights *= rng.uniform(0, 4, pairs)
            spread = rng.dirichlet(np.ones(pairs), 6) * rng.choice([-1, 1, 1], (6, pairs))
            others = np.maximum(weights + np.vstack([np.eye(pairs), -np.eye(pairs), spread]), 0)
        else:
            others = np.abs(weights - np.eye(pairs))
        for other in others:
            yield Graph.from_pair_weights(n, weights), Graph.from_pair_weights(n, other)


def cut_error(motif, original, synthetic):
    """Over every cut."""
    sides = np.array(list(itertools.product([0, 1], repeat=original.vertex_count)), float)
    true, released = (
        ((sides @ motif.matrix(graph.adjacency().toarray())) * (1 - sides)).sum(axis=1)
        for graph in (original, synthetic)
    )
    return np.abs(released - true).max() / true.max()
