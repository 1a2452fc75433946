"""Bringing a graph's mixing nearer to what is wanted by double edge swaps, which keep every degree.

Throughout, ends are arrays (2, edges), and a batch of swaps has the ends (2, 2, swaps) of two edges each.
"""

from __future__ import annotations

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.inference.attributes.mixing import Mixing
from raymotif.settings.synthesis import StepSettings


def swapped(
    graph: Graph,
    fixed: Graph,
    mixings: list[Mixing],
    groups: np.ndarray,
    core: np.ndarray,
    rng: np.random.Generator,
    settings: StepSettings,
) -> Graph:
    """`graph` after swaps of ends that are in the same one of `groups`. `fixed` counts towards its mixing.

    No new edge repeats another, or lies inside `core`.
    """
    if not (mixings and graph.edge_count):
        return graph
    size, total = graph.vertex_count, graph.weights.sum() + fixed.weights.sum()
    wanted = [mixing.shares * total for mixing in mixings]
    slacks = [settings.cell_slack * goal + settings.total_slack * total for goal in wanted]
    settled = [np.bincount(one.cells(fixed), fixed.weights, len(one.shares)) for one in mixings]
    ends = np.array([graph.sources, graph.targets])
    in_core = np.isin(np.arange(size), core)
    for turn in range(settings.swap_rounds if graph.weighted else settings.unweighted_swap_rounds):
        gaps = [
            goal - held - np.bincount(one.cells_between(*ends), graph.weights, len(goal))
            for one, goal, held in zip(mixings, wanted, settled, strict=True)
        ]
        if all((np.abs(gap) < slack).all() for gap, slack in zip(gaps, slacks, strict=True)):
            break
        ends = np.where(rng.random(graph.edge_count) < 0.5, ends, ends[::-1])
        sweep, place = divmod(turn, len(mixings))
        edges = _proposals(ends, mixings[place].codes, groups, sweep % 2 == 0, rng)
        old = ends[:, edges]
        new = np.array([old[0], old[1, ::-1]])
        taken = _accepted(old, new, graph.weights[edges], mixings, gaps, slacks, rng, settings)
        taken &= ((new[0] != new[1]) & ~(in_core[new[0]] & in_core[new[1]])).all(axis=0)
        taken[taken] = _are_fresh(GraphDomain(size), new[:, :, taken], ends)
        ends[1, edges[:, taken]] = new[1][:, taken]
    return Graph.from_pairs(size, ends[0], ends[1], graph.weights if graph.weighted else None)


def _proposals(
    ends: np.ndarray, codes: np.ndarray, groups: np.ndarray, seek_alike: bool, rng: np.random.Generator
) -> np.ndarray:
    """Edges (2, swaps) whose second ends share a group. If `seek_alike`, a swap joins two equal values."""
    count = ends.shape[1]
    leads = rng.permutation(count) < count / 2
    keys = groups[ends[1]].astype(np.int64) * (codes.max() + 1)
    if seek_alike:
        keys += codes[np.where(leads, ends[0], ends[1])]
    order = rng.permutation(count)
    order = order[np.argsort(keys[order], kind="stable")]
    first, second = order[: count - 1 : 2], order[1::2]
    matched: np.ndarray = (keys[first] == keys[second]) & (leads[first] != leads[second])
    return np.array([first[matched], second[matched]])


def _accepted(
    old: np.ndarray,
    new: np.ndarray,
    weights: np.ndarray,
    mixings: list[Mixing],
    gaps: list[np.ndarray],
    slacks: list[np.ndarray],
    rng: np.random.Generator,
    settings: StepSettings,
) -> np.ndarray:
    """Whether to take each swap: those that most lower Σ gap²/slack, thinned to the share that is best."""
    places = [[mixing.cells_between(*pairs) for pairs in (new, old)] for mixing in mixings]
    gains = np.zeros(old.shape[-1])
    for gap, slack, (to, away) in zip(gaps, slacks, places, strict=True):
        slope = gap / slack
        gains += (weights * (slope[to] - slope[away])).sum(axis=0)
    good = gains > 0
    if good.any():
        good = gains > settings.least_swap_gain * np.mean(gains, where=good)
    curvature = 1e-300
    for slack, pair in zip(slacks, places, strict=True):
        to, away = (np.bincount(cell[:, good].ravel(), weights[:, good].ravel(), len(slack)) for cell in pair)
        curvature += (to - away) ** 2 @ (1 / slack)
    return good & (rng.random(len(good)) < gains[good].sum() / curvature)


def _are_fresh(domain: GraphDomain, new: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """For each swap, whether its two new edges are unlike all others, old and new."""
    present, offered = (domain.pair_index(*np.sort(pairs, axis=0)) for pairs in (ends, new))
    _, places, counts = np.unique(offered, return_inverse=True, return_counts=True)
    return ((counts[places].reshape(offered.shape) == 1) & ~np.isin(offered, present)).all(axis=0)
