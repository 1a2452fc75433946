"""What each format's reader hands over: the edges as the source lists them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.io.edges.graph_with_ids import OwnIds
from raymotif.io.edges.vertex_columns import VertexColumns

# Where entry k stands in the input, such as "line 12". It is called for messages only, and may be slow.
Place = Callable[[int], str]


def distinct_pairs(one: np.ndarray, other: np.ndarray) -> sp.coo_array:
    """Each ordered pair of numbers once, as `row` and `col`."""
    shape = int(one.max(initial=0)) + 1, int(other.max(initial=0)) + 1
    if shape[0] * shape[1] > len(one):
        return sp.csr_array((np.ones(len(one), bool), (one, other)), shape=shape).tocoo()
    seen = np.zeros(shape, bool)  # a long log of few people needs no sorting
    seen[one, other] = True
    return sp.coo_array(seen)


@dataclass(frozen=True, repr=False)
class RawEdges:
    """Entry k joins `ids[first[k]]` to `ids[second[k]]`. Loops and repeats are still there."""

    ids: pa.Array  # distinct text, in any order
    first: np.ndarray
    second: np.ndarray
    weights: np.ndarray | None
    place: Place
    own_ids: OwnIds | None = None
    typed: bool = False  # whether this kind of source can hold ids that are not text, whatever its rows hold
    from_cells: bool = False  # whether the ids are the cells of a table, which a tool may have damaged
    vertex_columns: VertexColumns | None = None

    def pairs(self) -> sp.coo_array:
        """Each pair of two ids that has an entry, once."""
        apart = self.first != self.second
        return distinct_pairs(*(pick(self.first, self.second)[apart] for pick in (np.minimum, np.maximum)))

    def keeping(self, entries: np.ndarray) -> RawEdges:
        """Only these entries, and all the ids."""
        return replace(
            self,
            first=self.first[entries],
            second=self.second[entries],
            weights=None if self.weights is None else self.weights[entries],
            place=lambda entry: self.place(int(entries[entry])),
        )

    def without_ids(self, unwanted: np.ndarray) -> RawEdges:
        """No entry may use an id that the mask `unwanted` marks."""
        kept, number = np.flatnonzero(~unwanted), np.cumsum(~unwanted, dtype=np.int32) - 1
        own = None if self.own_ids is None else self.own_ids.take(kept)
        return replace(
            self, ids=self.ids.take(kept), first=number[self.first], second=number[self.second], own_ids=own
        )

    def renamed(self, texts: pa.Array) -> RawEdges:
        """Id k becomes `texts[k]`. Ids that get the same text become one."""
        encoded = texts.dictionary_encode()
        number = encoded.indices.to_numpy()
        return replace(
            self, ids=encoded.dictionary, first=number[self.first], second=number[self.second], own_ids=None
        )
