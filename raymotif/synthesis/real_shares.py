"""How much of the output is expected to be real: the share of its edges, and that of its weight."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.attributes.mixing import Mixing
from raymotif.inference.core.posterior import Estimate
from raymotif.inference.rim.wiring import Wiring
from raymotif.synthesis.parts import Parts


def real_shares(parts: Parts, estimate: Estimate, drawn: bool, rim_share: float) -> tuple[float, float]:
    """The shares of the edges and of the weight. The core is `drawn` from the model, or else fitted."""
    chances, weights = _real_chances(parts.core, estimate, drawn), parts.core.weights
    if parts.outside is not None:
        chances = np.append(chances, np.full(parts.outside.edge_count, rim_share))
        weights = np.append(weights, parts.outside.weights)
    if not len(chances):
        return 0.0, 0.0
    of_edges = min(float(chances.mean()), 1.0)
    if not parts.core.weighted:
        return of_edges, of_edges
    return of_edges, float(np.average(chances, weights=weights))


def rim_real_share(wiring: Wiring | None, rim: Graph | None, mixings: list[Mixing]) -> float:
    """The share of real edges in the `rim`, which is the `wiring` after the swaps towards the `mixings`."""
    if wiring is None or rim is None or not rim.edge_count:
        return 0.0
    # Attributes overlap, so their gains are not multiplied.
    gain = max((_gain_by_swaps(wiring.graph, rim, mixing) for mixing in mixings), default=1.0)
    return min(wiring.real_share * gain, 1.0)


def _gain_by_swaps(before: Graph, after: Graph, mixing: Mixing) -> float:
    """The factor on the share of real edges. A cell that needed k times the edges is k times as dense."""
    had, has = (np.bincount(mixing.cells(graph), minlength=len(mixing.shares)) for graph in (before, after))
    return float(np.average((has + 1) / (had + 1), weights=has))


def _real_chances(core: Graph, estimate: Estimate, drawn: bool) -> np.ndarray:
    """For each edge, its chance of being real. Only their sum is right for a draw."""
    known = estimate.real_chances
    if drawn:  # it has pairs outside the estimate's sample, for which those inside stand in
        known = known * estimate.chances / estimate.own_chances
    chances = np.zeros(core.edge_count)
    chances[core.shared_with(estimate.graph)] = known[estimate.graph.shared_with(core)]
    return chances
