"""How much of the output is expected to be real: the share of its edges, and that of its weight."""

from __future__ import annotations

import numpy as np

from raymotif.estimate.core.posterior import Estimate
from raymotif.graph import Graph
from raymotif.methods.guided.parts import Parts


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


def _real_chances(core: Graph, estimate: Estimate, drawn: bool) -> np.ndarray:
    """For each edge, its chance of being real. Only their sum is right for a draw."""
    known = estimate.real_chances
    if drawn:  # it has pairs outside the estimate's sample, for which those inside stand in
        known = known * estimate.chances / estimate.own_chances
    chances = np.zeros(core.edge_count)
    chances[core.shared_with(estimate.graph)] = known[estimate.graph.shared_with(core)]
    return chances
