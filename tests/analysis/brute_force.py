"""Motif cuts from their definition, instance by instance, and small graphs to try them on."""

from itertools import combinations

import numpy as np

from raymotif.graph import Graph
from raymotif.io import LabelledGraph


def labelled(graph):
    """Under the ids that `write_edges` gives."""
    return LabelledGraph(graph, [f"v{vertex:05}" for vertex in range(graph.vertex_count)])


def with_noise(graph, scale, seed):
    """Dense and signed, like a release by `laplace`."""
    weights = graph.pair_weights()
    noise = np.random.default_rng(seed).laplace(0, scale, len(weights))
    return Graph.from_pair_weights(graph.vertex_count, weights + noise)


def instances(graph, motif):
    """The vertices and the weight of each instance."""
    w = graph.adjacency().toarray()
    size = {"edge": 2, "triangle": 3, "wedge": 3, "4-clique": 4}[motif]
    for group in combinations(range(graph.vertex_count), size):
        weights = [w[pair] for pair in combinations(group, 2)]
        for edges in combinations(weights, 2) if motif == "wedge" else [weights]:
            if all(edges):
                yield list(group), np.prod(edges)


def cuts(graph, motif, sets):
    """The cut of each row of a boolean matrix."""
    found = np.zeros(len(sets))
    for group, weight in instances(graph, motif):
        found += weight * (sets[:, group].any(axis=1) & ~sets[:, group].all(axis=1))
    return found


def every_set(size):
    return (np.arange(2**size)[:, None] >> np.arange(size)) & 1 == 1


def cut_error(original, synthetic, motif):
    sets = every_set(original.vertex_count)
    true = cuts(original, motif, sets)
    return np.abs(cuts(synthetic, motif, sets) - true).max() / true.max()
