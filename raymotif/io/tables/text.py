"""The syntax of delimited text. `records` defines it, and `read_text_columns` is Arrow's quicker way."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from raymotif.errors import InputError
from raymotif.io.schema import DELIMITERS
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import PADDING, as_one_string, line_at
from raymotif.io.tables.cells import text_buffers

SAMPLE_ROWS = 200
TITLE_ROWS = 12
_SAMPLE_BYTES = 2**17
_LINE = re.compile(rb"[^\r\n]+")
_BLANKS = re.compile(r"[ \t]+")
_MOST_COLUMNS = 1000  # Arrow sets aside memory for each
_CACHED_BYTES = 2**18
_QUICK_BLOCK_BYTES = 2**20
_COMMENT = r"([\r\n])[#%][^\r\n]*"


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


def read_text_columns(
    text: bytes, start: int, mark: str, width: int, wanted: list[int]
) -> tuple[list[pa.ChunkedArray], int] | None:
    """The wanted columns and the number of comments, or None for text that needs `records`.

    `start` is the offset of the first row. No row may hold anything beyond `width` cells.
    """
    body, comments = as_one_string(text, start), 0
    pads = {pad.encode()[0] for pad in PADDING if pad not in (" \t" if mark == " " else mark)}
    present = _bytes_among({*b'"#%\t', *pads}, text, start)
    quoted = ord('"') in present
    if quoted:
        if not pc.match_substring_regex(body, _tidy_pattern(mark))[0].as_py():
            return None
    else:
        if not present.isdisjoint(b"#%"):
            comments = pc.count_substring_regex(body, _COMMENT)[0].as_py()
            body = pc.replace_substring_regex(body, _COMMENT, r"\1") if comments else body
        if mark == " " and ord("\t") in present:
            body = pc.replace_substring(body, "\t", " ")
    table = _parse(body, mark, quoted)
    if mark == " " and (table is None or any(map(_has_blanks, table.columns))):
        table = None if quoted else _parse(_single_spaced(body), mark, quoted)
    if table is None or table.num_columns <= max(wanted):
        return None
    columns = table.columns
    if not quoted and present & pads:
        columns = [pc.utf8_trim(column, PADDING) for column in columns]
    if any(pc.max(pc.binary_length(column)).as_py() for column in columns[width:]):
        return None
    if _has_blanks(columns[wanted[0]]):
        filled = pa.repeat(False, table.num_rows)
        for column in columns:
            filled = pc.or_(filled, pc.not_equal(column, ""))
        return [columns[k].filter(filled) for k in wanted], comments
    return [columns[k] for k in wanted], comments


def _parse(body: pa.Array, mark: str, quoted: bool) -> pa.Table | None:
    data = body[0].as_buffer()
    first_line = re.match(rb"[^\r\n]*", data[: min(data.size, limits.LINE_BYTES)].to_pybytes())
    most = first_line[0].count(mark.encode()) + 1 if first_line else 1
    if most > _MOST_COLUMNS:
        return None
    for block in (_QUICK_BLOCK_BYTES, limits.LINE_BYTES):  # a block must hold a whole line
        with suppress(pa.ArrowInvalid):
            table = csv.read_csv(
                pa.BufferReader(data),
                csv.ReadOptions(autogenerate_column_names=True, block_size=block),
                csv.ParseOptions(
                    delimiter=mark, quote_char='"' if quoted else False, newlines_in_values=quoted
                ),
                csv.ConvertOptions(
                    check_utf8=False, column_types={f"f{k}": pa.string() for k in range(most)}
                ),
            )
            return table if table.num_columns <= most else None
    return None


def _tidy_pattern(mark: str) -> str:
    """Quotes close where fields end, and there is no padding or comment. Arrow would let each pass."""
    stop = rf"\x{ord(mark):02x}" + (r"\t" if mark == " " else "")
    edge = rf'[^"\r\n{stop} \t\x{{a0}}\x{{feff}}]'
    rest = rf"(?:[^\r\n{stop}]*{edge})?"
    first, later = (rf'(?:"(?:[^"]|"")*"|{opening}{rest})?' for opening in (edge[:-1] + "#%]", edge))
    row = rf"{first}(?:\x{ord(mark):02x}{later})*"
    return rf"\A{row}(?:[\r\n]{row})*\z"


def _single_spaced(body: pa.Array) -> pa.Array:
    lines = pc.split_pattern(pc.replace_substring(body, "\r", "\n"), "\n").flatten()
    lines = pc.ascii_trim(lines, " ")
    while pc.any(pc.match_substring(lines, "  ")).as_py():
        lines = pc.replace_substring(lines, "  ", " ")
    whole = pa.LargeListArray.from_arrays([0, len(lines)], lines)
    return pc.binary_join(whole, pa.scalar("\n", pa.large_string()))


def _has_blanks(column: pa.ChunkedArray) -> bool:
    return any((np.diff(text_buffers(chunk)[1]) == 0).any() for chunk in column.chunks if len(chunk))


def _bytes_among(wanted: set[int], text: bytes, start: int) -> set[int]:
    """Those that the text holds. A block is searched for all of them while it is in the cache."""
    found: set[int] = set()
    for block in range(start, len(text), _CACHED_BYTES):
        found |= {byte for byte in wanted - found if text.find(byte, block, block + _CACHED_BYTES) >= 0}
    return found
