"""Reading a graph that is already in memory. No library is imported to learn that it was not used."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.graph_with_ids import GraphWithIds
from raymotif.io.edges.python_ids import spelled_objects
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weight_attributes import attribute_weights
from raymotif.io.memory.pandas_frames import open_pandas, read_pandas
from raymotif.io.memory.sparse import read_sparse
from raymotif.io.tables.typed import TypedTable, read_typed_table, row_place


def read_object(source: Any, account: Account) -> RawEdges:
    account.read_as["format"] = f"{type(source).__module__.partition('.')[0]} {type(source).__name__}"
    if isinstance(source, GraphWithIds):
        options = account.options
        weights = (
            source.weights if (source.weighted or options.weighted) and not options.ignores_weights else None
        )
        return RawEdges(source.ids, source.sources, source.targets, weights, row_place, source.own_ids)
    if sp.issparse(source):
        return read_sparse(source, account)
    if _is(source, "networkx", "Graph"):
        return _read_networkx(source, account)
    if _is(source, "pandas", "DataFrame"):
        return read_pandas(source, account)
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
            "a pandas or Polars frame, a NetworkX graph or a SciPy sparse matrix."
        )
    try:
        table = pa.table(source)
    except (pa.ArrowException, TypeError):
        raise InputError("It is not a table. Give one with a column for each end of an edge.") from None
    return TypedTable(table.column_names, table.column)


def _is(source: Any, module: str, name: str) -> bool:
    return module in sys.modules and isinstance(source, getattr(sys.modules[module], name))


def _read_networkx(graph: Any, account: Account) -> RawEdges:
    ids, own = spelled_objects(graph)
    number = {vertex: k for k, vertex in enumerate(graph)}
    edges = list(graph.edges(data=True))
    first, second = (np.fromiter((number[edge[k]] for edge in edges), np.int32, len(edges)) for k in (0, 1))

    def place(entry: int) -> str:
        return f"the edge {shown(edges[entry][0])}, {shown(edges[entry][1])}"

    weights = attribute_weights([edge[2] for edge in edges], place, account)
    return RawEdges(ids, first, second, weights, place, own)
