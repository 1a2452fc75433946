"""Reading a graph that is already in memory. No library is imported to learn that it was not used."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from io import IOBase
from typing import Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.graph_with_ids import GraphWithIds, HoldsGraph
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.vertex_columns import VertexColumns
from raymotif.io.memory.arrays import read_array, read_rows
from raymotif.io.memory.graph_libraries import read_igraph, read_networkx
from raymotif.io.memory.pandas_frames import open_pandas, read_pandas
from raymotif.io.memory.sparse import read_sparse
from raymotif.io.options import ReadOptions
from raymotif.io.tables.typed import TypedTable, read_typed_table, row_place


def read_object(source: Any, account: Account) -> RawEdges:
    source = source.graph if isinstance(source, HoldsGraph) else source
    account.read_as["format"] = f"{type(source).__module__.partition('.')[0]} {type(source).__name__}"
    if isinstance(source, GraphWithIds):
        return _read_own(source, account.options)
    if sp.issparse(source):
        return read_sparse(source, account)
    if _is(source, "networkx", "Graph"):
        return read_networkx(source, account)
    if _is(source, "igraph", "Graph"):
        return read_igraph(source, account)
    if isinstance(source, np.ndarray):
        return read_array(source, account)
    if _is(source, "pandas", "DataFrame"):
        return read_pandas(source, account)
    is_table = hasattr(source, "__arrow_c_stream__")
    if isinstance(source, Iterable) and not (is_table or isinstance(source, dict | bytes | IOBase)):
        return read_rows(source, account)
    return read_typed_table(open_frame(source), account)


def open_frame(source: Any) -> TypedTable:
    """An Arrow table, or a pandas or Polars frame. A pandas index counts as a column if it has a name."""
    if _is(source, "pandas", "DataFrame"):
        return open_pandas(source.reset_index(allow_duplicates=True) if any(source.index.names) else source)
    if _is(source, "polars", "LazyFrame"):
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


def _is(source: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def _read_own(graph: GraphWithIds, options: ReadOptions) -> RawEdges:
    weights = graph.weights if (graph.weighted or options.weighted) and not options.ignores_weights else None
    held = graph.attributes
    columns = VertexColumns(graph.ids.to_pylist(), [item.name for item in held], lambda k: held[k].column())
    ends = graph.sources, graph.targets
    return RawEdges(graph.ids, *ends, weights, row_place, graph.own_ids, vertex_columns=columns)
