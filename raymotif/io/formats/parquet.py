"""Parquet. The vertices without edges are kept in its metadata."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from itertools import chain
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.graph_with_ids import GraphWithIds
from raymotif.io.edges.raw import RawEdges
from raymotif.io.storage import limits
from raymotif.io.tables.column_types import is_text
from raymotif.io.tables.typed import TypedTable, bounded, read_typed_table, refusing_damage

ISOLATED_KEY = b"raymotif.isolated.v1"


def read_parquet(table: TypedTable, account: Account) -> RawEdges:
    account.read_as["format"] = "Parquet"
    return _with_isolated(read_typed_table(table, account), table.metadata)


def open_parquet(data: bytes) -> TypedTable:
    from pyarrow import parquet

    opened = partial(parquet.ParquetFile, pa.BufferReader(data), thrift_string_size_limit=limits.FILE_BYTES)
    with refusing_damage("Parquet"):
        file = opened()
        names, about = file.schema_arrow.names, file.metadata
        groups = map(about.row_group, range(about.num_row_groups))
        # Runs of one value take no space, so the row count bounds the size too: two numbers a row.
        limits.check_expansion(len(data), max(8 * about.num_rows, *(g.total_byte_size for g in groups), 0))
        # A dictionary keeps one copy of a long id that is repeated.
        file = opened(read_dictionary=[field.name for field in file.schema_arrow if is_text(field.type)])

    def column(k: int) -> pa.ChunkedArray:
        with refusing_damage("Parquet"):
            return bounded(file.read([names[k]]).column(names[:k].count(names[k])), len(data))

    return TypedTable(names, cache(column), file.schema_arrow.metadata or {})


def write_parquet(graph: GraphWithIds, stream: BinaryIO) -> None:
    from pyarrow import parquet

    isolated = json.dumps(graph.ids.filter(graph.degrees() == 0).to_pylist())
    tables = graph._edge_tables()
    first = next(tables)
    with parquet.ParquetWriter(stream, first.schema.with_metadata({ISOLATED_KEY: isolated})) as file:
        for table in chain([first], tables):
            file.write_table(table)


def _with_isolated(raw: RawEdges, metadata: Mapping[bytes, bytes]) -> RawEdges:
    if ISOLATED_KEY not in metadata:
        return raw
    try:
        isolated = pa.array(json.loads(metadata[ISOLATED_KEY]), pa.string()).drop_null().unique()
    except (ValueError, TypeError, RecursionError):
        raise InputError("Its list of isolated vertices is damaged. Write the file again.") from None
    isolated = isolated.filter(pc.invert(pc.is_in(isolated, raw.ids)))
    own = raw.own_ids
    try:
        own = pa.concat_arrays([own, isolated.cast(own.type)]) if isinstance(own, pa.Array) else None
    except pa.ArrowException:
        own = None
    return replace(raw, ids=pa.concat_arrays([raw.ids, isolated]), own_ids=own)
