"""Tables with typed columns: Parquet and Arrow files, and tables and frames in memory."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.raw import RawEdges
from raymotif.io.options import ReadOptions
from raymotif.io.storage import limits
from raymotif.io.tables.column_types import cell_texts, decoded, is_text
from raymotif.io.tables.delimiter import SAMPLE_ROWS
from raymotif.io.tables.edge_rows import read_edge_rows
from raymotif.io.tables.header_signs import wants_edges
from raymotif.io.tables.headings import headings
from raymotif.io.tables.matrix import read_matrix
from raymotif.io.tables.matrix_shape import MatrixShape, asked_shape, heads_edges, shape_under
from raymotif.io.tables.survey import extra_header_rows, may_be_from_qualtrics, note_extra_header_rows
from raymotif.io.tables.table import Table

_DAMAGE = (pa.ArrowException, OSError, UnicodeError)


class TypedTable(NamedTuple):
    """`column(k)` is called only when it is needed, so a column that is not may be of any type."""

    names: list[str]
    column: Callable[[int], pa.ChunkedArray]
    metadata: Mapping[bytes, bytes] = {}


def read_typed_table(typed: TypedTable, account: Account) -> RawEdges:
    if matrix := _as_matrix(typed, account.options):
        shape, typed = matrix
        account.read_as["format"] += ", adjacency matrix"
        raw = read_matrix(shape, cache(partial(_text_rows, typed)), row_place, account)
    else:
        raw = read_edge_rows(as_table(typed, account), account)
    return replace(raw, typed=True)


def _as_matrix(typed: TypedTable, options: ReadOptions) -> tuple[MatrixShape, TypedTable] | None:
    asked, names = options.format == "matrix", headings(typed.names, len(typed.names))
    if not names or (not asked and (wants_edges(options) or heads_edges(names))):
        return None
    sample = _text_rows(typed, SAMPLE_ROWS)
    if shape := shape_under(names, sample):
        return shape, typed
    # pandas stores its index last, where a matrix has its labels first.
    turned = TypedTable([names[-1], *names[:-1]], lambda k: typed.column((k - 1) % len(names)))
    if (shape := shape_under(turned.names, _text_rows(turned, SAMPLE_ROWS))) and shape.row_labels:
        return shape, turned
    return (asked_shape(names, sample), typed) if asked and sample else None


def as_table(typed: TypedTable, account: Account) -> Table:
    sample = cache(partial(_text_rows, typed, SAMPLE_ROWS))
    extra = extra_header_rows(typed.names, sample()) if may_be_from_qualtrics(typed.names) else 0
    note_extra_header_rows(extra, account)
    return Table(
        headings(typed.names, len(typed.names)),
        lambda: sample()[extra:],
        lambda wanted: [decoded(typed.column(k)[extra:]) for k in wanted],
        lambda row: row_place(row + extra),
    )


def _text_rows(typed: TypedTable, count: int | None = None) -> list[list[str]]:
    columns = [cell_texts(decoded(typed.column(k)[:count])).to_pylist() for k in range(len(typed.names))]
    rows = [list(row) for row in zip(*columns, strict=True)]
    for row in rows:
        while len(row) > 1 and not row[-1]:
            row.pop()
    return rows


def row_place(entry: int) -> str:
    return f"row {entry + 1}"


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise InputError(f"It is not a whole {kind} file ({error}). Copy or export it again.") from None


def bounded(column: pa.ChunkedArray, packed: int) -> pa.ChunkedArray:
    column.validate(full=True)
    if pa.types.is_dictionary(column.type) and is_text(column.type.value_type):
        lengths = (pc.binary_length(c.dictionary.cast(pa.string())).take(c.indices) for c in column.chunks)
        limits.check_expansion(packed, sum(pc.sum(part, min_count=0).as_py() for part in lengths))
    return column
