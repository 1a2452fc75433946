"""The number of triangles. Its noise depends on the graph, so `mechanisms/ladder.py` measures it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.privacy.noise_models import Ladder, NoiseModel
from raymotif.privacy.query import Query
from raymotif.privacy.units import BY_EDGE, Neighbours


@dataclass(frozen=True)
class TriangleTotal(Query):
    """Its value is one whole number, of the shape ()."""

    name = "triangle total"

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """One rung, as the ladder's proof shows. A unit of weight can move the total without limit."""
        return {BY_EDGE: 1}

    def noise_kind(self, domain: GraphDomain) -> type[NoiseModel]:
        return Ladder

    def is_answered_by(self, value: np.ndarray, domain: GraphDomain) -> bool:
        return value.shape == () and value.dtype.kind == "i"
