"""Splitting delimited text into rows. This defines the syntax; `text_columns` is a quicker way."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from raymotif.errors import InputError
from raymotif.io.options import DELIMITERS
from raymotif.io.storage.decoding import PADDING, line_at

SAMPLE_ROWS = 200
TITLE_ROWS = 12
_SAMPLE_BYTES = 2**17
_LINE = re.compile(rb"[^\r\n]+")
_BLANKS = re.compile(r"[ \t]+")


class Record(NamedTuple):
    start: int
    end: int
    cells: list[str]  # without the empty ones at the end
    fields: int  # with them


def records(text: bytes, mark: str, start: int = 0, comments: list[int] | None = None) -> Iterator[Record]:
    """The rows that hold something. The mark " " is any run of blanks. `comments` collects offsets."""
    field = _field_pattern(mark)
    while line := _LINE.search(text, start):
        content, start = line[0].decode(), line.end()
        if content[0] in "#%":
            if comments is not None:
                comments.append(line.start())
            continue
        if '"' in content:
            cells, start = _quoted_cells(text, line.start(), field)
        else:
            parts = _BLANKS.split(content.strip(" \t")) if mark == " " else content.split(mark)
            cells = [part.strip(PADDING) for part in parts]
        fields = len(cells)
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Record(line.start(), start, cells, fields)


def line_of_row(text: bytes, mark: str, start: int, row: int) -> str:
    """Where a row of `records` stands, for a message. Rows count from 0."""
    return f"line {line_at(text, next(islice(records(text, mark, start), row, None)).start)}"


def after_lines(text: bytes, count: int) -> int:
    """The offset that follows the first `count` lines."""
    for number, ending in enumerate(re.finditer(rb"\r{0,2}\n|\r", text) if count else (), 1):
        if number == count:
            return ending.end()
    return len(text) if count else 0


def _field_pattern(mark: str) -> re.Pattern[bytes]:
    stop = r" \t" if mark == " " else re.escape(mark)
    pad = " *+" if mark == "\t" else r"[ \t]*+"
    ending = rf"(?:{pad}(?![^\r\n])|([ \t]))" if mark == " " else rf"{pad}(?:(?![^\r\n])|({stop}))"
    return re.compile(rf'{pad}(?:"((?:[^"]++|"")*+)"|(?!")([^{stop}\r\n]*+)){ending}'.encode())


def _quoted_cells(text: bytes, start: int, field: re.Pattern[bytes]) -> tuple[list[str], int]:
    cells = []
    while found := field.match(text, start):
        quoted, bare, more = found.groups()
        cells.append(bare.decode().strip(PADDING) if quoted is None else quoted.decode().replace('""', '"'))
        start = found.end()
        if not more:
            return cells, start
    raise InputError(
        f"Line {line_at(text, start)} opens a quote that does not close at the end of its field. "
        'Put the whole field in quotes and double each " inside it, or give --delimiter.'
    )


def first_rows(text: bytes, mark: str, start: int) -> Iterator[Record]:
    origin = None
    for count, row in enumerate(islice(records(text, mark, start), SAMPLE_ROWS)):
        origin = row.start if origin is None else origin
        yield row
        if count > TITLE_ROWS and row.end - origin > _SAMPLE_BYTES:
            return


def separator_hint(text: bytes, start: int = 0) -> tuple[str | None, int]:
    """The delimiter that Excel's line `sep=;` names, and the offset after that line."""
    hint = re.match(rb'"?sep=([ -~\t])"?[,;\t]*(?![^\r\n])', text[start : start + 80])
    return (hint[1].decode(), start + hint.end()) if hint else (None, start)


def delimiter_name(mark: str) -> str:
    return {sign: name for name, sign in DELIMITERS.items()}.get(mark, mark)
