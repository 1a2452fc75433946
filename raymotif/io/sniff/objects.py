"""Whether typed columns, a frame, an array or a list hold a matrix or a row for each edge."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from raymotif.errors import InputError
from raymotif.io.options import ReadOptions
from raymotif.io.parse.objects import NUMBER_KINDS, WIDEST_EDGE, indexed_table, square_of
from raymotif.io.schema import Schema
from raymotif.io.sniff.header import names_asked_for, wants_edges
from raymotif.io.sniff.matrix import as_matrix, asked_shape, check_not_two_mode, heads_edges, shape_under
from raymotif.io.tables.headings import (
    column_names,
    extra_header_rows,
    is_id_heading,
    is_nominee_heading,
    known_ends,
    may_be_from_qualtrics,
)
from raymotif.io.tables.table import TypedTable
from raymotif.io.tables.text_rows import SAMPLE_ROWS


def sniff_typed(typed: TypedTable, schema: Schema, options: ReadOptions) -> Schema:
    is_asked, names = options.format == "matrix", column_names(typed.names, 0)
    if names and (is_asked or not (wants_edges(options) or heads_edges(names))):
        sample, turned = typed.text_rows(SAMPLE_ROWS), typed._replace(names=names).with_last_column_first()
        if shape := shape_under(names, sample):
            return as_matrix(schema, shape, names)
        if (shape := shape_under(turned.names, turned.text_rows(SAMPLE_ROWS))) and shape.row_labels:
            return as_matrix(replace(schema, labels_last=True), shape, names)
        if is_asked and sample:
            return as_matrix(schema, asked_shape(names, sample), names)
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
    is_known = any(ends.is_standard for ends in known_ends(rows[0]))
    return (
        replace(schema, header="row") if (is_known if options.header is None else options.header) else schema
    )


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
