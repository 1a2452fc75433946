"""SciPy's sparse matrices."""

from __future__ import annotations

from typing import Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.cell_values import matrix_weights
from raymotif.io.edges.raw import RawEdges
from raymotif.io.storage import limits


def read_sparse(matrix: Any, account: Account) -> RawEdges:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"The matrix has the shape {matrix.shape}. An adjacency matrix must be square.")
    if matrix.dtype.kind == "c":
        raise InputError("The matrix is complex. Give one with real weights.")
    limits.check_declared(matrix.shape[0])
    cells = sp.coo_array(matrix, dtype=np.float64, copy=True)
    cells.sum_duplicates()
    if account.options.unweighted and not account.options.missing:  # here a negative cell is no code
        cells.data = np.abs(cells.data)
    return matrix_weights(sparse_cells(cells), account)


def sparse_cells(cells: sp.coo_array) -> RawEdges:
    own = pa.array(np.arange(cells.shape[0]))

    def place(entry: int) -> str:
        return f"row {cells.row[entry]}, column {cells.col[entry]}"

    return RawEdges(own.cast(pa.string()), cells.row, cells.col, cells.data, place, own)
