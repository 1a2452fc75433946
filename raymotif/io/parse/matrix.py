"""An adjacency matrix in a table of any origin."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.raw import Listing, RawEdges, note_missing, without_missing_weights
from raymotif.io.notes import Notes, shown
from raymotif.io.parse.ids import check_not_damaged
from raymotif.io.parse.text import Head
from raymotif.io.schema import Schema
from raymotif.io.tables.cells import NO_EDGE, TICKS, UNKNOWN, is_among, is_number
from raymotif.io.tables.headings import are_placeholders, column_names, is_total_heading
from raymotif.io.tables.table import Place, TypedTable, cell, row_place
from raymotif.io.tables.text import records

_RowSource = Callable[[], Iterable[Sequence[str]]]


def spellings(label: str) -> list[str]:
    """How a row's label may head its column. R turns 101 into X101 or V101, and Ann Lee into Ann.Lee."""
    dotted = re.sub(r"[^\w.]", ".", label)
    return [label, dotted, f"X{dotted}", f"V{label}", f"{label}.0", label.removesuffix(".0")]


def list_text_matrix(head: Head, notes: Notes) -> Listing:
    def rows() -> Iterator[list[str]]:
        return (row.cells for row in records(head.text, head.mark, head.start))

    return _list_cells((head.header or [])[head.schema.corner :], rows, head.place, head.schema, notes)


def list_typed_matrix(typed: TypedTable, schema: Schema, notes: Notes) -> Listing:
    notes.read_as["format"] += ", adjacency matrix"
    typed = typed.with_last_column_first() if schema.labels_last else typed
    header = column_names(typed.names, 0)[schema.corner :]
    return _list_cells(header, cache(typed.text_rows), row_place, schema, notes)


def nonzero_cells(cells: RawEdges, schema: Schema, notes: Notes) -> RawEdges:
    """The cells of a matrix that are edges, with their values."""
    cells = without_missing_weights(cells, schema, notes)
    assert cells.weights is not None
    if not (finite := np.isfinite(cells.weights)).all():
        where = cells.place(int(np.argmin(finite)))
        raise InputError(f"The cell at {where} is not a finite number. Put 0 where there is no edge.")
    return cells.nonzero()


def _list_cells(header: list[str], rows: _RowSource, place: Place, schema: Schema, notes: Notes) -> Listing:
    """Rows are matched to columns by label. Without any labels, the ids are the positions from 1."""
    labels = header or _own_labels(rows(), schema)
    width = len(labels)
    if totals := bool(header) and is_total_heading(header[-1]):
        labels = labels[:-1]
    elif header and schema.row_labels and is_total_heading(header[0]):
        notes.drop("totals", 1, "Skipped the totals at the start of the matrix.")
        skipped = int(is_total_heading(cell(next(iter(rows()), ()), 0)))

        def inner() -> Iterator[list[str]]:
            return ([*row[:1], *row[2:]] for row in islice(rows(), skipped, None))

        return _list_cells(header[1:], inner, lambda row: place(row + skipped), schema, notes)
    number = {label: k for k, label in enumerate(labels)}
    if len(number) < len(labels) or "" in number:
        raise InputError("A column of the matrix has an empty or repeated label. Give each its own.")
    in_order = not schema.row_labels or (are_placeholders(labels) and labels[0][0] in "Vc_")
    ids, row_of = list(labels), dict[int, int]()
    first: list[int] = []
    second: list[int] = []
    values: list[str] = []
    for count, row in enumerate(rows()):
        label, *cells = row or [""] if schema.row_labels else [cell(labels, count), *row]
        if count == len(labels) and (is_total_heading(label) or (totals and not label)):
            totals = True
            continue
        vertex = next(
            (number[text] for text in spellings(label) if text in number), count if in_order else -1
        )
        if not 0 <= vertex < len(labels) or vertex in row_of or len(cells) > width or not label:
            raise InputError(
                f"{place(count).capitalize()} ({shown(label)}) does not fit a square matrix with one row "
                "for each column's label. Correct it, or give --format edges for an edge list."
            )
        ids[vertex], row_of[vertex] = label, count
        # Tools mark the diagonal in many ways, such as NA or x.
        cells = cells[: len(labels)]
        filled = [
            k for k, text in enumerate(cells) if text not in NO_EDGE and (k != vertex or is_number(text))
        ]
        first += [vertex] * len(filled)
        second += filled
        values += [cells[k] for k in filled]
    if absent := [label for k, label in enumerate(labels) if k not in row_of]:
        raise InputError(f"The matrix has no row for the column {shown(absent[0])}. Make it square.")
    if len(set(ids)) < len(ids):
        raise InputError("Two rows of the matrix have the same label. Give each its own.")
    if totals:
        notes.drop("totals", 1, "Skipped the totals at the end of the matrix.")
    if origin := _origin_of_ids(header, labels, ids, schema):
        notes.read_as["ids"] = origin

    def cell_place(entry: int) -> str:
        return f"{place(row_of[first[entry]])}, column {shown(labels[second[entry]])}"

    ends = np.array(first, np.int32), np.array(second, np.int32)
    raw = RawEdges(pa.array(ids, pa.string()), *ends, None, cell_place)
    check_not_damaged(raw.ids)
    return _with_values(raw, pa.array(values, pa.string()), schema, notes)


def _own_labels(rows: Iterable[Sequence[str]], schema: Schema) -> list[str]:
    if schema.row_labels:
        return [row[0] for row in rows]
    if not (size := max(map(len, rows), default=0)):
        raise InputError("It is empty: the matrix has no rows. Check that it is the right file.")
    return [str(k + 1) for k in range(size)]


def _origin_of_ids(header: list[str], labels: list[str], ids: list[str], schema: Schema) -> str | None:
    for label, own in zip(labels, ids, strict=True):
        if label != own:
            return f"the rows' labels, so the column {shown(label)} is {shown(own)}"
    if schema.row_labels:
        return None if header else "the rows' labels"
    return "the columns' labels, with the rows in the same order" if header else "the positions from 1"


def _with_values(raw: RawEdges, texts: pa.Array, schema: Schema, notes: Notes) -> Listing:
    """The entries whose text is a number. A tick is 1, and NA defers to the cell across the diagonal."""
    coded = is_among(texts, schema.missing)
    unknown = is_among(texts, UNKNOWN) & ~coded
    if unknown.any():
        places = raw.first.astype(np.int64) * len(raw.ids) + raw.second
        mirrors = raw.second.astype(np.int64) * len(raw.ids) + raw.first
        if (both := unknown & np.isin(mirrors, places[unknown])).any():
            entry = int(np.argmax(both))
            raise InputError(
                f"The cell at {raw.place(entry)} is {shown(texts[entry])} on both sides of the diagonal. "
                f"Fill it in, or give --missing {texts[entry]} to take it as no edge."
            )
        notes.read_as["empty cells"] = f"{shown(texts.filter(unknown)[0])} defers to the opposite cell"
    note_missing(int(coded.sum()), notes)
    kept = np.flatnonzero(~(coded | unknown))
    raw, texts = raw.keeping(kept), texts.take(kept)
    if (ticks := is_among(texts, TICKS)).any():
        if not (ticks | (raw.first == raw.second)).all():
            entry = int(np.argmax(ticks))
            raise InputError(
                f"The cell {shown(texts[entry])} at {raw.place(entry)} stands among other values. Write a "
                f"number there, or give --missing {shown(texts[entry])} if it is no edge."
            )
        notes.read_as["cells"] = "a tick is an edge"
        texts = pc.if_else(ticks, "1", texts)
    return Listing(raw, texts, "matrix")
