"""A table in delimited text: a matrix, or an edge list such as those of SNAP and KONECT."""

from __future__ import annotations

import re
import statistics
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.edges.damaged_ids import ERROR_VALUES
from raymotif.io.edges.names import is_weight_name
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weights import is_number
from raymotif.io.options import ReadOptions
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.tables.edge_rows import read_edge_rows
from raymotif.io.tables.header import Layout, find_layout
from raymotif.io.tables.header_signs import wants_edges
from raymotif.io.tables.headings import headings
from raymotif.io.tables.matrix import read_matrix
from raymotif.io.tables.matrix_shape import check_no_labels_both_ways, check_not_a_bare_matrix
from raymotif.io.tables.odd_rows import (
    check_comments_are_no_rows,
    check_not_bracketed,
    check_not_lgl,
    check_not_only_labels,
    note_doubts,
    without_counts,
    without_row_count,
)
from raymotif.io.tables.table import Table, cell
from raymotif.io.tables.text_columns import read_text_columns
from raymotif.io.tables.text_rows import Record, line_of_row, records

_KONECT_BANNER = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)\W*$")
_KONECT_WEIGHTS = re.compile(r"(multi)?(positive|posweighted|signed|weighted)")
_ROWS_PER_CHUNK = 2**16


def read_text_table(text: bytes, account: Account, mark: str | None = None) -> RawEdges:
    check_line_lengths(text)
    text = without_row_count(text, account)
    account.read_as["format"] = "edge list"
    layout = find_layout(text, account, mark)
    if not layout.matrix:
        layout = _with_row_names(text, without_counts(text, layout, account))
    start = layout.rows[0].start if layout.rows else len(text)
    place = partial(line_of_row, text, layout.mark, start)
    if layout.matrix:
        account.read_as["format"] = "adjacency matrix"
        return read_matrix(
            layout.matrix, lambda: (r.cells for r in records(text, layout.mark, start)), place, account
        )
    if not layout.rows and (layout.header is None or len(layout.header) < 2):
        raise InputError("It is empty: it has no rows of edges. Check that it is the right file.")
    sample = [row.cells for row in layout.rows]
    if not layout.header:
        check_not_bracketed(text, layout)
    if not (layout.header or wants_edges(account.options) or account.options.header is False):
        check_not_only_labels(layout)
    if not (layout.header or wants_edges(account.options)):
        check_not_a_bare_matrix(sample, layout.rows[0].fields)
    if not wants_edges(account.options):
        check_no_labels_both_ways([layout.header, *sample] if layout.header else sample)
    width = _width(text, layout)

    def columns(wanted: Sequence[int]) -> list[pa.ChunkedArray]:
        quick = read_text_columns(text, start, layout.mark, width, list(wanted))
        cells, comments = quick or _row_by_row(text, start, layout, width, wanted, account.options)
        notice = (
            f"Skipped {counted(comments, 'comment')} among the edges. Quote an id that starts with # or %."
        )
        if "comments" not in account.dropped:
            account.drop("comments", comments, notice)
        return cells

    names = headings(layout.header or [], width)
    table = Table(names, lambda: sample, columns, place, _banner_has_weights(layout), layout.mark == ";")
    raw = read_edge_rows(table, account)
    if {*account.options.missing}.isdisjoint(ERROR_VALUES):
        check_comments_are_no_rows(text, len(text) if "comments" in account.dropped else start)
    if "comments" in account.dropped and not (layout.header or wants_edges(account.options)):
        check_not_lgl(text, raw)
    note_doubts(raw, layout, account)
    return raw


def _banner_has_weights(layout: Layout) -> bool:
    banner = _KONECT_BANNER.match(layout.comments[0]) if layout.comments else None
    if banner and banner[1] == "bip":
        raise InputError(
            "Its banner says that it is bipartite, so one number names a different vertex in each column. "
            "Give each side ids of its own, and remove the banner."
        )
    return bool(banner and _KONECT_WEIGHTS.fullmatch(banner[2]))


def _with_row_names(text: bytes, layout: Layout) -> Layout:
    """R's write.table starts each row with its quoted number, and leaves that column out of the header."""
    header, rows = layout.header, layout.rows
    numbered = all(re.match(rb'"\d+"', text[row.start : row.start + 20]) for row in rows)
    distinct = len({row.cells[0] for row in rows}) == len(rows) > 0
    if header and numbered and distinct and all(len(row.cells) == len(header) + 1 for row in rows):
        return replace(layout, header=["", *header])
    return layout


def _width(text: bytes, layout: Layout) -> int:
    widths = [len(row.cells) for row in layout.rows]
    if layout.header is None:
        if layout.rows[0].fields < 2 or (len(layout.rows[0].cells) < 2 and len(layout.rows) > 1):
            raise _misfit(text, layout.rows[0], 2, layout)
        usual = statistics.mode(row.fields for row in layout.rows)
        return max(2, *(len(row.cells) for row in layout.rows if row.fields == usual))
    # Numbers beyond the header are an unnamed column, unless they may be the decimals of a named weight.
    named = len(layout.header)
    unnamed = widths and all(len(row.cells) > named and is_number(row.cells[named]) for row in layout.rows)
    return min(widths) if unnamed and named > 1 and not any(map(is_weight_name, layout.header)) else named


def _row_by_row(
    text: bytes, start: int, layout: Layout, width: int, used: Sequence[int], options: ReadOptions
) -> tuple[list[pa.ChunkedArray], int]:
    chosen = options.source_column is not None and options.target_column is not None
    least = 1 if layout.header or chosen else width
    most = len(text) if chosen and not layout.header else width
    comments: list[int] = []
    chunks: list[list[pa.Array]] = [[] for _ in used]
    rows = records(text, layout.mark, start, comments)
    while batch := list(islice(rows, _ROWS_PER_CHUNK)):
        for row in batch:
            if row.fields < least or len(row.cells) > most:
                raise _misfit(text, row, width, layout)
        for parts, k in zip(chunks, used, strict=True):
            parts.append(pa.array([cell(row.cells, k) for row in batch], pa.string()))
    return [pa.chunked_array(parts, pa.string()) for parts in chunks], len(comments)


def _misfit(text: bytes, row: Record, width: int, layout: Layout) -> InputError:
    line, remedies = line_at(text, row.start), ["Correct the line"]
    if len(row.cells) > width:
        remedies.append("put quotes around a field that holds the delimiter")
    if layout.header is None and row.start == layout.rows[0].start:
        remedies.append(f"give --skip-rows {line} if it is a title")
    if layout.header is None and len(row.cells) > 1:
        remedies.append("give --source-column and --target-column if the other fields do not matter")
    if layout.header is None:
        remedies.append("give --format adjlist if each row lists a vertex and its neighbours")
    return InputError(
        f"Line {line} ({shown(text[row.start : row.end].decode())}) has "
        f"{counted(len(row.cells), 'field')} where {width} are expected. "
        f"{', '.join(remedies)}, or check --delimiter."
    )
