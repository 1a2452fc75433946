"""Parquet, which keeps the vertices without edges in its metadata, and Arrow's file and stream formats."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from itertools import chain
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import GraphWithIds, edge_tables
from raymotif.io.edges.raw import RawEdges
from raymotif.io.storage import limits
from raymotif.io.tables.cells import is_text
from raymotif.io.tables.table import TypedTable

ISOLATED_KEY = b"raymotif.isolated.v1"


def open_arrow(data: bytes) -> TypedTable:
    with _refusing_damage("Arrow"):
        if data.startswith(b"ARROW1"):
            file = pa.ipc.open_file(data)
            schema, source = file.schema, map(file.get_batch, range(file.num_record_batches))
        else:
            source = pa.ipc.open_stream(data)
            schema = source.schema
        batches, size = [], 0
        for batch in source:
            batch.validate(full=True)
            limits.check_expansion(len(data), size := size + batch.nbytes)
            batches.append(batch)
        table = pa.Table.from_batches(batches, schema)
        return TypedTable(schema.names, lambda k: _bounded(table.column(k), len(data)))


def open_parquet(data: bytes) -> TypedTable:
    from pyarrow import parquet

    opened = partial(parquet.ParquetFile, pa.BufferReader(data), thrift_string_size_limit=limits.FILE_BYTES)
    with _refusing_damage("Parquet"):
        file = opened()
        names, about = file.schema_arrow.names, file.metadata
        groups = map(about.row_group, range(about.num_row_groups))
        # Runs of one value take no space, so the row count bounds the size too: two numbers a row.
        limits.check_expansion(len(data), max(8 * about.num_rows, *(g.total_byte_size for g in groups), 0))
        # A dictionary keeps one copy of a long id that is repeated.
        file = opened(read_dictionary=[field.name for field in file.schema_arrow if is_text(field.type)])

    def column(k: int) -> pa.ChunkedArray:
        with _refusing_damage("Parquet"):
            return _bounded(file.read([names[k]]).column(names[:k].count(names[k])), len(data))

    return TypedTable(names, cache(column), file.schema_arrow.metadata or {})


def write_parquet(graph: GraphWithIds, stream: BinaryIO) -> None:
    from pyarrow import parquet

    isolated = json.dumps(graph.ids.filter(graph.degrees() == 0).to_pylist())
    tables = edge_tables(graph)
    first = next(tables)
    with parquet.ParquetWriter(stream, first.schema.with_metadata({ISOLATED_KEY: isolated})) as file:
        for table in chain([first], tables):
            file.write_table(table)


def with_isolated(raw: RawEdges, metadata: Mapping[bytes, bytes]) -> RawEdges:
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


@contextmanager
def _refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise InputError(f"It is not a whole {kind} file ({error}). Copy or export it again.") from None


def _bounded(column: pa.ChunkedArray, packed: int) -> pa.ChunkedArray:
    column.validate(full=True)
    if pa.types.is_dictionary(column.type) and is_text(column.type.value_type):
        lengths = (pc.binary_length(c.dictionary.cast(pa.string())).take(c.indices) for c in column.chunks)
        limits.check_expansion(packed, sum(pc.sum(part, min_count=0).as_py() for part in lengths))
    return column
