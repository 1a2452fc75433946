"""Finding the other end of each edge in a given group, so that each vertex gets its share of those ends."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph
from raymotif.jit import kernel
from raymotif.settings.inference import RimSettings, Style


def match(
    sources: np.ndarray,
    wanted: np.ndarray,
    groups: np.ndarray,
    demand: np.ndarray,
    core: Graph,
    in_core: np.ndarray,
    style: Style,
    rng: np.random.Generator,
    settings: RimSettings,
) -> np.ndarray:
    """For an edge from each of `sources` into a `wanted` group: its other end, or -1 if none was found.

    This is the stub matching of a configuration model. A group's ends are shared out in proportion to
    `demand` (n,). No edge repeats another, or lies inside the core, whose edges are `core`.
    """
    size, inside = len(groups), core.adjacency()
    needed = np.bincount(wanted)
    urn = _urn(demand, groups, needed, rng)
    limits = np.searchsorted(groups[urn], np.arange(len(needed) + 1))
    room = np.bincount(urn, minlength=size)
    held = np.diff(inside.indptr)
    starts = np.concatenate([[0], np.cumsum(held + room + np.bincount(sources, minlength=size))])
    neighbours = np.empty(starts[-1], np.int32)
    neighbours[np.arange(inside.nnz) + np.repeat(starts[:-1] - inside.indptr[:-1], held)] = inside.indices
    rows = starts, starts[:-1] + held, neighbours
    closing = np.array([style.closing, style.closing_on_core], np.float64)
    tries = settings.tries_to_close, settings.most_misses
    return _match(sources, wanted, groups, in_core, urn, limits, room, *rows, closing, *tries, rng)


def _urn(demand: np.ndarray, groups: np.ndarray, needed: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """The `needed` ends of each group in turn, by systematic sampling: each vertex's share to within one."""
    parts = [np.empty(0, np.int32)]
    for group, count in enumerate(needed):
        members = rng.permutation(np.flatnonzero(groups == group))
        if len(members) and count:
            limits = np.cumsum(demand[members])
            marks = (np.arange(count) + rng.random()) * (limits[-1] / count)
            parts.append(members[np.searchsorted(limits[:-1], marks)].astype(np.int32))
    return np.concatenate(parts)


@kernel()
def _match(
    sources: np.ndarray,
    wanted: np.ndarray,
    groups: np.ndarray,
    in_core: np.ndarray,
    urn: np.ndarray,
    limits: np.ndarray,
    room: np.ndarray,
    starts: np.ndarray,
    ends: np.ndarray,
    neighbours: np.ndarray,
    closing: np.ndarray,
    tries_to_close: int,
    most_misses: int,
    rng: np.random.Generator,
) -> np.ndarray:
    """The other ends. Row v of the graph grows from starts[v] to ends[v]. A source's edges stand together."""
    targets, marks = np.full(len(sources), -1, np.int32), np.full(len(groups), -1, np.int32)
    tops, in_urn = limits[1:].copy(), room.copy()
    for edge in range(len(sources)):
        vertex, group, found = sources[edge], wanted[edge], -1
        if marks[vertex] != vertex:
            marks[neighbours[starts[vertex] : ends[vertex]]] = vertex
            marks[vertex] = vertex
        in_group = group == groups[vertex] and rng.random() < closing[0]
        on_core = rng.random() < closing[1]
        if ends[vertex] > starts[vertex] and (in_group or on_core):
            for _ in range(tries_to_close):
                friend = neighbours[starts[vertex] + int(rng.random() * (ends[vertex] - starts[vertex]))]
                other = neighbours[starts[friend] + int(rng.random() * (ends[friend] - starts[friend]))]
                sought = in_group and groups[friend] == group
                sought = sought or (on_core and in_core[friend] and in_core[other])
                free = room[other] > 0 and marks[other] != vertex and not (in_core[vertex] and in_core[other])
                if sought and free and groups[other] == group:
                    found = other
                    break
        misses = 0
        while found < 0 and misses < most_misses and tops[group] > limits[group]:
            place = limits[group] + int(rng.random() * (tops[group] - limits[group]))
            other = urn[place]
            spent = in_urn[other] > room[other]  # a triangle took this end
            if not spent and (marks[other] == vertex or (in_core[vertex] and in_core[other])):
                misses += 1
                continue
            tops[group] -= 1
            urn[place] = urn[tops[group]]
            in_urn[other] -= 1
            found = -1 if spent else other
        if found >= 0:
            targets[edge], marks[found] = found, vertex
            room[found] -= 1
            neighbours[ends[vertex]], neighbours[ends[found]] = found, vertex
            ends[vertex] += 1
            ends[found] += 1
    return targets
