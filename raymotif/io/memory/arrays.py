"""NumPy arrays and Python lists, which hold either an adjacency matrix or a row for each edge."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.names import known_ends
from raymotif.io.edges.python_ids import spelled_columns
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weight_attributes import attribute_weights
from raymotif.io.memory.sparse import read_sparse
from raymotif.io.tables.typed import TypedTable, read_typed_table, row_place

_NUMBERS = "biufc"
_WIDEST_EDGE = 3  # two ends and a weight


def read_array(array: np.ndarray, account: Account) -> RawEdges:
    if np.ma.is_masked(array):
        raise InputError("The array has masked cells. Put 0 where there is no edge, as .filled(0) does.")
    array = np.asarray(array)
    if (names := array.dtype.names) and array.ndim == 1:
        return _read_columns(list(names), [array[name] for name in names], account)
    if array.ndim == 2 and _is_matrix(array, account):
        return _read_matrix(array, account)
    if array.ndim != 2 or not 2 <= array.shape[1] <= _WIDEST_EDGE:
        raise InputError(
            f"The array has the shape {array.shape}. Give a square adjacency matrix of numbers, or a row for "
            "each edge with its two ends and perhaps a weight."
        )
    if array.dtype.kind in _NUMBERS:
        return _read_columns([""] * array.shape[1], list(array.T), account)
    return read_rows(map(tuple, array.tolist()), account)


def read_rows(given: Iterable[Any], account: Account) -> RawEdges:
    """Pairs, or triples that end in a weight or, as NetworkX gives them, in a dict of attributes."""
    rows = [_row(row, entry) for entry, row in enumerate(given)]
    if all(len(row) == len(rows) for row in rows) and (square := _as_numbers(rows)) is not None:
        # Only lists are taken to be a matrix's rows on weak signs: tuples are how edges are written.
        as_edges = all(isinstance(row, tuple) for row in rows) and len(rows) <= _WIDEST_EDGE
        if _is_matrix(square, account, as_edges):
            return _read_matrix(square, account)
    for entry, row in enumerate(rows):
        if len(row) != len(rows[0]) or not 2 <= len(row) <= _WIDEST_EDGE:
            raise InputError(
                f"Row {entry + 1} has {len(row):,} items. Give every edge as a pair, or every edge as a pair "
                "and a weight."
            )
    names = [""] * (len(rows[0]) if rows else 2)
    if rows and all(isinstance(cell, str) for cell in rows[0]) and _is_header(list(rows[0]), account):
        names, rows = list(rows[0]), rows[1:]
        account.read_as["header"] = "row 1"
    columns = [[row[k] for row in rows] for k in range(len(names))]
    if not (rows and all(isinstance(row[-1], Mapping) for row in rows) and len(names) == _WIDEST_EDGE):
        return _read_objects(names, columns, account)
    ends = replace(account.options, weighted=False, weight_column=None)
    raw = _read_objects(names[:2], columns[:2], replace(account, options=ends))
    if len(raw.first) != len(rows):
        raise InputError("Some edges with attributes lack an end. Remove them.")
    return replace(raw, weights=attribute_weights(columns[2], row_place, account))


def _row(row: Any, entry: int) -> Sequence[Any]:
    if isinstance(row, (tuple, list)):
        return row
    if isinstance(row, set | frozenset) and len(row) == 2:
        return tuple(row)
    if isinstance(row, np.ndarray) and row.ndim == 1:
        return row.tolist()
    raise InputError(
        f"Row {entry + 1} is {shown(row)}, which is not an edge. Give a list of pairs, such as "
        "[(1, 2), (2, 3)], or a frame."
    )


def _is_header(cells: list[str], account: Account) -> bool:
    asked = account.options.header
    return any(ends.is_standard for ends in known_ends(cells)) if asked is None else asked


def _as_numbers(rows: list[Sequence[Any]]) -> np.ndarray | None:
    with suppress(ValueError):
        if (array := np.array(rows)).ndim == 2 and array.dtype.kind in _NUMBERS:
            return array
    return None


def _is_matrix(array: np.ndarray, account: Account, as_edges: bool = False) -> bool:
    """Two or three edges are square by chance."""
    if (asked := account.options.format) in ("matrix", "edges"):
        return asked == "matrix"
    if array.shape[0] != array.shape[1] or array.dtype.kind not in _NUMBERS:
        return False
    is_undirected = bool((array == array.T).all() and not array.diagonal().any())
    is_one_edge_twice = len(array) == 2 and array[0, 1] not in (0, 1)  # as in [[0, 5], [5, 0]]
    if len(array) > _WIDEST_EDGE or (is_undirected and not (as_edges or is_one_edge_twice)):
        return True
    if as_edges and not (is_undirected and len(array) == _WIDEST_EDGE):
        return False
    raise InputError(
        f"It could be a matrix of {len(array)} vertices, or {len(array)} edges. Give format='matrix' or "
        "format='edges'."
    )


def _read_matrix(array: np.ndarray, account: Account) -> RawEdges:
    if array.dtype.kind not in _NUMBERS:
        raise InputError(f"The matrix is of type {array.dtype}. Convert it to numbers, with .astype(float).")
    account.read_as["format"] += ", adjacency matrix"
    rows, columns = np.nonzero(array)
    values = array[rows, columns].astype(np.result_type(array.dtype, np.float64))
    return read_sparse(sp.coo_array((values, (rows, columns)), shape=array.shape), account)


def _read_objects(names: list[str], columns: list[list[Any]], account: Account) -> RawEdges:
    ends = next(iter(known_ends(names)), (0, 1))[:2]
    objects, texts = spelled_columns({k: columns[k] for k in ends})
    for k in range(len(names)):
        if k not in texts:
            texts[k] = pa.chunked_array(
                [["" if cell is None else str(cell) for cell in columns[k]]], pa.string()
            )
    raw = _read_columns(names, [texts[k] for k in range(len(names))], account)
    own = (objects.get(text, text) for text in raw.ids.to_pylist())
    # Python's objects are what the caller meant, and no tool has damaged them.
    from_cells = account.options.split_cells is not None
    return replace(raw, own_ids=np.fromiter(own, object, len(raw.ids)), from_cells=from_cells)


def _read_columns(names: list[str], columns: list[Any], account: Account) -> RawEdges:
    try:
        typed = [c if isinstance(c, pa.ChunkedArray) else pa.chunked_array([pa.array(c)]) for c in columns]
    except pa.ArrowException:
        raise InputError("Its columns hold neither real numbers nor text. Convert them to one.") from None
    options = account.options
    if not (any(names) or options.source_column or options.target_column):
        options = replace(options, source_column=1, target_column=2)
    return read_typed_table(TypedTable(names, typed.__getitem__), replace(account, options=options))
