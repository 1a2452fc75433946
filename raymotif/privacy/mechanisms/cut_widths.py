"""ℓ, the first width of the ladder for cuts: the most that toggling one pair moves any of the given cuts.

For a pair and a set, that is a number of instances through the pair. Another edge completes at most one
more of them, and the pair's own edge none. So each such number moves by at most 1 between neighbours, and
so does their maximum. Exact widths are private, and only `cuts.py` may use them.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.motifs import TRIANGLE, Motif
from raymotif.privacy.mechanisms.ladder import most_shared_neighbours

# A width that no rung reaches, for a graph whose number of vertices is not public.
UNLIMITED = 1 << 62
_ROWS_AT_ONCE = 64


def widest_rung(motif: Motif, public_vertex_count: int | None) -> int:
    """The largest ℓ of any graph: each other vertex makes one triangle with a pair, or two wedges."""
    if public_vertex_count is None:
        return UNLIMITED
    return max(1, (public_vertex_count - 2) * (1 if motif is TRIANGLE else 2))


def first_width(graph: Graph, motif: Motif, sets: Sequence[np.ndarray]) -> int:
    """ℓ. For wedges it is that of all sets at once, since that of any one set is seldom much smaller."""
    return _most_cut_triangles(graph, sets) if motif is TRIANGLE else _most_adjoining_edges(graph)


def as_mask(members: np.ndarray, vertex_count: int) -> np.ndarray:
    """For each vertex, whether it is one of the `members`."""
    inside = np.zeros(vertex_count, bool)
    inside[members] = True
    return inside


def _most_cut_triangles(graph: Graph, sets: Sequence[np.ndarray]) -> int:
    """The most cut triangles that one pair would complete.

    A pair across the cut counts all its shared neighbours, and any other pair those on the far side.
    """
    adjacency, most = graph.adjacency(), 0
    for members in sets:
        inside = as_mask(members, graph.vertex_count)
        most = _most_shared_across(adjacency, inside, most)
        across = graph.only(inside[graph.sources] != inside[graph.targets])
        if np.count_nonzero(across.degrees() > most) > 1:
            most = max(most, most_shared_neighbours(across))
    return most


def _most_shared_across(adjacency: sp.csr_array, inside: np.ndarray, most: int) -> int:
    """The most neighbours that a pair across the cut shares, or `most` if that is more.

    A vertex of degree d shares at most d, so few need to be looked at.
    """
    degrees = np.diff(adjacency.indptr)
    waiting = np.flatnonzero(inside)
    waiting = waiting[np.argsort(-degrees[waiting])]
    while len(waiting := waiting[degrees[waiting] > most]):
        shared = adjacency[~inside & (degrees > most)] @ adjacency[waiting[:_ROWS_AT_ONCE]].T
        most, waiting = max(most, int(shared.data.max(initial=0))), waiting[_ROWS_AT_ONCE:]
    return most


def _most_adjoining_edges(graph: Graph) -> int:
    """The most other edges at the two ends of a pair. An edge is one of them at one end at most.

    That is the sum of the two highest degrees, less 2 if they are joined, unless an unjoined pair comes
    closer. Two vertices without edges are added, so that it makes no difference whether the graph has any.
    """
    degrees = graph.degrees()
    rising, at_edges = np.sort(np.r_[0, 0, degrees]), degrees[graph.sources] + degrees[graph.targets]
    highest = int(rising[-2:].sum())
    for total in (highest, highest - 1):
        partners = len(rising) - np.searchsorted(rising, total - rising) - (2 * rising >= total)
        if partners.sum() // 2 > np.count_nonzero(at_edges >= total):
            return total
    return highest - 2
