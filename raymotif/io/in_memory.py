"""Reading a graph that is already in memory. No library is imported to learn that it was not used."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.id_numbers import missing_id
from raymotif.io.edges.raw import RawEdges, matrix_weights
from raymotif.io.edges.weight_attributes import attribute_weights
from raymotif.io.labelled import LabelledGraph
from raymotif.io.storage import limits
from raymotif.io.tables.column_roles import choose_columns
from raymotif.io.tables.typed import TypedTable, column_weights, read_columns, row_place


def read_object(source: Any, account: Account) -> RawEdges:
    account.read_as["format"] = f"{type(source).__module__.partition('.')[0]} {type(source).__name__}"
    if isinstance(source, LabelledGraph):
        options = account.options
        weights = (
            source.weights if (source.weighted or options.weighted) and not options.ignores_weights else None
        )
        return RawEdges(source.ids, source.sources, source.targets, weights, row_place, source.own_ids)
    if sp.issparse(source):
        return _read_sparse(source, account)
    if _is(source, "networkx", "Graph"):
        return _read_networkx(source, account)
    if _is(source, "pandas", "DataFrame"):
        return _read_pandas(source, account)
    table = open_frame(source)
    return read_columns(table.names, table.column, account)


def open_frame(source: Any) -> TypedTable:
    """An Arrow table, or a pandas or Polars frame. A pandas index counts as a column if it has a name."""
    if _is(source, "pandas", "DataFrame"):
        frame = source.reset_index(allow_duplicates=True) if any(source.index.names) else source
        names = [name if isinstance(name, str) else "" for name in frame.columns]
        return TypedTable(names, lambda k: _arrow_column(frame.iloc[:, k]))
    if _is(source, "polars", "LazyFrame"):
        source = source.collect()
    if not hasattr(source, "__arrow_c_stream__"):
        raise InputError(
            f"An object of type {type(source).__name__} cannot be read. Give a path, an Arrow table, "
            "a pandas or Polars frame, a NetworkX graph or a SciPy sparse matrix."
        )
    try:
        table = pa.table(source)
    except (pa.ArrowException, TypeError):
        raise InputError("It is not a table. Give one with a column for each end of an edge.") from None
    return TypedTable(table.column_names, table.column)


def spelled_objects(objects: Iterable[Any]) -> tuple[pa.Array, np.ndarray]:
    """The text of distinct Python ids, and the ids themselves."""
    by_text: dict[str, Any] = {}
    for item in objects:
        text = _spelling(item)
        if _is_missing(item):
            raise InputError(f"{item!r} cannot be an id. Give that vertex a name, or remove it.")
        if text in by_text:
            raise InputError(
                f"The ids {by_text[text]!r} and {item!r} are both written {shown(text)}. Use one type."
            )
        by_text[text] = item
    try:
        return pa.array(by_text.keys(), pa.string()), np.fromiter(by_text.values(), object, len(by_text))
    except UnicodeError:
        raise InputError("An id is not valid Unicode. Decode the ids with their true encoding.") from None


def _spelling(item: Any) -> str:
    """Text that depends on the id's value alone, since it fixes the order of the vertices."""
    if isinstance(item, float | np.floating) and float(item).is_integer() and abs(float(item)) < 2**53:
        return str(int(item))
    if isinstance(item, frozenset):
        return "{" + ", ".join(sorted(map(repr, item))) + "}"
    if type(item).__str__ is object.__str__ and type(item).__repr__ is object.__repr__:
        raise InputError(f"Ids of type {type(item).__name__} have no text. Use text, or define __str__.")
    return str(item)


def _plainest(item: Any) -> Any:
    """One type for the numbers, and one for the texts, that are equal and written alike."""
    if isinstance(item, np.integer | np.str_ | np.bool_ | np.float64):
        item = item.item()
    return int(item) if isinstance(item, float) and item.is_integer() and abs(item) < 2**53 else item


