"""Graphs, matrices, frames and lists that are in memory. No library is imported to tell them apart."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from io import IOBase
from typing import Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import GraphWithIds
from raymotif.io.edges.python_ids import is_missing, spelled_columns, spelled_objects, spelling
from raymotif.io.edges.raw import EdgeAttributes, Listing, RawEdges, VertexColumns
from raymotif.io.notes import Notes, shown
from raymotif.io.schema import Schema
from raymotif.io.storage import limits
from raymotif.io.tables.headings import is_total_heading, known_ends
from raymotif.io.tables.table import TypedTable, row_place

NUMBER_KINDS = "biufc"
WIDEST_EDGE = 3  # two ends and a weight


def is_a(source: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def format_of(source: Any) -> str:
    """The name that a schema has for this kind of object. What cannot be read is refused as a table."""
    if isinstance(source, GraphWithIds) or any(is_a(source, kit, "Graph") for kit in ("networkx", "igraph")):
        return "graph"
    if sp.issparse(source):
        return "sparse"
    if hasattr(source, "__arrow_c_stream__") or is_a(source, "pandas", "DataFrame") or _is_records(source):
        return "table"
    is_list = isinstance(source, Iterable) and not isinstance(source, dict | bytes | IOBase)
    return "array" if is_list else "table"


def list_own(graph: GraphWithIds) -> Listing:
    held = graph.attributes
    columns = VertexColumns(graph.ids.to_pylist(), [item.name for item in held], lambda k: held[k].column())
    ends = graph.sources, graph.targets
    raw = RawEdges(graph.ids, *ends, graph.weights, row_place, graph.own_ids, vertex_columns=columns)
    return Listing(raw, promises_weights=graph.weighted)


def list_networkx(graph: Any) -> Listing:
    ids, own = spelled_objects(graph)
    number = {vertex: k for k, vertex in enumerate(graph)}
    edges = list(graph.edges(data=True))
    first, second = (np.fromiter((number[edge[k]] for edge in edges), np.int32, len(edges)) for k in (0, 1))

    def place(entry: int) -> str:
        return f"the edge {shown(edges[entry][0])}, {shown(edges[entry][1])}"

    columns = VertexColumns.of(ids.to_pylist(), list(graph.nodes.values()))
    raw = RawEdges(ids, first, second, None, place, own, vertex_columns=columns)
    return Listing(raw, attributes=EdgeAttributes([edge[2] for edge in edges]))


def list_igraph(graph: Any, notes: Notes) -> Listing:
    notes.read_as["ids"] = "numbers"
    ids, own = spelled_objects(range(graph.vcount()))
    first, second = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2).T.copy()
    # igraph gives every edge every attribute, and None where it was never set.
    names = graph.es.attributes()
    rows = zip(*(graph.es[name] for name in names), strict=True)
    given = [{n: v for n, v in zip(names, row, strict=True) if v is not None} for row in rows]
    offered = graph.vs.attributes()
    columns = VertexColumns(ids.to_pylist(), offered, lambda k: graph.vs[offered[k]])
    labels = graph.vs["name"] if "name" in offered else []
    return Listing(
        RawEdges(ids, first, second, None, "the edge {}".format, own, vertex_columns=columns),
        attributes=EdgeAttributes(given or [{}] * len(first), names),
        labels=["" if is_missing(label) else spelling(label) for label in labels] or None,
        label_kind="names",
        own_labels=labels,
    )


def list_sparse(matrix: Any, schema: Schema) -> Listing:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"The matrix has the shape {matrix.shape}. An adjacency matrix must be square.")
    if matrix.dtype.kind == "c":
        raise InputError("The matrix is complex. Give one with real weights.")
    limits.check_declared(matrix.shape[0])
    cells = sp.coo_array(matrix, dtype=np.float64, copy=True)
    cells.sum_duplicates()
    if schema.weights == "ignored" and not schema.missing:  # here a negative cell is no code
        cells.data = np.abs(cells.data)
    return Listing(sparse_cells(cells), form="matrix")


def sparse_cells(cells: sp.coo_array) -> RawEdges:
    own = pa.array(np.arange(cells.shape[0]))

    def place(entry: int) -> str:
        return f"row {cells.row[entry]}, column {cells.col[entry]}"

    return RawEdges(own.cast(pa.string()), cells.row, cells.col, cells.data, place, own)


def list_dense(array: np.ndarray | None, schema: Schema, notes: Notes) -> Listing:
    if array is None or array.ndim != 2:
        raise InputError("It is no square of numbers, but the schema says that it is a matrix.")
    if array.dtype.kind not in NUMBER_KINDS:
        raise InputError(f"The matrix is of type {array.dtype}. Convert it to numbers, with .astype(float).")
    notes.read_as["format"] += ", adjacency matrix"
    rows, columns = np.nonzero(array)
    values = array[rows, columns].astype(np.result_type(array.dtype, np.float64))
    return list_sparse(sp.coo_array((values, (rows, columns)), shape=array.shape), schema)


def unmasked(array: np.ndarray) -> np.ndarray:
    if np.ma.is_masked(array):
        raise InputError("The array has masked cells. Put 0 where there is no edge, as .filled(0) does.")
    return np.asarray(array)


def check_holds_edges(array: np.ndarray) -> None:
    if array.ndim != 2 or not 2 <= array.shape[1] <= WIDEST_EDGE:
        raise InputError(
            f"The array has the shape {array.shape}. Give a square adjacency matrix of numbers, or a row for "
            "each edge with its two ends and perhaps a weight."
        )


def as_rows(given: Iterable[Any]) -> list[Sequence[Any]]:
    return [_row(row, entry) for entry, row in enumerate(given)]


def square_of(rows: list[Sequence[Any]]) -> np.ndarray | None:
    """The rows as an array, if they are a square of numbers."""
    with suppress(ValueError):
        if all(len(row) == len(rows) for row in rows):
            array = np.array(rows)
            return array if array.ndim == 2 and array.dtype.kind in NUMBER_KINDS else None
    return None


def split_rows(
    rows: list[Sequence[Any]], schema: Schema, notes: Notes
) -> tuple[TypedTable, dict[str, Any], list[Any]]:
    """Pairs or triples as a table of text, the object for each id, and any dicts that end the rows."""
    for entry, row in enumerate(rows):
        if len(row) != len(rows[0]) or not 2 <= len(row) <= WIDEST_EDGE:
            raise InputError(
                f"Row {entry + 1} has {len(row):,} items. Give every edge as a pair, or every edge as a pair "
                "and a weight."
            )
    names = [""] * (len(rows[0]) if rows else 2)
    if rows and schema.header == "row":
        names, rows = list(map(str, rows[0])), rows[1:]
        notes.read_as["header"] = "row 1"
    columns, dicts = [[row[k] for row in rows] for k in range(len(names))], []
    if rows and len(names) == WIDEST_EDGE and all(isinstance(item, Mapping) for item in columns[-1]):
        names, dicts = names[:-1], columns.pop()
    ends = next(iter(known_ends(names)), (0, 1))[:2]
    objects, texts = spelled_columns({k: columns[k] for k in ends})
    for k in {*range(len(names))} - {*ends}:
        texts[k] = pa.chunked_array([["" if item is None else str(item) for item in columns[k]]], pa.string())
    return TypedTable(names, texts.__getitem__), objects, dicts


def with_dicts(raw: RawEdges, attributes: list[Mapping[Any, Any]]) -> Listing:
    if len(raw.first) != len(attributes):
        raise InputError("Some edges with attributes lack an end. Remove them.")
    return Listing(raw, attributes=EdgeAttributes(attributes))


def table_of(names: list[str], columns: list[np.ndarray]) -> TypedTable:
    try:
        return TypedTable(names, [pa.chunked_array([pa.array(column)]) for column in columns].__getitem__)
    except pa.ArrowException:
        raise InputError("Its columns hold neither real numbers nor text. Convert them to one.") from None


def open_frame(source: Any) -> TypedTable:
    """An Arrow table, a frame or NumPy's records. A pandas index counts as a column if it has a name."""
    if _is_records(source):
        return table_of(list(source.dtype.names), [unmasked(source)[name] for name in source.dtype.names])
    if is_a(source, "pandas", "DataFrame"):
        return open_pandas(source.reset_index(allow_duplicates=True) if any(source.index.names) else source)
    if is_a(source, "polars", "LazyFrame"):
        source = source.collect()
    if not hasattr(source, "__arrow_c_stream__"):
        raise InputError(
            f"An object of type {type(source).__name__} cannot be read. Give a path, an Arrow table, "
            "a pandas or Polars frame, a NetworkX or igraph graph, a NumPy or SciPy matrix, "
            "or a list of pairs."
        )
    try:
        table = pa.table(source)
    except (pa.ArrowException, TypeError):
        raise InputError("It is not a table. Give one with a column for each end of an edge.") from None
    return TypedTable(table.column_names, table.column)


