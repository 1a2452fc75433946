"""How much of the output is expected to be real: the share of its edges, and that of its weight."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.attributes.mixing import Mixing
from raymotif.inference.core.pooling import PairMeans
from raymotif.synthesis.draft import Draft


def real_shares(draft: Draft, means: PairMeans, is_draw: bool) -> tuple[float, float]:
    """The shares of the edges and of the weight, for a core that is a draw or else was fitted."""
    chances, weights = _real_chances(draft.core, means, is_draw), draft.core.weights
    if draft.rim is not None:
        chances = np.append(chances, np.full(draft.rim.edge_count, _rim_share(draft)))
        weights = np.append(weights, draft.rim.weights)
    if not len(chances):
        return 0.0, 0.0
    of_edges = min(float(chances.mean()), 1.0)
    if not draft.core.weighted:
        return of_edges, of_edges
    return of_edges, float(np.average(chances, weights=weights))


def _real_chances(core: Graph, means: PairMeans, is_draw: bool) -> np.ndarray:
    """For each edge, its chance of being real. Only their sum is right for a draw."""
    known = means.real_chances
    if is_draw:  # it has pairs outside the sample of the means, for which those inside stand in
        known = known * means.chances / means.own_chances
    chances = np.zeros(core.edge_count)
    chances[core.shared_with(means.graph)] = known[means.graph.shared_with(core)]
    return chances


def _rim_share(draft: Draft) -> float:
    """The share of real edges in the rim: that of its wiring, and what the swaps have added."""
    wiring, rim = draft.wiring, draft.rim
    if wiring is None or rim is None or not rim.edge_count:
        return 0.0
    # Attributes overlap, so their gains are not multiplied.
    gain = max((_gain_by_swaps(wiring.graph, rim, mixing) for mixing in draft.mixings), default=1.0)
    return min(wiring.real_share * gain, 1.0)


def _gain_by_swaps(before: Graph, after: Graph, mixing: Mixing) -> float:
    """The factor on the share of real edges. A cell that needed k times the edges is k times as dense."""
    had, has = (np.bincount(mixing.cells(graph), minlength=len(mixing.shares)) for graph in (before, after))
    return float(np.average((has + 1) / (had + 1), weights=has))
