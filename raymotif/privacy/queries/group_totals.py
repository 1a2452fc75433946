"""How groups mix: the total weight of the edges between each two."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.privacy.query import Statistic, is_labelling, is_table, is_vertex_set
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT, Neighbours


@dataclass(frozen=True, eq=False)
class GroupTotals(Statistic):
    """Two upper triangular tables, (2, k, k): of the edges inside the core, and of all others."""

    name = "group totals"
    groups: np.ndarray  # (n,)
    group_count: int
    core: np.ndarray

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """The groups and the core put each pair into one cell of one table."""
        return {BY_EDGE: 1, BY_WEIGHT: 1}

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        ends = np.sort([self.groups[graph.sources], self.groups[graph.targets]], axis=0)
        totals = np.zeros(self._upper.shape)
        np.add.at(totals, (1 - graph.within(self.core), *ends), graph.weights)
        return totals[self._upper]

    def arranged(self, noisy: np.ndarray) -> np.ndarray:
        tables = np.zeros(self._upper.shape)
        tables[self._upper] = noisy
        return tables

    def is_answered_by(self, value: np.ndarray, domain: GraphDomain) -> bool:
        return (
            is_table(value, 2, self.group_count, self.group_count)
            and is_labelling(self.groups, domain, self.group_count)
            and is_vertex_set(self.core, domain)
        )

    @property
    def _upper(self) -> np.ndarray:
        return np.triu(np.ones((2, self.group_count, self.group_count), bool))
