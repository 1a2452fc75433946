"""An adjacency matrix in a table of any origin."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.cell_values import matrix_weights
from raymotif.io.edges.damaged_ids import check_not_damaged
from raymotif.io.edges.missing import UNKNOWN, is_among, note_missing
from raymotif.io.edges.raw import Place, RawEdges
from raymotif.io.edges.weights import is_number, parse_weights
from raymotif.io.tables.headings import are_placeholders, is_total_heading
from raymotif.io.tables.matrix_shape import NO_EDGE, TICKS, MatrixShape, spellings
from raymotif.io.tables.table import cell


def read_matrix(
    shape: MatrixShape, rows: Callable[[], Iterable[Sequence[str]]], place: Place, account: Account
) -> RawEdges:
    """Rows are matched to columns by label. Without any labels, the ids are the positions from 1."""
    labels = shape.labels or _own_labels(shape, rows())
    width = len(labels)
    if totals := bool(shape.labels) and is_total_heading(labels[-1]):
        labels = labels[:-1]
    elif shape.labels and shape.row_labels and is_total_heading(labels[0]):
        account.drop("totals", 1, "Skipped the totals at the start of the matrix.")
        return _without_first_totals(labels, rows, place, account)
    number = {label: k for k, label in enumerate(labels)}
    if len(number) < len(labels) or "" in number:
        raise InputError("A column of the matrix has an empty or repeated label. Give each its own.")
    in_order = not shape.row_labels or (are_placeholders(labels) and labels[0][0] in "Vc_")
    ids, row_of = list(labels), dict[int, int]()
    first: list[int] = []
    second: list[int] = []
    values: list[str] = []
    for count, row in enumerate(rows()):
        label, *cells = row or [""] if shape.row_labels else [cell(labels, count), *row]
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
        account.drop("totals", 1, "Skipped the totals at the end of the matrix.")
    _note_labels(shape, labels, ids, account)

    def cell_place(entry: int) -> str:
        return f"{place(row_of[first[entry]])}, column {shown(labels[second[entry]])}"

    ends = np.array(first, np.int32), np.array(second, np.int32)
    raw = RawEdges(pa.array(ids, pa.string()), *ends, None, cell_place)
    check_not_damaged(raw.ids)
    raw = _with_values(raw, pa.array(values, pa.string()), account)
    check_no_totals(raw)
    return matrix_weights(raw, account)


def _without_first_totals(
    labels: list[str], rows: Callable[[], Iterable[Sequence[str]]], place: Place, account: Account
) -> RawEdges:
    skipped = int(is_total_heading(cell(next(iter(rows()), ()), 0)))

    def inner() -> Iterable[Sequence[str]]:
        return ([*row[:1], *row[2:]] for row in islice(rows(), skipped, None))

    return read_matrix(MatrixShape(labels[1:], True), inner, lambda row: place(row + skipped), account)


def _own_labels(shape: MatrixShape, rows: Iterable[Sequence[str]]) -> list[str]:
    if shape.row_labels:
        return [row[0] for row in rows]
    if not (size := max(map(len, rows), default=0)):
        raise InputError("It is empty: the matrix has no rows. Check that it is the right file.")
    return [str(k + 1) for k in range(size)]


def _note_labels(shape: MatrixShape, labels: list[str], ids: list[str], account: Account) -> None:
    if ids != labels:
        label, own = next(pair for pair in zip(labels, ids, strict=True) if pair[0] != pair[1])
        account.read_as["ids"] = f"the rows' labels, so the column {shown(label)} is {shown(own)}"
    elif shape.labels and not shape.row_labels:
        account.read_as["ids"] = "the columns' labels, with the rows in the same order"
    elif not shape.labels:
        account.read_as["ids"] = "the rows' labels" if shape.row_labels else "the positions from 1"


def _with_values(raw: RawEdges, texts: pa.Array, account: Account) -> RawEdges:
    """Each entry's text as a number. A tick is 1, and NA defers to the cell across the diagonal."""
    coded = is_among(texts, account.options.missing)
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
        account.read_as["empty cells"] = f"{shown(texts.filter(unknown)[0])} defers to the opposite cell"
    note_missing(int(coded.sum()), account)
    kept = np.flatnonzero(~(coded | unknown))
    raw, texts = raw.keeping(kept), texts.take(kept)
    if (ticks := is_among(texts, TICKS)).any():
        if not (ticks | (raw.first == raw.second)).all():
            entry = int(np.argmax(ticks))
            raise InputError(
                f"The cell {shown(texts[entry])} at {raw.place(entry)} stands among other values. Write a "
                f"number there, or give --missing {shown(texts[entry])} if it is no edge."
            )
        account.read_as["cells"] = "a tick is an edge"
        texts = pc.if_else(ticks, "1", texts)
    comma_locale = account.read_as.get("delimiter") == "semicolon"
    return replace(raw, weights=parse_weights(texts, raw.place, account, comma_locale))


def check_no_totals(raw: RawEdges) -> None:
    """Totals under an unknown label would be a vertex that is joined to all the others."""
    last, values = len(raw.ids) - 1, raw.weights
    assert values is not None
    inner, margin = (raw.first < last) & (raw.second < last), (raw.first < last) & (raw.second == last)
    sums, given = (np.bincount(raw.first[part], values[part], last) for part in (inner, margin))
    if np.count_nonzero(sums) > 2 and len(set(sums) - {0}) > 1 and np.allclose(sums, given):
        raise InputError(
            f"The last column, {shown(raw.ids[last])}, holds the sum of each row. Label it Total, or remove "
            "it and its row. If it is a vertex, move it to another place."
        )