def open_pandas(frame: Any) -> TypedTable:
    def python_cells(columns: Sequence[int]) -> dict[int, list[Any]] | None:
        is_mixed = any(_is_mixed(frame.iloc[:, k]) for k in columns)
        return {k: frame.iloc[:, k].tolist() for k in columns} if is_mixed else None

    names = list(map(str, frame.columns))
    names = [""] * len(names) if are_default_labels(names) else names
    return TypedTable(names, cache(lambda k: _arrow_column(frame.iloc[:, k])), python_cells=python_cells)


def list_square_frame(frame: Any) -> Listing | None:
    """A frame of finite numbers whose index equals its columns, which needs no detour through text."""
    has_totals = any(is_total_heading(str(name)) for name in frame.columns[-1:])
    if has_totals or not frame.index.equals(frame.columns):
        return None
    try:
        values = frame.to_numpy(np.float64)
    except (ValueError, TypeError):
        return None
    if not np.isfinite(values).all():
        return None
    ids, own = spelled_objects(frame.columns)
    return Listing(replace(sparse_cells(sp.coo_array(values)), ids=ids, own_ids=own), form="matrix")


def indexed_table(frame: Any) -> TypedTable:
    """A pandas frame with its index as the first column."""
    index = pa.chunked_array([[spelling(label) for label in frame.index]], pa.string())
    names = ["", *map(str, frame.columns)]
    return TypedTable(names, lambda k: _arrow_column(frame.iloc[:, k - 1]) if k else index)


def with_index_as_ids(raw: RawEdges, frame: Any) -> RawEdges:
    objects = {spelling(label): label for label in frame.index}
    return replace(raw, own_ids=spelled_objects(objects[text] for text in raw.ids.to_pylist())[1])


def are_default_labels(labels: list[str]) -> bool:
    return labels == [str(k) for k in range(len(labels))]


def _is_mixed(series: Any) -> bool:
    return series.dtype == object and not set(map(type, series.dropna())) <= {str}


def _arrow_column(series: Any) -> pa.ChunkedArray:
    try:
        column = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        texts = [None if absent else str(value) for value, absent in zip(series, series.isna(), strict=True)]
        column = pa.array(texts, pa.string())
    except UnicodeError:
        raise InputError("An id is not valid Unicode. Decode the ids with their true encoding.") from None
    return column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column])


def _is_records(source: Any) -> bool:
    return isinstance(source, np.ndarray) and bool(source.dtype.names) and source.ndim == 1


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
