"""The keeper of the private graph."""

from __future__ import annotations

from collections.abc import Collection
from typing import TypeVar

from raymotif.attributes import Attribute
from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.measurements import Measurement
from raymotif.privacy.noise import Noise
from raymotif.privacy.query import Statistic
from raymotif.privacy.units import Neighbours, PrivacyUnit

Plain = TypeVar("Plain", bound=Statistic)


class Curator:
    """Answers queries about the private graph, whose weights are in units, and only against a charge."""

    def __init__(
        self,
        graph: Graph,
        unit: PrivacyUnit,
        budget: Budget,
        noise: Noise,
        attributes: tuple[Attribute, ...] = (),
    ) -> None:
        self.__graph, self.__noise = graph, noise
        self.domain = GraphDomain(graph.vertex_count, graph.weighted, attributes)
        self.unit, self.budget = unit, budget

    def measure(self, query: Plain, charge: Charge) -> Measurement[Plain]:
        """A statistic, with noise for the sensitivity that it states for the domain and unit."""
        noise = query.noise(self.domain, self.unit, charge.epsilon)
        graph, source = self.spend(charge, query.sensitivities)
        return Measurement(query, query.perturbed(graph, self.domain, noise, source), noise, charge)

    def spend(self, charge: Charge, proved: Collection[Neighbours]) -> tuple[Graph, Noise]:
        """The graph and a fresh source of noise, for a mechanism in `privacy/` that draws its own.

        `proved` has the relations for which that mechanism has a proof. Under any other, nothing is spent.
        """
        self.unit.neighbours(self.domain, proved, charge.name)
        self.budget.charge(charge)
        return self.__graph, self.__noise.stream(f"{len(self.budget.charges)}/{charge.name}")
