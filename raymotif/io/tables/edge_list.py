"""Edge lists in delimited text, those of SNAP and KONECT among them."""

from __future__ import annotations

import re
import statistics
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.edges.id_numbers import number_ends
from raymotif.io.edges.names import is_weight_name, plain
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weights import is_number, parse_weights
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.tables.column_roles import Columns, choose_columns
from raymotif.io.tables.header import Layout, find_layout
from raymotif.io.tables.matrix import check_not_a_bare_matrix, read_matrix
from raymotif.io.tables.text_columns import read_text_columns
from raymotif.io.tables.text_rows import Record, line_of_row, records

_KONECT_BANNER = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)\W*$")
_KONECT_WEIGHTS = re.compile(r"(multi)?(positive|posweighted|signed|weighted)")
_ROWS_PER_CHUNK = 2**16


def read_text_table(text: bytes, account: Account, mark: str | None = None) -> RawEdges:
    check_line_lengths(text)
    layout = find_layout(text, account, mark)
    if layout.is_matrix:
        return read_matrix(text, layout, account)
    account.read_as["format"] = "edge list"
    if not layout.rows and (layout.header is None or len(layout.header) < 2):
        raise InputError("It is empty: it has no rows of edges. Check that it is the right file.")
    check_not_a_bare_matrix(layout, account)
    layout = _with_row_names(text, layout)
    width = _width(text, layout)
    columns = choose_columns(layout.header, width, account, _banner_has_weights(layout))
    start = layout.rows[0].start if layout.rows else len(text)
    place = partial(line_of_row, text, layout.mark, start)

    cells, comments = read_text_columns(text, start, layout.mark, width, columns.used) or _row_by_row(
        text, start, layout, width, columns, account
    )
    notice = f"Skipped {counted(comments, 'comment')} among the edges. Quote an id that starts with # or %."
    account.drop("comments", comments, notice)
    ids, first, second = number_ends(cells[0], cells[1], place)
    raw = RawEdges(ids, first, second, None, place)
    if layout.header:
        raw, cells = _without_repeated_headers(raw, cells, layout.header, columns, account)
    _note_doubts(raw, layout, columns, account)
    if columns.weight is None:
        return raw
    return replace(raw, weights=parse_weights(cells[2], raw.place, account, layout.mark == ";"))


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
    text: bytes, start: int, layout: Layout, width: int, columns: Columns, account: Account
) -> tuple[list[pa.ChunkedArray], int]:
    options, used = account.options, columns.used
    chosen = options.source_column is not None and options.target_column is not None
    least = max(columns.source, columns.target) + 1 if layout.header or chosen else width
    most = len(text) if chosen and not layout.header else width
    comments: list[int] = []
    chunks: list[list[pa.Array]] = [[] for _ in used]
    rows = records(text, layout.mark, start, comments)
    while batch := list(islice(rows, _ROWS_PER_CHUNK)):
        for row in batch:
            if row.fields < least or len(row.cells) > most:
                raise _misfit(text, row, width, layout)
        for parts, k in zip(chunks, used, strict=True):
            parts.append(pa.array([row.cells[k] if k < len(row.cells) else "" for row in batch], pa.string()))
    return [pa.chunked_array(parts, pa.string()) for parts in chunks], len(comments)


def _misfit(text: bytes, row: Record, width: int, layout: Layout) -> InputError:
    line, remedies = line_at(text, row.start), ["Correct the line"]
    if len(row.cells) > width:
        remedies.append("put quotes around a field that holds the delimiter")
    if layout.header is None and row.start == layout.rows[0].start:
        remedies.append(f"give --skip-rows {line} if it is a title")
    if layout.header is None and len(row.cells) > 1:
        remedies.append("give --source-column and --target-column if the other fields do not matter")
    return InputError(
        f"Line {line} ({shown(text[row.start : row.end].decode())}) has "
        f"{counted(len(row.cells), 'field')} where {width} are expected. "
        f"{', '.join(remedies)}, or check --delimiter."
    )


def _without_repeated_headers(
    raw: RawEdges, cells: list[pa.ChunkedArray], header: list[str], columns: Columns, account: Account
) -> tuple[RawEdges, list[pa.ChunkedArray]]:
    """Files joined end to end repeat their header. Names that are ids in other rows too are left alone."""
    names = [header[k] if k < len(header) else "" for k in columns.used]
    numbers = [pc.index(raw.ids, name).as_py() for name in names[:2]]
    if min(numbers) < 0:
        return raw, cells
    repeats = np.all([pc.equal(part, name).to_numpy() for part, name in zip(cells, names, strict=True)], 0)
    kept = np.flatnonzero(~repeats)
    if np.isin(raw.first[kept], numbers).any() or np.isin(raw.second[kept], numbers).any():
        return raw, cells
    count = len(repeats) - len(kept)
    account.drop("repeated_headers", count, f"Skipped {counted(count, 'repeat')} of the header.")
    cells = [part.take(kept) for part in cells]

    def place(entry: int) -> str:
        return raw.place(int(kept[entry]))

    return RawEdges(*number_ends(cells[0], cells[1], place), None, place), cells


def _note_doubts(raw: RawEdges, layout: Layout, columns: Columns, account: Account) -> None:
    if pc.any(pc.match_substring(raw.ids, "\n")).as_py():
        account.notices.append("An id holds a line break. If none should, look for a stray quote.")
    _note_totals(raw, account)
    if layout.header or account.options.header is False or len(layout.rows) < 2:
        return
    top, ends = layout.rows[0].cells, (raw.first[0], raw.second[0])
    over_numbers = any(
        not is_number(cell) and all(is_number("".join(row.cells[k : k + 1])) for row in layout.rows[1:])
        for k, cell in enumerate(top)
    )
    is_words = not any(is_number(top[k]) for k in columns.used)
    if over_numbers or (
        is_words and not any(np.isin(part[1:], ends).any() for part in (raw.first, raw.second))
    ):
        account.notices.append(
            f"The first row ({shown(', '.join(top))}) was read as an edge, but looks like a header. "
            "If it is one, give --header; if not, --no-header."
        )


def _note_totals(raw: RawEdges, account: Account) -> None:
    """A row of totals that has every cell filled passes for an edge."""
    label = raw.ids[raw.first[-1]].as_py() if len(raw.first) else ""
    if plain(label) in ("total", "totals", "grandtotal", "sum"):
        account.notices.append(
            f"The last row, {shown(label)}, was read as an edge. If it is a sum, remove it."
        )
