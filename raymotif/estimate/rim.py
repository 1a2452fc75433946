"""The edges outside the core: random ones that give each vertex its measured degree."""

from __future__ import annotations

import numpy as np

from raymotif.estimate.degrees import degree_noise, shrink
from raymotif.graph import Graph, pair_at, pair_index
from raymotif.privacy.measurements import Measurements

# Where noise hides even the sum of the degrees, it must not be read as a dense graph.
_CLEAR_SUM, _MOST_UNCLEAR_DEGREE = 5, 10
_MOST_WEIGHTED_DEGREE = 50
_ROUNDS = 4


def rim_graph(measured: Measurements, inside: Graph, rng: np.random.Generator) -> Graph:
    """A weighted degree is a total weight, and is spread over edges like the light ones `inside`."""
    size, core, rim = measured.vertex_count, measured.core, measured.rim
    if measured.rim_degrees is None or measured.spoke_degrees is None:
        return Graph.from_pair_weights(size, np.empty(0))
    edge_weight = float(np.quantile(inside.weights, 0.25)) if inside.edge_count else 1.0
    noisy = measured.rim_degrees[core], measured.spoke_degrees, measured.rim_degrees[rim]
    scale = degree_noise(measured.pair_epsilon)
    # Both ends of the spokes count the same edges, and the side with fewer vertices has less noise.
    spokes = (noisy[0].sum() * len(rim) + noisy[1].sum() * len(core)) / size
    spokes = _credible(spokes, len(core) * len(rim) / size, scale, len(rim) * edge_weight)
    inner = _credible(noisy[2].sum(), len(rim), scale, len(rim) * edge_weight) / 2
    if measured.weighted:
        edge_weight = max(edge_weight, (spokes + inner) / (len(rim) * _MOST_WEIGHTED_DEGREE))

    hubs, tips, ends = (
        _stubs(vertices, shrink(degrees, scale), times * round(total / edge_weight), rng)
        for vertices, degrees, total, times in zip(
            (core, rim, rim), noisy, (spokes, spokes, inner), (1, 1, 2), strict=True
        )
    )
    pairs = np.concatenate([_matched(size, hubs, tips, rng), _matched(size, ends[::2], ends[1::2], rng)])
    return Graph.from_pairs(size, *pair_at(size, pairs), np.full(len(pairs), edge_weight))


def joined(measured: Measurements, core: Graph, rim: Graph) -> Graph:
    """The whole graph. The core's vertices are numbered by their places in it."""
    return Graph.from_pairs(
        measured.vertex_count,
        np.concatenate([measured.core[core.sources], rim.sources]),
        np.concatenate([measured.core[core.targets], rim.targets]),
        np.concatenate([core.weights, rim.weights]) if core.weighted else None,
    )


def _credible(total: float, terms: float, scale: float, one_each: float) -> float:
    clear = total > _CLEAR_SUM * scale * np.sqrt(2 * terms)
    return total if clear else float(np.clip(total, 0, _MOST_UNCLEAR_DEGREE * one_each))


def _stubs(vertices: np.ndarray, degrees: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """`count` edge ends in random order. Each vertex gets its share to within one."""
    limits = np.cumsum(degrees + 1e-9)
    marks = (np.arange(count) + rng.random()) * (limits[-1] / max(count, 1))
    return rng.permutation(vertices[np.searchsorted(limits[:-1], marks)])


def _matched(size: int, first: np.ndarray, second: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The indices of distinct pairs. Ends that make a loop or a repeat try again, a few times."""
    pairs = np.empty(0, np.int64)
    for _ in range(_ROUNDS):
        tried = pair_index(size, np.minimum(first, second), np.maximum(first, second))
        fresh = np.zeros(len(tried), bool)
        proper = np.flatnonzero(first != second)
        fresh[proper[np.unique(tried[proper], return_index=True)[1]]] = True
        fresh &= ~np.isin(tried, pairs)
        pairs = np.concatenate([pairs, tried[fresh]])
        first, second = first[~fresh], rng.permutation(second[~fresh])
    return pairs
