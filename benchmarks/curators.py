"""A curator for a graph in memory, for benchmarks and tests that measure without making a release."""

from __future__ import annotations

from raymotif.attributes import Attribute
from raymotif.graph import Graph
from raymotif.privacy.budget import Budget
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from raymotif.privacy.units import PrivacyUnit


def curator_for(
    graph: Graph, budget: Budget, noise: Noise, attributes: tuple[Attribute, ...] = ()
) -> Curator:
    """A curator that protects the default unit: one edge, or a weight of 1."""
    return Curator(graph, PrivacyUnit.default(graph.weighted), budget, noise, attributes)
