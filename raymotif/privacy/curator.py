"""The keeper of the private graph."""

from __future__ import annotations

from raymotif.attributes import Attribute
from raymotif.graph import Graph
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.noise import Noise
from raymotif.privacy.units import PrivacyUnit


class Curator:
    """Hands out the private graph only against a charge.

    Methods hold a curator and pass it to the measurements in this package, which alone call `spend`.
    Weights are in units, so neighbouring graphs differ by one edge, or by at most 1 in total weight.
    """

    def __init__(
        self,
        graph: Graph,
        unit: PrivacyUnit,
        budget: Budget,
        noise: Noise,
        attributes: tuple[Attribute, ...] = (),
    ) -> None:
        self.__graph, self.__noise = graph, noise
        self.unit, self.budget = unit, budget
        self.vertex_count, self.weighted = graph.vertex_count, graph.weighted
        self.attributes = attributes  # public, like the vertex set that they are part of

    def spend(self, charge: Charge) -> tuple[Graph, Noise]:
        """Pay for one measurement, and get the graph and fresh noise to make it with."""
        self.budget.charge(charge)
        return self.__graph, self.__noise.stream(f"{len(self.budget.charges)}/{charge.name}")
