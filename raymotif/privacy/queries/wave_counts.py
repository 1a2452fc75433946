"""The counts of a survey in waves. They are asked adaptively, so `mechanisms/waves.py` measures them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.privacy.noise_models import DiscreteLaplace, Laplace, NoiseModel
from raymotif.privacy.query import Query, is_labelling, is_table
from raymotif.privacy.units import BY_EDGE, BY_WEIGHT, Neighbours


@dataclass(frozen=True, eq=False)
class WaveCounts(Query):
    """For each vertex and group, its weight outside the core towards the members of earlier waves: (n, k)."""

    name = "wave counts"
    waves: np.ndarray  # (n,): the number of the wave in which each vertex was asked
    groups: np.ndarray  # (n,): the group that it then joined

    @property
    def sensitivities(self) -> Mapping[Neighbours, float]:
        """A pair is in one count at most: that of the end which is asked later."""
        return {BY_EDGE: 1, BY_WEIGHT: 1}

    def noise_kind(self, domain: GraphDomain) -> type[NoiseModel]:
        return Laplace if domain.weighted else DiscreteLaplace

    def is_answered_by(self, value: np.ndarray, domain: GraphDomain) -> bool:
        group_count = value.shape[-1]
        return (
            is_table(value, domain.vertex_count, group_count)
            and is_labelling(self.waves, domain, domain.vertex_count)
            and is_labelling(self.groups, domain, group_count)
        )
