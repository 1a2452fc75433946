"""What the first rows of a text say about it: a title, a header, counts, a matrix."""

from __future__ import annotations

import re
import statistics
from dataclasses import replace

import pyarrow.compute as pc

from raymotif.io.notes import Notes
from raymotif.io.options import ReadOptions
from raymotif.io.parse.text import (
    Head,
    commented_rows,
    count_cells,
    has_row_names,
    is_underlined,
    top_rows,
    without_row_count,
)
from raymotif.io.schema import Schema
from raymotif.io.sniff import header as signs
from raymotif.io.sniff.delimiter import sniff_delimiter
from raymotif.io.sniff.layout import MatrixShape, asked_shape, shape_under, shape_without_header
from raymotif.io.storage.decoding import as_one_string
from raymotif.io.tables.cells import is_number
from raymotif.io.tables.headings import column_names, extra_header_rows, is_weight_name
from raymotif.io.tables.table import Sample
from raymotif.io.tables.text import TITLE_ROWS, Record


def sniff_text(text: bytes, schema: Schema, options: ReadOptions) -> Schema:
    schema = sniff_delimiter(text, schema, options)
    text = without_row_count(text, schema, Notes())
    head = top_rows(text, schema)
    if options.header is not False and is_underlined(head):
        schema, options = replace(schema, underlined=True), replace(options, header=True)
        head = top_rows(text, schema)
    comment, rows = _commented_header(head, options), head.sample
    at, matrix = _find_header(rows, options, comment is not None)
    if at is not None:
        schema = replace(schema, header="row", title_rows=at)
        if matrix:
            return matrix.added_to(schema)
        extra = extra_header_rows(rows[at], rows[at + 1 :])
        head = replace(head, header=rows[at], rows=head.rows[at + 1 + extra :])
        return _with_headings(head, replace(schema, extra_header_rows=extra))
    schema = replace(schema, header="comment" if comment else "none")
    if options.format == "matrix":
        return asked_shape(None, rows).added_to(schema)
    if comment:
        return _with_headings(replace(head, header=comment), schema)
    if not signs.wants_edges(options) and (matrix := shape_without_header(rows)):
        return matrix.added_to(schema)
    if options.header is not False and starts_with_counts(head) and not may_start_with_an_edge(head):
        head, schema = replace(head, rows=head.rows[1:]), replace(schema, count_line=True)
    is_ragged = options.source_column is not None and options.target_column is not None
    return _with_headings(head, replace(schema, ragged=is_ragged))


def _find_header(
    rows: Sample, options: ReadOptions, commented: bool
) -> tuple[int | None, MatrixShape | None]:
    """Which row is the header, if any, and the shape of the matrix if it heads one."""
    if options.header is False or not rows:
        return None, None
    for at, row in enumerate(rows[:TITLE_ROWS]):
        titled = all(len(above) < len(row) for above in rows[:at])
        if titled and not signs.wants_edges(options) and (matrix := shape_under(row, rows[at + 1 :])):
            return at, matrix
        known = options.format != "matrix" and signs.holds_known_names(row, options)
        if known and ((not at and signs.is_surely_a_header(row, options)) or signs.stands_apart(row, rows)):
            return at, None
    at = first_split_row(rows)
    if options.format == "matrix":
        if options.header or signs.is_row_of_labels(rows[at]):
            return at, asked_shape(rows[at], rows[at + 1 :])
        return None, None
    if options.header or (signs.names_asked_for(options) and not commented):
        return at, None
    is_header = not commented and signs.resembles_a_header(rows[at], rows[at + 1 :])
    return (at if is_header else None), None


def first_split_row(rows: Sample) -> int:
    """Where a header of unknown names would stand: below any title in a single cell."""
    return next((at for at, row in enumerate(rows[:TITLE_ROWS]) if len(row) > 1), 0)


def _commented_header(head: Head, options: ReadOptions) -> list[str] | None:
    if not head.rows or options.header is False:
        return None
    fitting = (row for row in commented_rows(head) if len(row) == len(head.rows[0].cells))
    return next((row for row in fitting if signs.holds_known_names(row, options)), None)


def starts_with_counts(head: Head) -> bool:
    """Many programs start with the numbers of vertices and of edges. That line can pass for an edge."""
    if len(head.rows) < 3 or not (cells := count_cells(head.rows[0])):
        return False
    rest, vertices, edges = head.rows[1:], int(cells[0]), int(cells[-1])
    ids = {text for row in rest for text in row.cells[:2]}
    in_range = not _are_numbered(rest) or max(map(int, ids)) <= vertices
    fits = len(ids) == vertices or (len(ids) < vertices and in_range)
    fits = fits or (len(cells) > 1 and len(ids) < vertices <= 2 * len(ids) and ids.isdisjoint(cells))
    if len(cells) == 1:
        is_count = fits or _has_rows(head.text, rest[0].start, edges)
    else:
        is_count = fits and cells[-2] == cells[0] and _has_rows(head.text, rest[0].start, edges)
    return is_count and all(len(row.cells) > 1 for row in rest)


def may_start_with_an_edge(head: Head) -> bool:
    """Whether a first line of counts is just like the rows below it."""
    return _are_numbered(head.rows[1:]) and len(head.rows[0].cells) == len(head.rows[1].cells)


def _are_numbered(rows: list[Record]) -> bool:
    return all(re.fullmatch("[0-9]{1,30}", text) for row in rows for text in row.cells[:2])


def _has_rows(text: bytes, start: int, edges: int) -> bool:
    """Whether so many edges follow, each listed once or once each way."""
    lines = text.count(b"\n", start) or text.count(b"\r", start)
    if not edges - 1 <= lines <= 4 * edges + 20:
        return False
    rows = pc.count_substring_regex(as_one_string(text, start - 1), r"[\r\n][ \t]*[^\s#%,;]")[0].as_py()
    return rows in (edges, 2 * edges)


def _with_headings(head: Head, schema: Schema) -> Schema:
    header, rows = head.header, head.rows
    if header is None:
        usual = statistics.mode(row.fields for row in rows) if rows else 0
        width = max([2, *(len(row.cells) for row in rows if row.fields == usual)])
        return replace(schema, layout="edges", headings=("",) * width)
    if row_labels := has_row_names(head):
        header = ["", *header]
    # Numbers beyond the header are an unnamed column, unless they may be the decimals of a named weight.
    width = len(header)
    has_more = rows and all(len(row.cells) > width and is_number(row.cells[width]) for row in rows)
    if has_more and width > 1 and not any(map(is_weight_name, header)):
        width = min(len(row.cells) for row in rows)
    return replace(schema, layout="edges", headings=tuple(column_names(header, width)), row_labels=row_labels)
