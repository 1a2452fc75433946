"""The degrees of the edges outside a core. The estimate can use them where it has no counts in waves."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.privacy.query import Query, is_table, is_vertex_set
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT, Neighbours


@dataclass(frozen=True, eq=False)
class RimDegrees(Query):
    """Each vertex's degree towards the rim, and then each rim vertex's degree towards the core.

    No strategy asks for them, so they come from saved measurements alone.
    """

    name = "rim degrees"
    core: np.ndarray

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """An edge with an end in the rim counts once at each of its two ends, and any other not at all."""
        return {BY_EDGE: 2, BY_WEIGHT: 2}

    def is_answered_by(self, value: np.ndarray, domain: GraphDomain) -> bool:
        return is_vertex_set(self.core, domain) and is_table(value, 2 * domain.vertex_count - len(self.core))
