"""Edges in typed columns: Parquet and Arrow files, and tables and frames in memory."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.columns import choose_columns
from raymotif.io.listing import Account, Listing
from raymotif.io.numbering import number_ends
from raymotif.io.numbers import missing_weight, parse_weights
from raymotif.io.storage import limits
from raymotif.io.writers import ISOLATED_KEY

_DAMAGE = (pa.ArrowException, OSError, UnicodeError)


class TypedTable(NamedTuple):
    """`column(k)` is called only for the columns in use, so the others may be of any type."""

    names: list[str]
    column: Callable[[int], pa.ChunkedArray]
    metadata: Mapping[bytes, bytes] = {}


def read_parquet(data: bytes, account: Account) -> Listing:
    account.read_as["format"] = "Parquet"
    table = open_parquet(data)
    return _with_isolated(read_columns(table.names, table.column, account), table.metadata)


def open_parquet(data: bytes) -> TypedTable:
    from pyarrow import parquet

    opened = partial(parquet.ParquetFile, pa.BufferReader(data), thrift_string_size_limit=limits.FILE_BYTES)
    with _whole("Parquet"):
        file = opened()
        names, about = file.schema_arrow.names, file.metadata
        groups = map(about.row_group, range(about.num_row_groups))
        # Runs of one value take no space, so the row count bounds the size too: two numbers a row.
        limits.check_expansion(len(data), max(8 * about.num_rows, *(g.total_byte_size for g in groups), 0))
        # A dictionary keeps one copy of a long id that is repeated.
        file = opened(read_dictionary=[field.name for field in file.schema_arrow if is_text(field.type)])

    def column(k: int) -> pa.ChunkedArray:
        with _whole("Parquet"):
            return _bounded(file.read([names[k]]).column(names[:k].count(names[k])), len(data))

    return TypedTable(names, column, file.schema_arrow.metadata or {})


def read_arrow(data: bytes, account: Account) -> Listing:
    account.read_as["format"] = "Arrow"
    table = open_arrow(data)
    return read_columns(table.names, table.column, account)


def open_arrow(data: bytes) -> TypedTable:
    with _whole("Arrow"):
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


@contextmanager
def _whole(kind: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"It is not a whole {kind} file ({error}). Copy or export it again.") from None


def read_columns(names: Sequence[str], column: Callable[[int], pa.ChunkedArray], account: Account) -> Listing:
    # pandas stores its index under such a name.
    names = ["" if name.startswith("__index_level_") else name for name in names]
    chosen = choose_columns(names, len(names), account)
    first, second = _one_type(*(decoded(column(k)) for k in chosen[:2] if k is not None))
    own, one, other = number_ends(first, second, row_place)
    weights = None if chosen.weight is None else column_weights(column(chosen.weight), account)
    return Listing(
        as_text(own), one, other, weights, row_place, None if is_text(own.type) else own, typed=True
    )


def row_place(entry: int) -> str:
    return f"row {entry + 1}"


def as_text(ids: pa.Array) -> pa.Array:
    """The spelling by which typed ids are sorted, matched and written. The float 7.0 is 7."""
    if pa.types.is_floating(ids.type):
        ids = ids.cast(pa.float64())
        whole = pc.and_(pc.equal(pc.floor(ids), ids), pc.less(pc.abs(ids), 2.0**53))
        integers = pc.if_else(whole, ids, 0.0).cast(pa.int64())
        ids = pc.if_else(whole, integers.cast(pa.string()), ids.cast(pa.string()))
    try:
        text = ids.cast(pa.string())
    except pa.ArrowException:
        raise InputError(f"Ids of type {ids.type} have no text. Convert them to text or integers.") from None
    if len(text.unique()) < len(text):
        raise InputError(f"Two ids of type {ids.type} have the same text. Convert them to text or integers.")
    return text


def column_weights(column: pa.ChunkedArray, account: Account) -> np.ndarray:
    column = decoded(column)
    if is_text(column.type):
        return parse_weights(column, row_place, account)
    if column.null_count:
        raise missing_weight(row_place(pc.index(pc.is_null(column), True).as_py()))
    kinds = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_boolean)
    if not any(is_kind(column.type) for is_kind in kinds):
        raise InputError(f"The weights are of type {column.type}. Make them numbers, or give --unweighted.")
    return column.cast(pa.float64(), safe=False).to_numpy()


def is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def decoded(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        kind = pa.string() if is_text(column.type.value_type) else column.type.value_type
        return pa.chunked_array(
            [part.dictionary.cast(kind).take(part.indices) for part in column.chunks], kind
        )
    if column.type == getattr(pa, "uuid", tuple)():
        return pa.chunked_array([[value and str(value) for value in column.to_pylist()]], pa.string())
    return column.cast(pa.string()) if is_text(column.type) or pa.types.is_null(column.type) else column


def _one_type(first: pa.ChunkedArray, second: pa.ChunkedArray) -> tuple[pa.ChunkedArray, pa.ChunkedArray]:
    if pa.types.is_nested(first.type) or pa.types.is_nested(second.type):
        raise InputError("A column of ids holds lists or records. Give each edge a row, with plain ids.")
    if first.type == second.type:
        return first, second
    numeric = all(pa.types.is_integer(c.type) or pa.types.is_floating(c.type) for c in (first, second))
    for kind in (pa.int64(), pa.uint64(), pa.float64()) if numeric else (pa.string(),):
        try:
            return first.cast(kind), second.cast(kind)
        except pa.ArrowException:
            continue
    raise InputError(f"The ids are of the types {first.type} and {second.type}. Convert them to one type.")


def _bounded(column: pa.ChunkedArray, packed: int) -> pa.ChunkedArray:
    column.validate(full=True)
    if pa.types.is_dictionary(column.type) and is_text(column.type.value_type):
        lengths = (pc.binary_length(c.dictionary.cast(pa.string())).take(c.indices) for c in column.chunks)
        limits.check_expansion(packed, sum(pc.sum(part, min_count=0).as_py() for part in lengths))
    return column


def _with_isolated(listing: Listing, metadata: Mapping[bytes, bytes]) -> Listing:
    if ISOLATED_KEY not in metadata:
        return listing
    try:
        isolated = pa.array(json.loads(metadata[ISOLATED_KEY]), pa.string()).drop_null().unique()
    except (ValueError, TypeError, RecursionError):
        raise InputError("Its list of isolated vertices is damaged. Write the file again.") from None
    isolated = isolated.filter(pc.invert(pc.is_in(isolated, listing.ids)))
    own = listing.own_ids
    try:
        own = pa.concat_arrays([own, isolated.cast(own.type)]) if isinstance(own, pa.Array) else None
    except pa.ArrowException:
        own = None
    return replace(listing, ids=pa.concat_arrays([listing.ids, isolated]), own_ids=own)
