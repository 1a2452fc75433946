"""Generated graphs of any size, with heavy-tailed degrees and planted groups."""

from __future__ import annotations

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph

_INSIDE = 0.8


def planted_graph(
    vertex_count: int, edge_count: int, group_count: int = 20, seed: int = 0, exponent: float = 2.5
) -> tuple[Graph, np.ndarray]:
    """The graph, and the group of each vertex. Four edges in five lie inside a group.

    The share of the vertices with degree d falls as d to the power of −`exponent`.
    """
    rng = np.random.default_rng(seed)
    groups = np.arange(vertex_count) * group_count // vertex_count
    appeal = np.minimum(1 + rng.pareto(exponent - 1, vertex_count), vertex_count**0.5)
    limits = np.cumsum(appeal)
    bounds = np.append(0, np.cumsum(np.bincount(groups, appeal)))
    # An edge that may end anywhere stays inside by chance too.
    bound_share = (_INSIDE - 1 / group_count) / (1 - 1 / group_count) if group_count > 1 else 1
    pairs = np.empty(0, np.int64)
    while (lacking := edge_count - len(pairs)) > 0:
        first = np.searchsorted(limits[:-1], rng.uniform(0, limits[-1], lacking))
        bound, homes = rng.random(lacking) < bound_share, groups[first]
        marks = rng.uniform(np.where(bound, bounds[homes], 0), np.where(bound, bounds[homes + 1], limits[-1]))
        second = np.searchsorted(limits[:-1], marks)
        low, high = np.sort([first, second], axis=0)[:, first != second]
        pairs = np.sort(np.append(pairs, GraphDomain(vertex_count).pair_index(low, high)))
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]  # np.unique takes several times as long
    places = rng.permutation(vertex_count)  # so that a vertex's number tells nothing of its group
    sources, targets = GraphDomain(vertex_count).pair_at(pairs)
    return Graph.from_pairs(vertex_count, places[sources], places[targets]), groups[np.argsort(places)]


def inside_share(graph: Graph, groups: np.ndarray) -> float:
    return float(np.mean(groups[graph.sources] == groups[graph.targets]))
