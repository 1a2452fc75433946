"""What neighbouring graphs differ by. A sensitivity holds for one such relation, and for no other."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from enum import Enum

from raymotif.domain import GraphDomain


class Neighbours(Enum):
    """A neighbouring relation about which something is proved: a unit, in graphs with weights or not."""

    BY_EDGE = ("edge", False)  # unweighted graphs, of which one has one edge more
    BY_WEIGHT = ("weight", True)  # weighted graphs whose weights, in units, are at most 1 apart in ℓ₁


BY_EDGE, BY_WEIGHT = Neighbours.BY_EDGE, Neighbours.BY_WEIGHT


class NoProofError(RuntimeError):
    """A measurement was asked for under a privacy unit for which its sensitivity has not been argued."""


@dataclass(frozen=True)
class PrivacyUnit:
    """What a release protects."""

    name: str  # the receipt's `protect`
    weight: float = 1.0  # the weights are divided by this before they are measured

    @staticmethod
    def default(weighted: bool, weight_unit: float = 1.0) -> PrivacyUnit:
        """`weight_unit` of weight for a weighted graph, and one edge for any other."""
        return PrivacyUnit("weight", weight_unit) if weighted else PrivacyUnit("edge")

    def neighbours(self, domain: GraphDomain, proved: Collection[Neighbours], subject: str) -> Neighbours:
        """The one of the `proved` relations that this unit sets up in `domain`. Raises if there is none."""
        for relation in proved:
            if relation.value == (self.name, domain.weighted):
                return relation
        kind = "a weighted" if domain.weighted else "an unweighted"
        raise NoProofError(
            f"The measurement {subject!r} has no proof for the privacy unit {self.name!r} in {kind} graph, "
            "so it was not made: a bug in raymotif."
        )

    @property
    def description(self) -> str:
        """The words of the receipt and the ledger."""
        return {
            "edge": "any one edge, present or absent; not a whole person",
            "weight": f"any change to the weights of total size {self.weight:g}; not a heavier edge as a "
            "whole, and not a whole person",
        }[self.name]
