"""What the first rows of delimited text say about it: a title, a header, a matrix."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.options import ReadOptions
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.delimiter import TITLE_ROWS, delimiter_name, first_rows, guess_mark, separator_hint
from raymotif.io.tables.header_signs import (
    holds_known_names,
    is_row_of_labels,
    is_surely_a_header,
    names_asked_for,
    resembles_a_header,
    stands_apart,
    wants_edges,
)
from raymotif.io.tables.matrix_shape import MatrixShape, asked_shape, shape_under, shape_without_header
from raymotif.io.tables.survey import extra_header_rows, note_extra_header_rows
from raymotif.io.tables.text_rows import Record, after_lines, records

_RULE = re.compile(rb"[+:|,;\s]*+---[-+:|,;\s]{2,}")


@dataclass(frozen=True, repr=False)
class Layout:
    mark: str
    comments: list[str]  # those above the first row
    header: list[str] | None
    rows: list[Record]  # the first rows below the header
    matrix: MatrixShape | None = None


def find_layout(text: bytes, account: Account, mark: str | None = None) -> Layout:
    options = account.options
    hinted, start = separator_hint(text, after_lines(text, options.skip_rows))
    mark = options.delimiter or mark or hinted or guess_mark(text, start, options)
    account.read_as["delimiter"] = delimiter_name(mark)
    rows = list(first_rows(text, mark, start))
    above = text[start : rows[0].start if rows else start]
    comments = [line.decode() for line in re.findall(rb"(?<![^\r\n])[#%][^\r\n]*", above)]

    if options.header is not False and len(rows) > 1 and _RULE.fullmatch(text, rows[1].start, rows[1].end):
        del rows[1]  # SQL shells and Markdown underline the header
        options = replace(options, header=True)
    header = _commented_header(comments, rows, mark, options)
    cells = [row.cells for row in rows]
    at, matrix = _find_header(cells, options, header is not None)
    if at is None:
        account.read_as["header"] = "in a comment" if header else "none"
        if options.format == "matrix":
            return Layout(mark, comments, None, rows, asked_shape(None, cells))
        if header is None and not wants_edges(options):
            matrix = shape_without_header(cells)
        return Layout(mark, comments, header, rows, matrix)
    if at:
        _skip_title(text, rows[:at], rows[at], account)
    account.read_as["header"] = f"line {line_at(text, rows[at].start)}"
    extra = 0 if matrix else extra_header_rows(cells[at], cells[at + 1 :])
    note_extra_header_rows(extra, account)
    return Layout(mark, comments, cells[at], rows[at + 1 + extra :], matrix)


def _find_header(
    rows: list[list[str]], options: ReadOptions, commented: bool
) -> tuple[int | None, MatrixShape | None]:
    """Which row is the header, if any, and the shape of the matrix if it heads one."""
    if options.header is False or not rows:
        return None, None
    for at, row in enumerate(rows[:TITLE_ROWS]):
        titled = all(len(above) < len(row) for above in rows[:at])
        if titled and not wants_edges(options) and (matrix := shape_under(row, rows[at + 1 :])):
            return at, matrix
        known = options.format != "matrix" and holds_known_names(row, options)
        if known and ((not at and is_surely_a_header(row, options)) or stands_apart(row, rows)):
            return at, None
    at = next((at for at, row in enumerate(rows[:TITLE_ROWS]) if len(row) > 1), 0)
    if options.format == "matrix":
        if options.header or is_row_of_labels(rows[at]):
            return at, asked_shape(rows[at], rows[at + 1 :])
        return None, None
    if options.header or (names_asked_for(options) and not commented):
        return at, None
    if commented:
        return None, None
    if resembles_a_header(rows[at], rows[at + 1 :]):
        return at, None
    _check_no_row_unmakes_a_header(rows[at], rows[at + 1 :], options)
    return None, None


def _check_no_row_unmakes_a_header(top: list[str], below: list[list[str]], options: ReadOptions) -> None:
    """Without a header the ends may be other columns, so that must not hang on one row."""
    known, names = holds_known_names(top, options), set(top) - {""}

    def is_header(rows: list[list[str]]) -> bool:
        if len(rows) < 2 or not names.isdisjoint(chain.from_iterable(rows)):
            return False
        return (known and stands_apart(top, rows)) or resembles_a_header(top, rows)

    rows = list(map(list, dict.fromkeys(tuple(row) for row in below if row != top)))
    half = len(rows) // 2
    if half > 2 and not (is_header(rows[:half]) or is_header(rows[half:])):  # one row spoils only one half
        return
    for k, row in enumerate(rows):
        if is_header(rows[:k] + rows[k + 1 :]):
            raise InputError(
                f"The first row ({shown(', '.join(top))}) would be a header but for the row "
                f"{shown(', '.join(row))}. If it is one, give --header; if not, --no-header."
            )


def _skip_title(text: bytes, title: list[Record], header: Record, account: Account) -> None:
    line = line_at(text, header.start)
    full = [row for row in title if len(row.cells) == len(header.cells) and all(row.cells)]
    unlabelled = [row for row in full if not any(cell.endswith(":") for cell in row.cells)]
    for row in unlabelled:
        if len(unlabelled) > 1 or not any(" " in cell for cell in row.cells):
            raise InputError(
                f"Line {line} looks like a header, but line {line_at(text, row.start)} above it looks like "
                f"an edge. Give --skip-rows {line - 1} if it is a title, or --no-header if both are edges."
            )
    opening = shown(text[title[0].start : title[0].end].decode())
    notice = f"Skipped {counted(len(title), 'row')} above the header as a title, starting {opening}."
    account.drop("title_rows", len(title), notice)


def _commented_header(
    comments: list[str], rows: list[Record], mark: str, options: ReadOptions
) -> list[str] | None:
    """NumPy and SNAP put the column names in the last comment."""
    if not comments or not rows or options.header is False:
        return None
    with suppress(InputError):
        for sign in (mark, " "):
            for row in records(comments[-1].lstrip("#% ").encode(), sign):
                if len(row.cells) == len(rows[0].cells) and holds_known_names(row.cells, options):
                    return row.cells
    return None
