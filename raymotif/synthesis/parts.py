"""The output while it is still in two parts, the core's edges and the rim's, and how they are made to mix."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.attributes.mixing import Mixing, mixing_factors
from raymotif.inference.attributes.swaps import swapped


@dataclass(frozen=True, eq=False, repr=False)
class Parts:
    members: np.ndarray  # of the core
    core: Graph  # whose vertices are numbered by their places in `members`
    outside: Graph | None  # on all the vertices; None if the graph is all core

    def whole(self) -> Graph:
        if self.outside is None:
            return self.core
        whole = self.core.lifted(self.members, self.outside.vertex_count).joined(self.outside)
        return whole if self.core.weighted else whole.unweighted()

    def rewired(self, mixings: list[Mixing], groups: np.ndarray | None, rng: np.random.Generator) -> Parts:
        """The rim's edges are made up, so they give way. With no weights to do the rest, so do the groups."""
        size, plain = (self.outside or self.core).vertex_count, not self.core.weighted
        if not mixings or not (self.outside or plain):
            return self
        groups = np.zeros(size, np.int8) if groups is None or plain else groups
        if self.outside is None:
            none = self.core.only(np.zeros(self.core.edge_count, bool))
            return replace(self, core=swapped(self.core, none, mixings, groups, self.members[:0], rng))
        fixed, outside = (
            self.core.lifted(self.members, size),
            self.outside.unweighted() if plain else self.outside,
        )
        return replace(self, outside=swapped(outside, fixed, mixings, groups, self.members, rng))

    def reweighted(self, mixings: list[Mixing]) -> Parts:
        if not (mixings and self.core.weighted):
            return self
        whole = self.whole()
        whole = whole.with_weights(whole.weights * mixing_factors(whole, mixings))
        return Parts(self.members, whole.induced(self.members), self.outside and whole.outside(self.members))
