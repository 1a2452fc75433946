"""Communities of high modularity, by the Leiden method (Traag, Waltman and van Eck, 2019).

It also runs between the measurements of a release, so every loop here has a bound. The bounds are no
settings, because `evaluate` judges releases by the same method.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from raymotif.jit import kernel

_ITERATIONS, _MOST_LEVELS, _MOST_VISITS = 3, 50, 30


def leiden(weights: sp.csr_array, rng: np.random.Generator, resolution: float = 1.0) -> np.ndarray:
    """Each vertex's community (n,), numbered from 0. `weights` (n, n) is symmetric and not negative."""
    labels = np.arange(weights.shape[0])
    if weights.sum() > 0:
        shares = sp.csr_array(weights / weights.sum(), dtype=np.float64)
        for _ in range(_ITERATIONS):
            labels = _improved(shares, labels, rng, resolution)
    return labels


def modularity(weights: sp.csr_array, labels: np.ndarray) -> float:
    """The share of the weight that lies inside communities, less the share that chance would put there."""
    totals = between_groups(weights, labels)
    whole = totals.sum()
    if not whole > 0:
        return 0.0
    return float(totals.diagonal().sum() / whole - np.sum((totals.sum(axis=1) / whole) ** 2))


def between_groups(weights: sp.csr_array, labels: np.ndarray) -> sp.csr_array:
    """The sum of the entries in each block of the matrix, as a (groups, groups) matrix."""
    members = sp.csr_array((np.ones(len(labels)), labels, np.arange(len(labels) + 1)))
    return sp.csr_array(members.T @ (weights @ members))


def _improved(
    graph: sp.csr_array, labels: np.ndarray, rng: np.random.Generator, resolution: float
) -> np.ndarray:
    """The labels after one iteration: move vertices, refine each community into parts, and merge those."""
    merged_into, labels = np.arange(len(labels)), labels.copy()
    for _ in range(_MOST_LEVELS):
        size = len(labels)
        rows = graph.indptr.astype(np.int64), graph.indices.astype(np.int32), graph.data, graph.sum(axis=1)
        _move(*rows, resolution, rng.permutation(size), labels, np.zeros(size, np.int64), False)
        parts = np.arange(size)
        _move(*rows, resolution, rng.permutation(size), parts, labels, True)
        _, firsts, parts = np.unique(parts, return_index=True, return_inverse=True)
        if len(firsts) == size:
            break
        graph, merged_into = between_groups(graph, parts), parts[merged_into]
        labels = np.unique(labels[firsts], return_inverse=True)[1]
    return np.unique(labels, return_inverse=True)[1][merged_into]


@kernel()
def _move(
    starts: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    degrees: np.ndarray,
    resolution: float,
    queue: np.ndarray,
    labels: np.ndarray,
    parents: np.ndarray,
    singletons_only: bool,
) -> None:
    """Move each vertex of the queue to its best neighbouring community with the same value of `parents`."""
    size = len(labels)
    volumes, members, links = np.zeros(size), np.zeros(size, np.int64), np.zeros(size)
    for vertex in range(size):
        volumes[labels[vertex]] += degrees[vertex]
        members[labels[vertex]] += 1
    waiting, end = np.ones(size, np.bool_), size
    for turn in range(_MOST_VISITS * size):
        if turn == end:
            break
        vertex = queue[turn % size]
        waiting[vertex], own = False, labels[vertex]
        if singletons_only and members[own] > 1:
            continue
        for entry in range(starts[vertex], starts[vertex + 1]):
            other = neighbours[entry]
            if other != vertex and parents[other] == parents[vertex]:
                links[labels[other]] += weights[entry]
        volumes[own] -= degrees[vertex]
        penalty = resolution * degrees[vertex]
        best, most = own, links[own] - penalty * volumes[own] + 1e-12 * degrees[vertex]
        for entry in range(starts[vertex], starts[vertex + 1]):
            label = labels[neighbours[entry]]
            if links[label] > 0 and links[label] - penalty * volumes[label] > most:
                best, most = label, links[label] - penalty * volumes[label]
            links[label] = 0
        labels[vertex] = best
        volumes[best] += degrees[vertex]
        members[own] -= 1
        members[best] += 1
        if best != own and not singletons_only:
            for entry in range(starts[vertex], starts[vertex + 1]):
                other = neighbours[entry]
                if not waiting[other] and labels[other] != best:
                    queue[end % size], waiting[other] = other, True
                    end += 1
