"""The total weight of the graph, which is the number of edges if it is unweighted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.privacy.query import Statistic, is_table
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT, Neighbours


@dataclass(frozen=True)
class TotalWeight(Statistic):
    """Its value has the shape (1,)."""

    name = "total weight"

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """An edge adds 1, and changes that come to 1 in ℓ₁ add at most that."""
        return {BY_EDGE: 1, BY_WEIGHT: 1}

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        return graph.weights.sum(keepdims=True)

    def is_answered_by(self, value: np.ndarray, domain: GraphDomain) -> bool:
        return is_table(value, 1)
