"""The record of noisy measurements: all that crosses from the private graph to the `guided` method."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.attributes import Attribute


# Saved files hold these fields by name, so a field added later needs a default.
@dataclass(frozen=True, eq=False, repr=False)
class Measurements:
    """Released values only. For a weighted graph, a degree is a total weight, in units."""

    vertex_count: int
    weighted: bool
    core: np.ndarray  # the sorted vertices whose pairs were asked about; the others are the rim
    pair_epsilon: float
    answers: np.ndarray  # for each pair of the core: a noisy weight, or one packed bit if unweighted
    # These two come from saved measurements of version 1 only, which had them in place of waves.
    rim_degrees: np.ndarray | None = None  # for each vertex, its degree towards the rim
    spoke_degrees: np.ndarray | None = None  # for each vertex of the rim, its degree towards the core
    degree_epsilon: float = 0.0
    degrees: np.ndarray | None = None
    triangle_epsilon: float = 0.0
    triangles: int | None = None
    waves: np.ndarray | None = None  # for each vertex, the number of the wave in which it was asked
    groups: np.ndarray | None = None  # for each vertex, the group that it then joined
    counts: np.ndarray | None = None  # for each vertex and group, its noisy weight towards earlier members
    group_epsilon: float = 0.0
    group_totals: np.ndarray | None = None  # between each two groups: inside the core, and outside it
    attributes: tuple[Attribute, ...] = ()  # public, and so not measured
    # These have a row for each row of `codes`.
    mixing_widths: np.ndarray | None = None
    mixing_epsilons: np.ndarray | None = None  # 0 where no table was measured
    mixing_tables: np.ndarray | None = None  # the cells of `mixing_tables.cells`, and then zeros

    @property
    def codes(self) -> np.ndarray:
        """A row for each attribute whose values differ, where 0 stands for the commonest value."""
        ranks = [np.argsort(np.argsort(-one.sizes(), kind="stable"))[one.codes] for one in self.attributes]
        return np.array([row for row in ranks if row.any()], np.int32).reshape(-1, self.vertex_count)

    @property
    def rim(self) -> np.ndarray:
        return np.setdiff1d(np.arange(self.vertex_count), self.core)
