"""Whether text, typed columns, a frame, an array or a list hold a matrix, and where its labels stand."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from raymotif.errors import InputError
from raymotif.io.options import ReadOptions
from raymotif.io.parse.matrix import spellings
from raymotif.io.parse.objects import NUMBER_KINDS, WIDEST_EDGE, indexed_table, square_of
from raymotif.io.schema import Schema
from raymotif.io.sniff.header import names_asked_for, wants_edges
from raymotif.io.tables.cells import BINARY, TICKS, is_number, is_value
from raymotif.io.tables.headings import (
    are_placeholders,
    column_names,
    extra_header_rows,
    is_id_heading,
    is_nominee_heading,
    is_total_heading,
    is_weight_name,
    known_ends,
    may_be_from_qualtrics,
    numbered_groups,
)
from raymotif.io.tables.table import Sample, TypedTable, cell
from raymotif.io.tables.text import SAMPLE_ROWS

_FEW_ROWS = 12


class MatrixShape(NamedTuple):
    row_labels: bool
    corner: bool = False  # whether the header has a cell above the labels of the rows

    def added_to(self, schema: Schema) -> Schema:
        return replace(schema, layout="matrix", row_labels=self.row_labels, corner=self.corner)


def sniff_typed(typed: TypedTable, schema: Schema, options: ReadOptions) -> Schema:
    is_asked, names = options.format == "matrix", column_names(typed.names, 0)
    if names and (is_asked or not (wants_edges(options) or heads_edges(names))):
        sample, turned = typed.text_rows(SAMPLE_ROWS), typed._replace(names=names).with_last_column_first()
        if shape := shape_under(names, sample):
            return shape.added_to(schema)
        if (shape := shape_under(turned.names, turned.text_rows(SAMPLE_ROWS))) and shape.row_labels:
            return shape.added_to(replace(schema, labels_last=True))
        if is_asked and sample:
            return asked_shape(names, sample).added_to(schema)
    extra = extra_header_rows(typed.names, typed.text_rows(2)) if may_be_from_qualtrics(typed.names) else 0
    return replace(schema, layout="edges", headings=tuple(names), extra_header_rows=extra)


def sniff_index(frame: Any, schema: Schema, options: ReadOptions) -> Schema:
    """What the index of a pandas frame holds: the labels of a matrix, an end, or nothing of use."""
    if not wants_edges(options) and _index_labels_a_matrix(frame, options):
        return replace(schema, layout="matrix", index="labels", row_labels=True, corner=True)
    return replace(schema, index="column") if _index_holds_an_end(frame, options) else schema


def sniff_array(array: np.ndarray, schema: Schema, options: ReadOptions) -> Schema:
    return replace(schema, layout="matrix") if array.ndim == 2 and _is_matrix(array, options) else schema


def sniff_rows(rows: list[Sequence[Any]], schema: Schema, options: ReadOptions) -> Schema:
    # Only lists are taken to be a matrix's rows on weak signs: tuples are how edges are written.
    as_edges = len(rows) <= WIDEST_EDGE and all(isinstance(row, tuple) for row in rows)
    if (square := square_of(rows)) is not None and _is_matrix(square, options, as_edges):
        return replace(schema, layout="matrix")
    if not rows or not all(isinstance(item, str) for item in rows[0]):
        return schema
    is_known = options.header is None and any(ends.is_standard for ends in known_ends(rows[0]))
    return replace(schema, header="row") if options.header or is_known else schema


def _is_matrix(array: np.ndarray, options: ReadOptions, as_edges: bool = False) -> bool:
    """Two or three edges are square by chance."""
    if (asked := options.format) in ("matrix", "edges"):
        return asked == "matrix"
    if array.shape[0] != array.shape[1] or array.dtype.kind not in NUMBER_KINDS:
        return False
    is_undirected = bool((array == array.T).all() and not array.diagonal().any())
    is_one_edge_twice = len(array) == 2 and array[0, 1] not in (0, 1)  # as in [[0, 5], [5, 0]]
    if len(array) > WIDEST_EDGE or (is_undirected and not (as_edges or is_one_edge_twice)):
        return True
    if as_edges and not (is_undirected and len(array) == WIDEST_EDGE):
        return False
    raise InputError(
        f"It could be a matrix of {len(array)} vertices, or {len(array)} edges. Give format='matrix' or "
        "format='edges'."
    )


def _index_holds_an_end(frame: Any, options: ReadOptions) -> bool:
    """As after a groupby, or in a survey that is indexed by its respondents."""
    levels, names = [str(name) for name in frame.index.names if name], list(map(str, frame.columns))
    if not levels or (wants_edges(options) and {*names_asked_for(options)} <= {*names}):
        return False
    is_survey = sum(map(is_nominee_heading, names)) > 1 and not any(map(is_id_heading, names))
    named = not {*names_asked_for(options)}.isdisjoint(levels)
    return named or is_survey or (bool(known_ends(levels + names)) and not known_ends(names))


def _index_labels_a_matrix(frame: Any, options: ReadOptions) -> bool:
    top = ["", *map(str, frame.columns)]
    # Three edges under the default labels 0, 1, 2 are square by chance.
    named = options.format or len(top) > 4 or any(isinstance(name, str) for name in frame.columns)
    if not named or heads_edges(top):
        return False
    if frame.index.equals(frame.columns):
        return True
    if len(frame) > len(top) or list(frame.index) == list(range(len(frame))):
        return False
    if shape_under(top, sample := indexed_table(frame).text_rows(SAMPLE_ROWS)):
        return True
    check_not_two_mode(top, sample)
    return False


def shape_under(top: Sequence[str], below: Sample) -> MatrixShape | None:
    """The shape of the matrix that the row `top` heads, if it heads one."""
    if _labels_rows(top, below):
        return _labelled_shape(top, below)
    named = len(set(top)) == len(top) > 2 and all(top) and not heads_edges(top)
    strict = any(map(is_number, top)) or len(top) == 3 or bool(known_ends(top))
    is_survey = named and is_id_heading(top[0]) and bool(numbered_groups(top))
    if named and not (is_survey or is_weight_name(top[-1])) and is_square(below, len(top), strict):
        return MatrixShape(row_labels=False)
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
    return MatrixShape(row_labels=True) if labelled and is_square(values, size, strict=True) else None


def asked_shape(top: Sequence[str] | None, below: Sample) -> MatrixShape:
    """The shape of what --format matrix says is one."""
    labelled = not all(is_value(row[0]) for row in below)
    if top is None:
        return MatrixShape(labelled)
    if labelled or not top[0] or any(len(row) > len(top) for row in below) or len(below) == len(top) - 1:
        return _labelled_shape(top, below)
    return MatrixShape(row_labels=False)


def check_not_two_mode(names: Sequence[str], rows: Sample) -> None:
    """In a table of people by events, the second column holds no ids."""
    if len(names) < 3 or len({cell(row, 0) for row in rows}) < max(len(rows), 2 if any(names) else 3):
        return
    values = {text for row in rows for text in row[1:]}
    binary = values <= {*BINARY, "1.0"} and bool(values - TICKS or any(names))
    are_counts = len(names) > 3 and any(names) and all(map(is_value, values))
    if binary or (are_counts and not any(is_number(cell(row, 0)) for row in rows)):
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


def _labelled_shape(top: Sequence[str], below: Sample) -> MatrixShape:
    starts_with_a_label = top[0] and any(top[0] in spellings(row[0]) for row in below if row)
    is_short = all(len(row) > len(top) for row in below)
    return MatrixShape(row_labels=True, corner=not (starts_with_a_label or is_short))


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
