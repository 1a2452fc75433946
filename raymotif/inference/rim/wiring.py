"""Random edges outside the core that fit the rim's means: a degree-corrected block model, stub by stub."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.rim.matching import match
from raymotif.inference.rim.means import RimMeans
from raymotif.jit import kernel
from raymotif.settings.inference import RimSettings, Style


@dataclass(frozen=True, eq=False, repr=False)
class Wiring:
    graph: Graph  # on all the vertices, under weights that give each vertex its outward weight
    real_share: float  # of its edges, as expected


def wire(
    rim: RimMeans,
    core: Graph,
    style: Style,
    rng: np.random.Generator,
    settings: RimSettings,
    *,
    anchored: bool,
) -> Wiring:
    """Edges around `core`, which is a graph of the core's members alone.

    If `anchored`, a vertex of the rim that may well have an edge gets one, and each vertex's first edge stays
    in its group. That helps to find the groups again, and overstates them where degrees are low.
    """
    size, groups = len(rim.groups), rim.groups.astype(np.int32)
    core = core.lifted(rim.core, size)
    in_core = np.isin(np.arange(size), rim.core)
    counted = rim.outward.sum(axis=1, dtype=np.float64)
    least = anchored & ~in_core & (rim.degrees > settings.least_anchored_degree * rim.edge_weight)
    sources, wanted = _stubs(rim, least, style, anchored, rng)
    # What the core's own edges leave of a member's degree is made up from outside.
    lacking = np.maximum(rim.degrees - core.strengths() - counted, 0)
    demand = np.where(in_core, lacking, rim.inward) + 1e-9 * rim.edge_weight
    targets = match(sources, wanted, groups, demand, core, in_core, style, rng, settings)

    sources, wanted, targets = (part[targets >= 0] for part in (sources, wanted, targets))
    weights = np.where(groups[sources] == wanted, style.inside_weight, 1.0)
    weights *= np.maximum(counted, 1e-9 * rim.edge_weight)[sources] / np.bincount(sources, weights)[sources]
    shares = demand / np.bincount(groups, demand)[groups]
    real = -np.expm1(-rim.outward[sources, wanted] / rim.edge_weight * shares[targets])
    return Wiring(Graph.from_pairs(size, sources, targets, weights), float(real.sum()) / max(len(real), 1))


def _stubs(
    rim: RimMeans, least: np.ndarray, style: Style, own_first: bool, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The vertex that each edge goes out from, in the order of asking, and the group that it goes into.

    A vertex's number of edges is its expected one, rounded at random, and no less than `least` (n,).
    """
    groups, shares = rim.groups.astype(np.int32), rim.outward.copy()
    shares[np.arange(len(groups)), groups] *= style.sharpening / style.inside_weight
    expected = rim.outward.sum(axis=1) / rim.edge_weight
    numbers = np.floor(expected + rng.random(len(expected))).astype(np.int64)
    numbers = np.maximum(numbers, least)[rim.order]
    sources = np.repeat(rim.order, numbers).astype(np.int32)
    return sources, _shared_out(rim.order, numbers, shares, groups, rng.random(len(numbers)), own_first)


@kernel()
def _shared_out(
    order: np.ndarray,
    numbers: np.ndarray,
    shares: np.ndarray,
    groups: np.ndarray,
    offsets: np.ndarray,
    own_first: bool,
) -> np.ndarray:
    """Each edge's group, by systematic sampling: a group gets its share of a vertex's edges to within one."""
    wanted, filled, width = np.empty(numbers.sum(), np.int32), 0, shares.shape[1]
    for turn in range(len(order)):
        vertex, group = order[turn], groups[order[turn]]
        step = shares[vertex].sum() / max(numbers[turn], 1)
        limit = np.float64(shares[vertex, group])
        for edge in range(numbers[turn]):
            for _ in range(0 if own_first and edge == 0 else width):
                if limit >= (edge + offsets[turn]) * step:
                    break
                group = (group + 1) % width
                limit += shares[vertex, group]
            wanted[filled] = group
            filled += 1
    return wanted
