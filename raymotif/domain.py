"""All that is public about a graph, and the one place that knows how its pairs are numbered."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from raymotif.attributes import Attribute


@dataclass(frozen=True, eq=False, repr=False)
class GraphDomain:
    """The graphs that a release could be of: undirected, on the vertices 0 to `vertex_count` - 1.

    A pair is two vertices with source < target. The pairs are numbered from 0, by source and then by target.
    """

    vertex_count: int
    weighted: bool = False
    attributes: tuple[Attribute, ...] = ()

    @property
    def pair_count(self) -> int:
        return self.vertex_count * (self.vertex_count - 1) // 2

    def pair_index(self, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """The number of each pair, as int64. The arguments broadcast."""
        rows = np.asarray(sources, np.int64)
        return rows * (2 * self.vertex_count - rows - 3) // 2 + targets - 1

    def pair_at(self, indices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The sources and the targets of the pairs with these numbers, as int32."""
        starts = self.row_starts()
        sources = np.searchsorted(starts, indices, side="right") - 1
        return sources.astype(np.int32), (indices - starts[sources] + sources + 1).astype(np.int32)

    def row_starts(self) -> np.ndarray:
        """For each vertex, the number of the first pair whose source it is. The others follow it."""
        rows = np.arange(self.vertex_count)
        return self.pair_index(rows, rows + 1)

    def to_matrix(self, values: np.ndarray) -> np.ndarray:
        """The symmetric (n, n) matrix, with a zero diagonal, of one value for each pair."""
        from scipy.spatial.distance import squareform  # slow to import, and most processes never need it

        return squareform(values, "tomatrix")

    def from_matrix(self, matrix: np.ndarray) -> np.ndarray:
        """Each pair's entry of an (n, n) matrix. It is the inverse of `to_matrix`."""
        from scipy.spatial.distance import squareform

        return squareform(matrix, "tovector", checks=False)

    def induced(self, vertices: np.ndarray) -> GraphDomain:
        """The domain of the graph among `vertices`, each numbered by its place in that array."""
        attributes = tuple(attribute.reordered(vertices) for attribute in self.attributes)
        return GraphDomain(len(vertices), self.weighted, attributes)

    @cached_property
    def codes(self) -> np.ndarray:
        """A row (n,) for each attribute whose values differ, in which 0 stands for the commonest value."""
        ranks = [np.argsort(np.argsort(-one.sizes(), kind="stable"))[one.codes] for one in self.attributes]
        return np.array([row for row in ranks if row.any()], np.int32).reshape(-1, self.vertex_count)
