"""The triangle total of an unweighted graph, by the ladder mechanism (Zhang et al., SIGMOD 2015).

Rung 0 is the true total. Rung t ≥ 1 holds the next min(ℓ + t − 1, n − 2) integers on each side, where ℓ
is the most neighbours that two vertices share. An integer on rung t is drawn with weight exp(−εt/2).

One edge moves the total by at most ℓ and moves ℓ by at most 1, so it moves no integer by more than one
rung. This is then the exponential mechanism for a score of sensitivity 1.
"""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.measurements import Measurement
from raymotif.privacy.noise import Noise
from raymotif.privacy.queries.triangle_total import TriangleTotal
from raymotif.triangles import triangle_total

_ROWS_AT_ONCE = 128
_PROPOSALS_AT_ONCE = 256


def measure_triangle_total(curator: Curator, charge: Charge) -> Measurement[TriangleTotal]:
    """The number of triangles, moved by one draw from the ladder."""
    query = TriangleTotal()
    noise = query.noise(curator.domain, curator.unit, charge.epsilon)
    graph, source = curator.spend(charge, query.sensitivities)
    width, widest = most_shared_neighbours(graph), graph.vertex_count - 2
    offset = ladder_offset(width, widest, noise.epsilon / noise.sensitivity, source)
    return Measurement(query, np.array(round(triangle_total(graph)) + offset, np.int64), noise, charge)


def most_shared_neighbours(graph: Graph) -> int:
    """ℓ: the most neighbours that two vertices share. It is private.

    Vertices go by falling degree, since one of degree d shares at most d.
    """
    degrees = graph.degrees()
    order = np.argsort(-degrees, kind="stable")
    rows, most = graph.adjacency()[order], 0
    for start in range(0, graph.vertex_count, _ROWS_AT_ONCE):
        rivals = np.count_nonzero(degrees > most)
        if start >= rivals:
            break
        shared = rows[start:rivals] @ rows[start : start + _ROWS_AT_ONCE].T
        most = max(most, int(sp.tril(shared, k=-1).data.max(initial=0)))
    return most


def ladder_offset(first_width: int, widest: int, epsilon: float, noise: Noise) -> int:
    """The noise of the ladder: an exact, untruncated draw by rejection sampling.

    The sum of two geometric draws is t with weight (t + 1)·exp(−εt/2). Rung t gets (t + 1)·`room` slots,
    which is at least its size, and the draw stands if a random slot holds one of its integers.
    """
    room = 2 * max(first_width, 1)
    while True:
        for rung in noise.geometric(epsilon / 2, 2 * _PROPOSALS_AT_ONCE).reshape(2, -1).sum(axis=0).tolist():
            slot = noise.below(room * (rung + 1))
            if rung == 0 and slot == 0:
                return 0
            if rung > 0 and slot < 2 * min(first_width + rung - 1, widest):
                distance = reach(first_width, widest, rung - 1) + 1 + slot // 2
                return -distance if slot % 2 else distance


def reach(first_width: int, widest: int, rungs: int) -> int:
    """How many integers on one side the rungs 1 to `rungs` hold."""
    growing = min(rungs, widest - first_width)
    return growing * first_width + growing * (growing - 1) // 2 + (rungs - growing) * widest