def _is_missing(item: Any) -> bool:
    if isinstance(item, str | Integral):
        return item == ""
    return item is None or type(item).__name__ == "NAType" or bool(item != item)


def _is(source: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def _read_sparse(matrix: Any, account: Account) -> RawEdges:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"The matrix has the shape {matrix.shape}. An adjacency matrix must be square.")
    if matrix.dtype.kind == "c":
        raise InputError("The matrix is complex. Give one with real weights.")
    limits.check_declared(matrix.shape[0])
    cells = sp.coo_array(matrix, dtype=np.float64, copy=True)
    cells.sum_duplicates()
    own = pa.array(np.arange(matrix.shape[0]))

    def place(entry: int) -> str:
        return f"row {cells.row[entry]}, column {cells.col[entry]}"

    return matrix_weights(
        RawEdges(own.cast(pa.string()), cells.row, cells.col, cells.data, place, own), account
    )


def _read_networkx(graph: Any, account: Account) -> RawEdges:
    ids, own = spelled_objects(graph)
    number = {vertex: k for k, vertex in enumerate(graph)}
    edges = list(graph.edges(data=True))
    first, second = (np.fromiter((number[edge[k]] for edge in edges), np.int32, len(edges)) for k in (0, 1))

    def place(entry: int) -> str:
        return f"the edge {shown(edges[entry][0])}, {shown(edges[entry][1])}"

    weights = attribute_weights([edge[2] for edge in edges], place, account)
    return RawEdges(ids, first, second, weights, place, own)


def _read_pandas(frame: Any, account: Account) -> RawEdges:
    names = [name if isinstance(name, str) else "" for name in frame.columns]
    # Three edges under the default labels 0, 1, 2 are square by chance.
    asked = account.options.format
    if asked != "edges" and frame.index.equals(frame.columns) and (asked or any(names) or len(names) > 3):
        return _read_square_frame(frame, account)
    chosen = choose_columns(names, len(names), Account(account.options))
    ends = [frame.iloc[:, k] for k in chosen[:2]]
    if all(end.dtype != object or set(map(type, end)) <= {str} for end in ends):
        return read_columns(names, lambda k: _arrow_column(frame.iloc[:, k]), account)

    choose_columns(names, len(names), account)
    if (missing := (ends[0].isna() | ends[1].isna()).to_numpy()).any():
        raise missing_id(row_place(int(np.argmax(missing))))
    # Python holds 1, 1.0 and True equal. The row that comes first must not choose one for all the others.
    number: dict[tuple[Any, str], int] = {}
    try:
        keys = ([(_plainest(value), _spelling(value)) for value in end] for end in ends)
        first, second = (np.array([number.setdefault(k, len(number)) for k in end], np.int32) for end in keys)
    except TypeError:
        raise InputError(
            "A column of ids holds lists or records. Give each edge a row, with plain ids."
        ) from None
    weights = (
        None
        if chosen.weight is None
        else column_weights(_arrow_column(frame.iloc[:, chosen.weight]), account)
    )
    ids, own = spelled_objects(value for value, _ in number)
    if len(set(own)) < len(own):
        raise InputError("Some ids are equal but written differently, such as 1 and True. Use one type.")
    return RawEdges(ids, first, second, weights, row_place, own)


def _read_square_frame(frame: Any, account: Account) -> RawEdges:
    ids, own = spelled_objects(frame.columns)
    try:
        cells = sp.coo_array(frame.to_numpy(np.float64))
    except (ValueError, TypeError):
        raise InputError("It is labelled like an adjacency matrix. Put a number in every cell.") from None
    return replace(_read_sparse(cells, account), ids=ids, own_ids=own)


def _arrow_column(series: Any) -> pa.ChunkedArray:
    try:
        column = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        column = pa.array([None if _is_missing(value) else str(value) for value in series], pa.string())
    except UnicodeError:
        raise InputError("An id is not valid Unicode. Decode the ids with their true encoding.") from None
    return column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column])
