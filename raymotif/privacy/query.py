"""What a query must state: its sensitivity for each neighbouring relation about which it has a proof."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import ClassVar, cast

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.privacy.noise import Noise
from raymotif.privacy.noise_models import Laplace, NoiseModel, Perturbation
from raymotif.privacy.units import Neighbours, PrivacyUnit


class Query(ABC):
    """A question about the private graph. It is a frozen dataclass of public or released values."""

    name: ClassVar[str]  # saved measurements hold it, so another sensitivity or noise needs another name

    @property
    @abstractmethod
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """The most that the exact answer moves between neighbours, in the norm that its noise needs."""

    def sensitivity(self, domain: GraphDomain, unit: PrivacyUnit) -> float:
        """The one of `sensitivities` that holds for this unit. Raises `NoProofError` if none does."""
        return self.sensitivities[unit.neighbours(domain, self.sensitivities, self.name)]

    def noise_kind(self, domain: GraphDomain) -> type[NoiseModel]:
        """The kind of noise that hides the answer."""
        return Laplace

    def noise(self, domain: GraphDomain, unit: PrivacyUnit, epsilon: float) -> NoiseModel:
        """The noise with which the answer costs `epsilon`."""
        return self.noise_kind(domain)(self.sensitivity(domain, unit), epsilon)

    def is_answered_by(self, value: np.ndarray, domain: GraphDomain) -> bool:
        """Whether the query and a value that were read from a file fit each other and the domain.

        The file may be someone else's, and the kernels check no index. A query that does not say is refused.
        """
        return False


class Statistic(Query):
    """A query whose exact answer is one vector. `Curator.measure` adds the noise, and keeps the vector."""

    @abstractmethod
    def exact(self, graph: Graph, domain: GraphDomain) -> np.ndarray:
        """The vector without noise. Its length must follow from the query and the domain alone."""

    def arranged(self, noisy: np.ndarray) -> np.ndarray:
        """The noisy vector in the shape and type in which it is kept."""
        return noisy

    def perturbed(self, graph: Graph, domain: GraphDomain, noise: NoiseModel, source: Noise) -> np.ndarray:
        """The released value, for a caller in `privacy/` who has paid for `noise`."""
        return self.arranged(cast(Perturbation, noise).applied(self.exact(graph, domain), source))


def is_table(array: np.ndarray, *shape: int) -> bool:
    """Whether the array has this shape, and finite entries."""
    return array.shape == shape and bool(np.isfinite(array).all())


def is_labelling(array: np.ndarray, domain: GraphDomain, label_count: int) -> bool:
    """Whether the array gives each vertex a whole number from 0 to `label_count` - 1."""
    if array.shape != (domain.vertex_count,) or array.dtype.kind != "i":
        return False
    return bool(array.min() >= 0 and array.max() < label_count)


def is_vertex_set(array: np.ndarray, domain: GraphDomain) -> bool:
    """Whether the array lists distinct vertices in rising order."""
    if array.ndim != 1 or array.dtype.kind != "i":
        return False
    return bool((np.diff(array, prepend=-1, append=domain.vertex_count) > 0).all())
