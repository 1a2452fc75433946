"""An adjacency matrix in delimited text or a worksheet."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.raw import RawEdges, matrix_weights
from raymotif.io.edges.weights import is_number, parse_weights
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.header import Layout
from raymotif.io.tables.text_rows import records

_NO_EDGE = frozenset(("", "0", "0.0", "-"))


def read_matrix(text: bytes, layout: Layout, account: Account) -> RawEdges:
    """Rows are matched to columns by label. Without labels, the ids are the positions from 1."""
    account.read_as["format"] = "adjacency matrix"
    if not layout.rows:
        raise InputError("It is empty: the matrix has no rows. Check that it is the right file.")
    labels = _labels(layout)
    number = {label: k for k, label in enumerate(labels)}
    if len(number) < len(labels) or "" in number:
        raise InputError("A column of the matrix has an empty or repeated label. Give each its own.")
    starts: dict[int, int] = {}
    first: list[int] = []
    second: list[int] = []
    values: list[str] = []
    for count, row in enumerate(records(text, layout.mark, layout.rows[0].start), 1):
        label, *cells = row.cells if layout.header else [str(count), *row.cells]
        vertex = number.get(label, -1)
        if vertex < 0 or vertex in starts or len(cells) > len(labels):
            raise InputError(
                f"Line {line_at(text, row.start)} ({shown(label)}) does not fit a square matrix with one row "
                "for each column's label. Correct it, or give --format edges for an edge list."
            )
        starts[vertex] = row.start
        # Tools mark the diagonal in many ways, such as NA or x.
        filled = [
            k for k, cell in enumerate(cells) if cell not in _NO_EDGE and (k != vertex or is_number(cell))
        ]
        first += [vertex] * len(filled)
        second += filled
        values += [cells[k] for k in filled]
    if absent := [label for k, label in enumerate(labels) if k not in starts]:
        raise InputError(f"The matrix has no row for the column {shown(absent[0])}. Make it square.")

    def place(entry: int) -> str:
        return f"line {line_at(text, starts[first[entry]])}, column {shown(labels[second[entry]])}"

    weights = parse_weights(pa.array(values, pa.string()), place, account, layout.mark == ";")
    ends = np.array(first, np.int32), np.array(second, np.int32)
    return matrix_weights(RawEdges(pa.array(labels, pa.string()), *ends, weights, place), account)


def check_not_a_bare_matrix(layout: Layout, account: Account) -> None:
    """A matrix without labels in its first column would otherwise pass for a few edges between 0 and 1."""
    options, rows = account.options, [row.cells for row in layout.rows]
    if layout.header or options.format or options.source_column or options.target_column:
        return
    size = len(rows[0])
    for k in range(1, layout.rows[0].fields if len(rows) > 2 else 0):
        if not any(rows[0][k : k + 1]) and all(k < len(row) and row[k] in rows[0] for row in rows[1:]):
            raise InputError(
                f"It looks like an adjacency matrix with its labels in column {k + 1}. "
                "Move them to the first column, or give --format edges if rows are edges."
            )
    square = (
        size > 2 and {len(row) for row in rows} == {size} and (len(rows) == size or size > len(rows) > 12)
    )
    if square and all(is_number(cell) for row in rows[:12] for cell in row):
        symmetric = all(rows[i][j] == rows[j][i] for i in range(len(rows)) for j in range(i))
        hollow = all(not row[k].strip("0.,e+") for k, row in enumerate(rows))
        if symmetric or hollow:
            raise InputError(
                "It looks like an adjacency matrix without labels. "
                "Give --format matrix to number its vertices from 1, or --format edges if rows are edges."
            )


def _labels(layout: Layout) -> list[str]:
    header, rows = layout.header, layout.rows
    if header is None:
        return [str(k + 1) for k in range(max(len(row.cells) for row in rows))]
    cornerless = header[0] and any(row.cells[0] == header[0] for row in rows)
    return header if cornerless else header[1:]
