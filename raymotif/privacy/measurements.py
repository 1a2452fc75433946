"""Noisy measurements: all that crosses from the private graph to the `guided` method."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.privacy.budget import Charge
from raymotif.privacy.noise_models import NoiseModel
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.privacy.query import Query

Asked = TypeVar("Asked", bound=Query)


@dataclass(frozen=True, eq=False, repr=False)
class Measurement(Generic[Asked]):
    """One released answer. Weights are in units."""

    query: Asked
    value: np.ndarray
    noise: NoiseModel
    charge: Charge  # measurements of disjoint pairs may share one


@dataclass(frozen=True, eq=False, repr=False)
class Measurements:
    """The list of a release's measurements, in the order in which they were made."""

    domain: GraphDomain
    items: tuple[Measurement[Any], ...] = ()

    def __iter__(self) -> Iterator[Measurement[Any]]:
        return iter(self.items)

    def __getitem__(self, kind: type[Asked]) -> Measurement[Asked]:
        """The measurement of a kind of query that was asked exactly once."""
        (only,) = self.all(kind)
        return only

    def get(self, kind: type[Asked]) -> Measurement[Asked] | None:
        """The same, or None if that kind was not asked."""
        return self[kind] if self.all(kind) else None

    def all(self, kind: type[Asked]) -> list[Measurement[Asked]]:
        """Every measurement of a kind of query."""
        return [one for one in self.items if isinstance(one.query, kind)]

    def adding(self, *more: Measurement[Any]) -> Measurements:
        """A longer list, with `more` at its end."""
        return replace(self, items=(*self.items, *more))

    @property
    def core(self) -> np.ndarray:
        """The sorted vertices whose pairs were asked about one by one."""
        return self[PairAnswers].query.core

    @property
    def rim(self) -> np.ndarray:
        """The other vertices, sorted."""
        return np.setdiff1d(np.arange(self.domain.vertex_count), self.core)
