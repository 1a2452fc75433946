"""The degree of every vertex. In a weighted graph that is its strength: the total weight of its edges."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.privacy.query import Statistic, is_table
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT, Neighbours


@dataclass(frozen=True)
class Degrees(Statistic):
    """Its value has the shape (n,)."""

    name = "degrees"

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """An edge, or a unit of weight however it is spread, counts once at each of its two ends."""
        return {BY_EDGE: 2, BY_WEIGHT: 2}

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        return graph.strengths()

    def is_answered_by(self, value: np.ndarray, domain: GraphDomain) -> bool:
        return is_table(value, domain.vertex_count)
