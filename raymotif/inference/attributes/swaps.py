"""Bringing a graph's mixing nearer to what is wanted by swapping ends, which keeps every degree."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph, pair_index
from raymotif.inference.attributes.mixing import Mixing

# Weights finish what the swaps leave. Without them, the swaps have to go all the way.
_MOST_ROUNDS, _MOST_UNWEIGHTED_ROUNDS = 40, 160
# Weights can make up for a cell that is off by this share of itself and of the whole.
_NEAR, _NEAR_IN_ALL = 0.01, 1e-4


def swapped(
    graph: Graph,
    fixed: Graph,
    mixings: list[Mixing],
    groups: np.ndarray,
    core: np.ndarray,
    rng: np.random.Generator,
) -> Graph:
    """Swap ends of `graph` that are in the same one of `groups`. Its mixing is counted with that of `fixed`.

    No new edge repeats another, or lies inside `core`.
    """
    size, total = graph.vertex_count, graph.weights.sum() + fixed.weights.sum()
    if not (mixings and graph.edge_count):
        return graph
    wanted = [mixing.shares * total for mixing in mixings]
    settled = [np.bincount(one.cells(fixed), fixed.weights, len(one.shares)) for one in mixings]
    ends, in_core = np.array([graph.sources, graph.targets]), np.isin(np.arange(size), core)
    for turn in range(_MOST_ROUNDS if graph.weighted else _MOST_UNWEIGHTED_ROUNDS):
        gaps = [
            goal - held - np.bincount(one.cells_between(*ends), graph.weights, len(goal))
            for one, goal, held in zip(mixings, wanted, settled, strict=True)
        ]
        slacks = [_NEAR * goal + _NEAR_IN_ALL * total for goal in wanted]
        if all((np.abs(gap) < slack).all() for gap, slack in zip(gaps, slacks, strict=True)):
            break
        ends = np.where(rng.random(graph.edge_count) < 0.5, ends, ends[::-1])
        first, second = _offers(
            ends, mixings[turn % len(mixings)].codes, groups, turn // len(mixings) % 2 == 0, rng
        )
        edges, old = np.array([first, second]), ends[:, [first, second]]
        new = np.array([old[0], old[1, ::-1]])
        taken = _worthwhile(old, new, graph.weights[edges], mixings, gaps, slacks, rng)
        taken &= ((new[0] != new[1]) & ~(in_core[new[0]] & in_core[new[1]])).all(axis=0)
        taken[taken] = _are_fresh(size, new[:, :, taken], ends)
        ends[1, edges[:, taken]] = new[1][:, taken]
    return Graph.from_pairs(size, ends[0], ends[1], graph.weights if graph.weighted else None)


def _offers(
    ends: np.ndarray, codes: np.ndarray, groups: np.ndarray, seek_alike: bool, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of edges whose second ends share a group. If `seek_alike`, a swap joins two equal values."""
    count = ends.shape[1]
    leads = rng.permutation(count) < count / 2
    keys = groups[ends[1]].astype(np.int64) * (codes.max() + 1)
    if seek_alike:
        keys += codes[np.where(leads, ends[0], ends[1])]
    order = rng.permutation(count)
    order = order[np.argsort(keys[order], kind="stable")]
    first, second = order[: count - 1 : 2], order[1::2]
    matched: np.ndarray = (keys[first] == keys[second]) & (leads[first] != leads[second])
    return first[matched], second[matched]


def _worthwhile(
    old: np.ndarray,
    new: np.ndarray,
    weights: np.ndarray,
    mixings: list[Mixing],
    gaps: list[np.ndarray],
    slacks: list[np.ndarray],
    rng: np.random.Generator,
) -> np.ndarray:
    """The swaps that lower the squared gaps, thinned to the share of them that lowers those most."""
    places = [[mixing.cells_between(*pairs) for pairs in (new, old)] for mixing in mixings]
    urges = [gap / slack for gap, slack in zip(gaps, slacks, strict=True)]
    gains: np.ndarray = sum(  # type: ignore[assignment]
        (weights * (urge[to] - urge[away])).sum(axis=0)
        for urge, (to, away) in zip(urges, places, strict=True)
    )
    good = gains > 0.5 * np.mean(gains, where=gains > 0) if np.any(gains > 0) else gains > 0
    curvature = 1e-300
    for slack, pair in zip(slacks, places, strict=True):
        to, away = (np.bincount(cell[:, good].ravel(), weights[:, good].ravel(), len(slack)) for cell in pair)
        curvature += (to - away) ** 2 @ (1 / slack)
    return good & (rng.random(len(good)) < gains[good].sum() / curvature)


def _are_fresh(size: int, new: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """For each swap, whether its two new edges are unlike all others, old and new."""
    present, offered = (pair_index(size, *np.sort(pairs, axis=0)) for pairs in (ends, new))
    _, places, counts = np.unique(offered, return_inverse=True, return_counts=True)
    return ((counts[places].reshape(offered.shape) == 1) & ~np.isin(offered, present)).all(axis=0)
