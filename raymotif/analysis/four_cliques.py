"""Cuts of the 4-clique motif, by listing its instances."""

import numpy as np

from raymotif.graph import Graph
from raymotif.jit import kernel


def four_clique_cut(graph: Graph, inside: np.ndarray) -> tuple[float, float, float]:
    """The cut of a boolean mask (n,), its volume, and the volume of the rest."""
    # Pointing each edge at its end of higher degree keeps every list of successors short.
    order = np.argsort(graph.degrees(), kind="stable")
    ranked = graph.induced(order)
    starts = np.searchsorted(ranked.sources, np.arange(graph.vertex_count + 1))
    tally = _tally(starts, ranked.targets, ranked.weights, inside[order].astype(np.int64))
    return float(tally[1:4].sum()), float(tally @ np.arange(5)), float(tally[::-1] @ np.arange(5))


@kernel()
def _tally(starts: np.ndarray, successors: np.ndarray, weights: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """The weight of the 4-cliques that have 0, 1, 2, 3 and 4 vertices inside, (5,)."""
    tally = np.zeros(5)
    # The weight from a to each vertex, and the product of the weights from a and b to it.
    from_one, from_two = np.zeros(len(inside)), np.zeros(len(inside))
    for a in range(len(inside)):
        after_a = successors[starts[a] : starts[a + 1]]
        from_one[after_a] = weights[starts[a] : starts[a + 1]]
        for b in after_a:
            after_b = successors[starts[b] : starts[b + 1]]
            from_two[after_b] = from_one[after_b] * weights[starts[b] : starts[b + 1]]
            for c in after_b:
                if from_two[c] == 0:
                    continue
                for edge in range(starts[c], starts[c + 1]):
                    d = successors[edge]
                    if from_two[d] != 0:
                        weight = from_one[b] * from_two[c] * from_two[d] * weights[edge]
                        tally[inside[a] + inside[b] + inside[c] + inside[d]] += weight
            from_two[after_b] = 0
        from_one[after_a] = 0
    return tally
