"""What the first rows of delimited text say about it: a title, a header, a matrix."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.edges.names import holds_known_names, names_asked_for
from raymotif.io.edges.weights import is_number
from raymotif.io.options import DELIMITERS, ReadOptions
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.delimiter import TITLE_ROWS, first_rows, guess_mark, separator_hint
from raymotif.io.tables.text_rows import Record, after_lines, records


@dataclass(frozen=True, repr=False)
class Layout:
    mark: str
    comments: list[str]  # those above the first row
    header: list[str] | None
    rows: list[Record]  # the first rows below the header
    is_matrix: bool = False


def find_layout(text: bytes, account: Account, mark: str | None = None) -> Layout:
    options = account.options
    hinted, start = separator_hint(text, after_lines(text, options.skip_rows))
    mark = options.delimiter or mark or hinted or guess_mark(text, start, options)
    account.read_as["delimiter"] = {sign: name for name, sign in DELIMITERS.items()}.get(mark, mark)
    rows = list(first_rows(text, mark, start))
    above = text[start : rows[0].start if rows else start]
    comments = [line.decode() for line in re.findall(rb"(?<![^\r\n])[#%][^\r\n]*", above)]

    header = _commented_header(comments, rows, mark, options)
    at, is_matrix = _find_header(rows, options, header is not None)
    if at:
        _skip_title(text, rows[:at], rows[at], account)
    if at is None and options.format == "matrix":
        return Layout(mark, comments, None, rows, True)
    if at is None:
        account.read_as["header"] = "in a comment" if header else "none"
        return Layout(mark, comments, header, rows)
    account.read_as["header"] = f"line {line_at(text, rows[at].start)}"
    return Layout(mark, comments, rows[at].cells, rows[at + 1 :], is_matrix)


def _find_header(rows: list[Record], options: ReadOptions, commented: bool) -> tuple[int | None, bool]:
    """Which row is the header, if any, and whether it heads a matrix."""
    if options.header is False or not rows:
        return None, False
    wants_edges = options.format == "edges" or options.source_column or options.target_column
    for at, row in enumerate(rows[:TITLE_ROWS]):
        titled = all(len(above.cells) < len(row.cells) for above in rows[:at])
        if not wants_edges and titled and _heads_matrix(row.cells, rows[at + 1 :]):
            return at, True
        if options.format != "matrix" and holds_known_names(row.cells, options):
            elsewhere = {cell for other in rows if other.cells != row.cells for cell in other.cells}
            if not at or elsewhere.isdisjoint(filter(None, row.cells[:2])):
                return at, False
    if options.format == "matrix":
        return (0 if options.header or not all(map(is_number, rows[0].cells)) else None), True
    if options.header or (names_asked_for(options) and not commented):
        return next((at for at, row in enumerate(rows[:TITLE_ROWS]) if len(row.cells) > 1), 0), False
    return None, False


def _heads_matrix(cells: list[str], below: list[Record]) -> bool:
    """Whether the rows below are labelled with the names in this one."""
    names = [row.cells[0] for row in below]
    if len(names) < 2 or len(set(names)) < len(names):
        return False
    cornerless = all(len(row.cells) == len(cells) + 1 for row in below)
    labels = cells if cornerless else cells[1:]
    # Under an empty corner a partial match is enough, so that the row that does not fit gets named.
    matches = len({name.casefold() for name in names} & {label.casefold() for label in labels})
    fits = set(names) <= set(labels) or (not cells[0] and 2 * matches > len(names))
    if not fits or len(names) < min(len(labels) - 1, TITLE_ROWS):
        return False
    if not cornerless and is_number(cells[0]) and all(map(is_number, labels)):
        return False
    values = [
        cell
        for row in below[:TITLE_ROWS]
        for label, cell in zip(labels, row.cells[1:], strict=False)
        if cell and label != row.cells[0]
    ]
    return not cells[0] or 2 * sum(map(is_number, values)) > len(values)


def _skip_title(text: bytes, title: list[Record], header: Record, account: Account) -> None:
    line = line_at(text, header.start)
    for row in title:
        is_prose = any(" " in cell or cell.endswith(":") for cell in row.cells)
        if len(row.cells) == len(header.cells) and all(row.cells) and not is_prose:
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
