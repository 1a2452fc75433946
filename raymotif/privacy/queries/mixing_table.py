"""How the values of a public attribute mix: the total weight of the edges between each two."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.privacy.query import Statistic, is_table
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT, Neighbours

# No release tells more values apart. The rarer ones are pooled.
WIDEST = 24


@dataclass(frozen=True)
class MixingTable(Statistic):
    """A total for each of the `cells`, of the shape (`cell_count(width)`,)."""

    name = "mixing table"
    row: int  # of the domain's `codes`
    width: int

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """The public values of a pair's two ends put it into one cell."""
        return {BY_EDGE: 1, BY_WEIGHT: 1}

    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        codes, totals = domain.codes[self.row], np.zeros(cell_count(self.width))
        np.add.at(totals, cells(codes[graph.sources], codes[graph.targets], self.width), graph.weights)
        return totals

    def is_answered_by(self, value: np.ndarray, domain: GraphDomain) -> bool:
        return (
            0 <= self.row < len(domain.codes)
            and 0 < self.width <= domain.codes[self.row].max() + 1
            and is_table(value, cell_count(self.width))
        )


def cells(first: np.ndarray, second: np.ndarray, width: int) -> np.ndarray:
    """The cell of each pair of values. All values from `width` - 1 on are pooled.

    The first `width` cells hold the pairs of equal values, and the others those of different values.
    """
    low, high = (np.minimum(pick(first, second), width - 1) for pick in (np.minimum, np.maximum))
    apart = width + high * (high - 1) // 2 + low
    return np.where(first == second, low, apart)


def cell_count(width: int) -> int:
    """The number of `cells`: one for each two values, and one for different values that are both pooled."""
    return width * (width + 1) // 2 + 1


def full_width(codes: np.ndarray) -> int:
    """The width of a table that pools as few of these values as it may."""
    return min(int(codes.max()) + 1, WIDEST)
