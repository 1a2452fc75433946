"""How well a split fits a graph, and how well two splits agree."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from raymotif.graph import Graph
from raymotif.inference.leiden import leiden, modularity


def communities_kept(original: Graph, synthetic: Graph) -> float | None:
    """The modularity, in the original, of the communities found in the synthetic graph, over that of its own.

    None if the original has no communities. A negative weight counts as no edge.
    """
    true, released = (graph.only(graph.weights > 0).adjacency() for graph in (original, synthetic))
    own = modularity(true, leiden(true, np.random.default_rng(0)))
    found = modularity(true, leiden(released, np.random.default_rng(0)))
    return found / own if own > 1e-9 else None


def matched_share(first: np.ndarray, second: np.ndarray) -> float:
    """The share of vertices on which two labellings (n,) agree, under the best assignment of labels."""
    table = _contingency(first, second)
    return float(table[linear_sum_assignment(table, maximize=True)].sum() / len(first))


def adjusted_rand_index(first: np.ndarray, second: np.ndarray) -> float:
    """The adjusted Rand index of two labellings (n,): 1 for the same split, about 0 for unrelated ones."""
    table = _contingency(first, second)
    both, in_first, in_second, pairs = (
        np.sum(sizes * (sizes - 1) / 2)
        for sizes in (table, table.sum(axis=1), table.sum(axis=0), table.sum())
    )
    by_chance = in_first * in_second / max(pairs, 1)
    most = (in_first + in_second) / 2
    return 1.0 if most == by_chance else float((both - by_chance) / (most - by_chance))


def _contingency(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The contingency table: how many vertices have each pair of labels."""
    table = np.zeros((first.max() + 1, second.max() + 1))
    np.add.at(table, (first, second), 1)
    return table
