"""Telling an adjacency matrix from its first rows, and where its labels stand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from raymotif.errors import InputError
from raymotif.io.parse.matrix import MatrixShape, spellings
from raymotif.io.schema import Schema
from raymotif.io.tables.cells import NO_EDGE, TICKS, UNKNOWN, is_number, is_value
from raymotif.io.tables.headings import (
    are_placeholders,
    is_id_heading,
    is_total_heading,
    is_weight_name,
    known_ends,
    numbered_groups,
)
from raymotif.io.tables.table import Sample, cell

_FEW_ROWS = 12


def as_matrix(schema: Schema, shape: MatrixShape, top: Sequence[str] = ()) -> Schema:
    """The schema of a matrix under the header `top`. Its labels are ids, so they stay out."""
    return replace(
        schema, layout="matrix", row_labels=shape.row_labels, corner=len(shape.labels or ()) < len(top)
    )


def shape_under(top: Sequence[str], below: Sample) -> MatrixShape | None:
    """The shape of the matrix that the row `top` heads, if it heads one."""
    if _labels_rows(top, below):
        return MatrixShape(_column_labels(top, below), True)
    named = len(set(top)) == len(top) > 2 and all(top) and not heads_edges(top)
    strict = any(map(is_number, top)) or len(top) == 3 or bool(known_ends(top))
    is_survey = named and is_id_heading(top[0]) and bool(numbered_groups(top))
    if named and not (is_survey or is_weight_name(top[-1])) and is_square(below, len(top), strict):
        return MatrixShape(list(top), False)
    return None


def heads_edges(names: Sequence[str]) -> bool:
    """Whether the names of two ends rule a matrix out. Among many labels, id1 and id2 or i and j do not."""
    pairs = known_ends(names)
    in_series = any(len(group) > 2 for group in numbered_groups(names).values())
    return any(len(pair.roles[0]) > 1 or not (in_series or len(names) > 4) for pair in pairs)


def shape_without_header(rows: Sample) -> MatrixShape | None:
    labelled = len({row[0] for row in rows}) == len(rows) > 2 and not any(is_number(row[0]) for row in rows)
    values = [row[1:] for row in rows]
    size = max(map(len, values), default=0)
    return MatrixShape(None, True) if labelled and is_square(values, size, strict=True) else None


def asked_shape(top: Sequence[str] | None, below: Sample) -> MatrixShape:
    """The shape of what --format matrix says is one."""
    labelled = not all(is_value(row[0]) for row in below)
    if top is None:
        return MatrixShape(None, labelled)
    if labelled or not top[0] or any(len(row) > len(top) for row in below) or len(below) == len(top) - 1:
        return MatrixShape(_column_labels(top, below), True)
    return MatrixShape(list(top), False)


def check_not_two_mode(names: Sequence[str], rows: Sample) -> None:
    """In a table of people by events, the second column holds no ids."""
    if len(names) < 3 or len({cell(row, 0) for row in rows}) < max(len(rows), 2 if any(names) else 3):
        return
    values = {text for row in rows for text in row[1:]}
    binary = values <= {*NO_EDGE, *TICKS, *UNKNOWN, "1", "1.0"} and bool(values - TICKS or any(names))
    counts = (
        len(names) > 3 and all(map(is_value, values)) and not any(is_number(cell(row, 0)) for row in rows)
    )
    if binary or (counts and any(names)):
        raise InputError(
            "It looks like a two-mode matrix, such as people by events, since its rows and columns have "
            "different labels. Save the ties among one kind of vertex as an edge list. A table of vertices "
            "goes to --vertices. If its rows are edges, give --source-column and --target-column."
        )


def is_square(rows: Sample, size: int, strict: bool) -> bool:
    """Whether the rows start a matrix that is symmetric or has an empty diagonal. `strict` asks for more."""
    if not (len(rows) == size or size > len(rows) > _FEW_ROWS) or any(len(row) > size for row in rows):
        return False
    values = {text for row in rows[:_FEW_ROWS] for text in row}
    if not all(map(is_value, values)):
        return False
    symmetric = all(cell(rows[i], j) == cell(rows[j], i) for i in range(len(rows)) for j in range(i))
    diagonal = [cell(row, k) for k, row in enumerate(rows)]
    hollow = all(not is_number(text) or not text.strip("0.,eE+") for text in diagonal)
    binary = all(not is_number(text) or text.removesuffix(".0") in ("0", "1") for text in values)
    if not strict or (hollow and size > 3):  # so many zeros do not fall on the diagonal by chance
        return hollow or symmetric or binary
    return hollow + symmetric + binary > 1


def _column_labels(top: Sequence[str], below: Sample) -> list[str]:
    cornerless = top[0] and any(top[0] in spellings(row[0]) for row in below if row)
    return list(top if cornerless or all(len(row) > len(top) for row in below) else top[1:])


def _labels_rows(top: Sequence[str], below: Sample) -> bool:
    """Whether the rows below are labelled with the names in this one."""
    below = [row for row in below if row and row[0] and not is_total_heading(row[0])]
    names = [row[0] for row in below]
    if not names or len(set(names)) < len(names):
        return False
    cornerless = all(len(row) == len(top) + 1 for row in below)
    labels = [label for label in (top if cornerless else top[1:]) if not is_total_heading(label)]
    exact, folded = set(labels), {label.casefold() for label in labels}
    fits = all(not exact.isdisjoint(spellings(name)) for name in names)
    if are_placeholders(labels):
        fits = len(names) == len(labels) or (len(labels) > len(names) > _FEW_ROWS and fits)
        fits = fits and (len(labels) > 3 or not exact.isdisjoint(spellings(names[0])))
    elif not top[0]:  # a partial match is enough here, so that the row that does not fit gets named
        fits = fits or 2 * sum(name.casefold() in folded for name in names) > len(names)
    # A matrix that is cut off counts too, so that it is refused for the rows that it lacks.
    starts = len(labels) > 2 and all(a in spellings(b) for a, b in zip(labels, names, strict=False))
    starts = starts and (not top[0] or is_id_heading(top[0]) or not any(map(is_number, labels)))
    if not fits or not (starts or len(names) >= max(2, min(len(labels) - 1, _FEW_ROWS))):
        return False
    if not cornerless and is_number(top[0]) and all(map(is_number, labels)):
        return False
    cells = (zip(labels, row[1:], strict=False) for row in below[:_FEW_ROWS])
    values = [
        text for name, row in zip(names, cells, strict=False) for label, text in row if text and label != name
    ]
    return (not top[0] and not are_placeholders(labels)) or 2 * sum(map(is_value, values)) > len(values)
