"""Edges outside the core that fit the outline: the degrees, the groups' totals, and some triangles."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.rim.matching import match
from raymotif.inference.rim.outline import Outline
from raymotif.jit import kernel

# A vertex of the rim gets an edge if it is expected to have at least this much of one.
_LEAST_SHOWN = 0.3


@dataclass(frozen=True)
class Style:
    """What the measurements leave open. The defaults give plain random edges."""

    edge_weight: float = 1.0  # of a typical edge
    closing: float = 0.0  # how often an edge inside a group seeks to close a triangle there
    closing_on_core: float = 0.0  # how often any edge seeks to close a triangle with an edge of the core
    sharpening: float = 1.0  # on the odds that a vertex's weight stays in its group
    tilt: float = 1.0  # how much heavier, and so fewer, the edges inside a group are than those between


@dataclass(frozen=True, eq=False, repr=False)
class Wiring:
    graph: Graph
    real_share: float  # of its edges, as expected


def wire(outline: Outline, core: Graph, style: Style, rng: np.random.Generator) -> Wiring:
    """`core` is the graph inside the core, on all the vertices."""
    size, groups = core.vertex_count, outline.groups.astype(np.int32)
    in_core = np.isin(np.arange(size), outline.core)
    counted = outline.outward.sum(axis=1, dtype=np.float64)
    sources, wanted = _stubs(outline, style, in_core, rng)
    # What the core's own edges leave of a member's degree is made up from outside.
    lacking = np.maximum(outline.degrees - core.strengths() - counted, 0)
    appeal = np.where(in_core, lacking, outline.inward) + 1e-9 * style.edge_weight
    closing = np.array([style.closing, style.closing_on_core])
    targets = match(sources, wanted, groups, appeal, core, in_core, closing, rng)

    sources, wanted, targets = (part[targets >= 0] for part in (sources, wanted, targets))
    weights = np.where(groups[sources] == wanted, style.tilt, 1.0)
    weights *= np.maximum(counted, 1e-9 * style.edge_weight)[sources] / np.bincount(sources, weights)[sources]
    shares = appeal / np.bincount(groups, appeal)[groups]
    real = -np.expm1(-outline.outward[sources, wanted] / style.edge_weight * shares[targets])
    return Wiring(Graph.from_pairs(size, sources, targets, weights), float(real.sum()) / max(len(real), 1))


def _stubs(
    outline: Outline, style: Style, in_core: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The vertex that each edge goes out from, in the order of asking, and the group that it goes into."""
    groups, leanings = outline.groups.astype(np.int32), outline.outward.copy()
    leanings[np.arange(len(groups)), groups] *= style.sharpening / style.tilt
    expected = outline.outward.sum(axis=1) / style.edge_weight
    numbers = np.floor(expected + rng.random(len(expected))).astype(np.int64)
    shown = ~in_core & (outline.degrees > _LEAST_SHOWN * style.edge_weight)
    numbers = np.maximum(numbers, shown)[outline.order]
    sources = np.repeat(outline.order, numbers).astype(np.int32)
    return sources, _shared_out(outline.order, numbers, leanings, groups, rng.random(len(numbers)))


@kernel()
def _shared_out(
    order: np.ndarray, numbers: np.ndarray, leanings: np.ndarray, groups: np.ndarray, offsets: np.ndarray
) -> np.ndarray:
    """Each group gets its share of a vertex's edges to within one, and its own group gets the first."""
    wanted, filled, width = np.empty(numbers.sum(), np.int32), 0, leanings.shape[1]
    for turn in range(len(order)):
        vertex, group = order[turn], groups[order[turn]]
        step, limit = leanings[vertex].sum() / max(numbers[turn], 1), np.float64(leanings[vertex, group])
        for edge in range(numbers[turn]):
            for _ in range(width if edge else 0):
                if limit >= (edge + offsets[turn]) * step:
                    break
                group = (group + 1) % width
                limit += leanings[vertex, group]
            wanted[filled] = group
            filled += 1
    return wanted
