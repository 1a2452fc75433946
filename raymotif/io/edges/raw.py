"""What each format's reader hands over: the edges as the source lists them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.graph_with_ids import OwnIds

# Where entry k stands in the input, such as "line 12". It is called for messages only, and may be slow.
Place = Callable[[int], str]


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


def matrix_weights(cells: RawEdges, account: Account) -> RawEdges:
    """The non-zero cells of a matrix are its edges. They are weights only on request."""
    values, options = cells.weights, account.options
    assert values is not None
    if not np.isfinite(values).all():
        where = cells.place(int(np.argmin(np.isfinite(values))))
        raise InputError(f"The cell at {where} is not a finite number. Put 0 where there is no edge.")
    kept = np.flatnonzero(values)
    if not options.demands_weights and not options.ignores_weights and (values[kept] != 1).any():
        account.notices.append(
            "Each non-zero cell is an edge of weight 1. To keep the values, give --weighted."
        )
    return replace(
        cells,
        first=cells.first[kept],
        second=cells.second[kept],
        weights=values[kept] if options.demands_weights else None,
        place=lambda entry: cells.place(int(kept[entry])),
    )
