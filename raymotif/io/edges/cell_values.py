"""The cells of a matrix as edges."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.missing import without_missing_weights
from raymotif.io.edges.raw import RawEdges

_USUAL_CODES = {9, 77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 9999}


def matrix_weights(cells: RawEdges, account: Account) -> RawEdges:
    """The non-zero cells of a matrix are its edges. They are weights only on request."""
    cells, options = without_missing_weights(cells, account), account.options
    values = cells.weights
    assert values is not None
    if not np.isfinite(values).all():
        where = cells.place(int(np.argmin(np.isfinite(values))))
        raise InputError(f"The cell at {where} is not a finite number. Put 0 where there is no edge.")
    cells = cells.keeping(kept := np.flatnonzero(values))
    if options.demands_weights:
        return cells
    values = np.where(cells.first == cells.second, 1, values[kept])  # tools mark the diagonal in many ways
    distinct = set(np.unique(values).tolist())
    only_codes = {1} < distinct <= {1, *_USUAL_CODES} or distinct == {1, 8, 9}
    is_coded = only_codes and not options.ignores_weights
    if (odd := (values < 0) | (is_coded & (values != 1))).any():
        entry = int(np.argmax(odd))
        fault = "a usual code, among cells of 0 and 1" if is_coded else "negative"
        raise InputError(
            f"The cell {values[entry]:g} at {cells.place(entry)} is {fault}. If it is a code for a missing "
            f"value, give --missing {values[entry]:g}. If it is a weight, give --weighted."
        )
    if distinct - {1} and not options.ignores_weights:
        account.notices.append(
            "Each non-zero cell is an edge of weight 1. To keep the values, give --weighted."
        )
    return replace(cells, weights=None)
