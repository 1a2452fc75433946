"""Edges in typed columns: Parquet and Arrow files, and tables and frames in memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.id_numbers import number_ends
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weights import missing_weight, parse_weights
from raymotif.io.storage import limits
from raymotif.io.tables.column_roles import choose_columns

_DAMAGE = (pa.ArrowException, OSError, UnicodeError)


class TypedTable(NamedTuple):
    """`column(k)` is called only for the columns in use, so the others may be of any type."""

    names: list[str]
    column: Callable[[int], pa.ChunkedArray]
    metadata: Mapping[bytes, bytes] = {}


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"It is not a whole {kind} file ({error}). Copy or export it again.") from None


def read_columns(
    names: Sequence[str], column: Callable[[int], pa.ChunkedArray], account: Account
) -> RawEdges:
    # pandas stores its index under such a name.
    names = ["" if name.startswith("__index_level_") else name for name in names]
    chosen = choose_columns(names, len(names), account)
    first, second = _one_type(*(decoded(column(k)) for k in chosen[:2] if k is not None))
    own, one, other = number_ends(first, second, row_place)
    weights = None if chosen.weight is None else column_weights(column(chosen.weight), account)
    return RawEdges(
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


def bounded(column: pa.ChunkedArray, packed: int) -> pa.ChunkedArray:
    column.validate(full=True)
    if pa.types.is_dictionary(column.type) and is_text(column.type.value_type):
        lengths = (pc.binary_length(c.dictionary.cast(pa.string())).take(c.indices) for c in column.chunks)
        limits.check_expansion(packed, sum(pc.sum(part, min_count=0).as_py() for part in lengths))
    return column
