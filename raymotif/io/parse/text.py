"""A table in delimited text, such as a CSV file, a worksheet, or an edge list of SNAP or KONECT."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.notes import Notes, counted, shown
from raymotif.io.parse.rows import check_headings, skip_extra_header
from raymotif.io.schema import Schema
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.headings import column_names
from raymotif.io.tables.table import Table, cell
from raymotif.io.tables.text import (
    Record,
    after_lines,
    delimiter_name,
    first_rows,
    line_of_row,
    read_text_columns,
    records,
    separator_hint,
)

_UNDERLINE = re.compile(rb"[+:|,;\s]*+---[-+:|,;\s]{2,}")
_ROW_COUNT = re.compile(
    rb"[\r\n](\([0-9]+ (?:rows?|row\(s\)|Zeilen?|lignes?|filas?)(?: affected)?\))[\s,;]*\Z"
)
_KONECT_BANNER = re.compile(r"%\s*(sym|asym|bip)\s+(\w+)\W*$")
_KONECT_WEIGHTS = re.compile(r"(multi)?(positive|posweighted|signed|weighted)")
_ROWS_PER_CHUNK = 2**16


@dataclass(frozen=True, repr=False)
class Head:
    """The first rows of a text, each in the part that the schema gives it."""

    text: bytes
    schema: Schema
    mark: str
    comments: list[str]  # those above the first row
    rows: list[Record]  # below the header
    header: list[str] | None = None
    header_row: Record | None = None  # unless the header is in a comment
    title: Sequence[Record] = ()
    counts: Record | None = None

    @property
    def start(self) -> int:
        return self.rows[0].start if self.rows else len(self.text)

    @property
    def sample(self) -> list[list[str]]:
        return [row.cells for row in self.rows]

    @property
    def banner(self) -> tuple[str, ...]:
        """KONECT's words for the kind of graph, and for the kind of weights."""
        found = _KONECT_BANNER.match(self.comments[0]) if self.comments else None
        return found.groups() if found else ("", "")

    @property
    def is_headless(self) -> bool:
        """Whether it is a list of edges without a header."""
        return self.header is None and self.schema.layout != "matrix"

    def shown(self, row: Record) -> str:
        return shown(self.text[row.start : row.end].decode())

    def place(self, row: int) -> str:
        return line_of_row(self.text, self.mark, self.start, row)


def read_head(text: bytes, schema: Schema, notes: Notes) -> Head:
    head = top_rows(without_row_count(text, schema, notes), schema)
    if schema.format != "networkx":
        layout = "adjacency matrix" if schema.layout == "matrix" else "edge list"
        notes.read_as["format"] = f"xlsx, {layout}" if schema.format == "xlsx" else layout
    if schema.format != "xlsx":
        notes.read_as["delimiter"] = delimiter_name(head.mark)
    notes.read_as["header"] = "in a comment" if schema.header == "comment" else "none"
    head = _below_header(head, notes) if schema.header == "row" else head
    head = _below_counts(head, notes) if schema.count_line else head
    if schema.layout == "matrix":
        return head
    if not head.rows and len(head.header or ()) < 2:
        raise InputError("It is empty: it has no rows of edges. Check that it is the right file.")
    if schema.header == "none":
        return head
    width = len(schema.headings)
    if schema.header == "comment":
        fitting = (row for row in commented_rows(head) if column_names(row, width) == list(schema.headings))
        head = replace(head, header=next(fitting, []))
    if schema.row_labels:
        if head.rows and not has_row_names(head):
            raise InputError("Its rows do not each start with a number in quotes, as the schema says.")
        head = replace(head, header=["", *(head.header or ())])
    check_headings(column_names(head.header or (), width), schema)
    return head


def top_rows(text: bytes, schema: Schema) -> Head:
    """The first rows, before any is taken for a title or a header."""
    assert schema.delimiter is not None
    start = separator_hint(text, after_lines(text, schema.skip_rows))[1]
    rows = list(first_rows(text, schema.delimiter, start))
    above = text[start : rows[0].start if rows else start]
    comments = [line.decode() for line in re.findall(rb"(?<![^\r\n])[#%][^\r\n]*", above)]
    head = Head(text, schema, schema.delimiter, comments, rows)
    return replace(head, rows=[rows[0], *rows[2:]]) if schema.underlined and is_underlined(head) else head


def is_underlined(head: Head) -> bool:
    """Whether dashes follow the first row, as SQL shells and Markdown put them under a header."""
    return len(head.rows) > 1 and bool(_UNDERLINE.fullmatch(head.text, head.rows[1].start, head.rows[1].end))


def row_count_line(text: bytes) -> re.Match[bytes] | None:
    """SQL shells end a table with a line such as (2 rows), which blanks would split into an edge."""
    return _ROW_COUNT.search(text, max(0, len(text) - 200))


def without_row_count(text: bytes, schema: Schema, notes: Notes) -> bytes:
    if not (found := row_count_line(text)):
        return text
    line = shown(found[1].decode())
    if "row count" not in schema.footers:
        raise InputError(f"Its last line, {line}, counts the rows, but the schema has no such footer.")
    notes.drop("footers", 1, f"Skipped the last line, {line}, which counts the rows.")
    return text[: found.start(1)]


def count_cells(row: Record) -> list[str]:
    """The cells of a row that holds up to three whole numbers and nothing else, or none."""
    cells = row.cells[0].split() if len(row.cells) == 1 else row.cells
    return cells if len(cells) <= 3 and all(re.fullmatch("[0-9]{1,12}", text) for text in cells) else []


def commented_rows(head: Head) -> Iterator[list[str]]:
    """The ways to split the last comment, in which NumPy and SNAP put the column names."""
    with suppress(InputError):
        for sign in (head.mark, " ") if head.comments else ():
            yield from (row.cells for row in records(head.comments[-1].lstrip("#% ").encode(), sign))


def has_row_names(head: Head) -> bool:
    """R's write.table starts each row with its quoted number, and leaves that column out of the header."""
    header, rows = head.header, head.rows
    numbered = all(re.match(rb'"\d+"', head.text[row.start : row.start + 20]) for row in rows)
    distinct = len({row.cells[0] for row in rows}) == len(rows) > 0
    return bool(header and numbered and distinct and all(len(row.cells) == len(header) + 1 for row in rows))


def text_table(head: Head, notes: Notes) -> Table:
    width, top = len(head.schema.headings), head.rows[:1]
    if head.header is None and (top[0].fields < 2 or (len(top[0].cells) < 2 and len(head.rows) > 1)):
        raise _misfit(head, top[0], 2)
    read: dict[int, pa.ChunkedArray] = {}

    def columns(wanted: Sequence[int]) -> list[pa.ChunkedArray]:
        if new := [k for k in wanted if k not in read]:
            quick = read_text_columns(head.text, head.start, head.mark, width, new)
            cells, comments = quick or _row_by_row(head, width, new)
            if not read:
                skipped = f"Skipped {counted(comments, 'comment')} among the edges."
                notes.drop("comments", comments, f"{skipped} Quote an id that starts with # or %.")
            read.update(zip(new, cells, strict=True))
        return [read[k] for k in wanted]

    promises_weights = bool(_KONECT_WEIGHTS.fullmatch(head.banner[1]))
    return Table(list(head.schema.headings), lambda: head.sample, columns, head.place, promises_weights)


def header_row(text: bytes, rows: list[Record], schema: Schema, notes: Notes) -> Record:
    if schema.title_rows >= len(rows):
        raise InputError("It ends before the header that the schema names.")
    notes.read_as["header"] = f"line {line_at(text, rows[schema.title_rows].start)}"
    return rows[schema.title_rows]


def _below_header(head: Head, notes: Notes) -> Head:
    header, at = header_row(head.text, head.rows, head.schema, notes), head.schema.title_rows
    title, rows = head.rows[:at], head.rows[at + 1 :]
    skipped = f"Skipped {counted(at, 'row')} above the header as a title"
    notes.drop("title_rows", at, f"{skipped}, starting {head.shown(head.rows[0])}.")
    if head.schema.layout != "matrix":
        rows = rows[skip_extra_header(header.cells, [row.cells for row in rows[:2]], head.schema, notes) :]
    return replace(head, title=title, header=header.cells, header_row=header, rows=rows)


def _below_counts(head: Head, notes: Notes) -> Head:
    if not head.rows or not (cells := count_cells(head.rows[0])):
        raise InputError("It does not start with the line of counts that the schema names.")
    line = line_at(head.text, head.start)
    notes.drop("count_lines", 1, f"Skipped line {line}, {shown(' '.join(cells))}, which holds only counts.")
    return replace(head, counts=head.rows[0], rows=head.rows[1:])


def _row_by_row(head: Head, width: int, used: Sequence[int]) -> tuple[list[pa.ChunkedArray], int]:
    least = 1 if head.header or head.schema.ragged else width
    most = len(head.text) if head.schema.ragged else width
    comments: list[int] = []
    chunks: list[list[pa.Array]] = [[] for _ in used]
    rows = records(head.text, head.mark, head.start, comments)
    while batch := list(islice(rows, _ROWS_PER_CHUNK)):
        for row in batch:
            if row.fields < least or len(row.cells) > most:
                raise _misfit(head, row, width)
        for parts, k in zip(chunks, used, strict=True):
            parts.append(pa.array([cell(row.cells, k) for row in batch], pa.string()))
    return [pa.chunked_array(parts, pa.string()) for parts in chunks], len(comments)


def _misfit(head: Head, row: Record, width: int) -> InputError:
    line, remedies = line_at(head.text, row.start), ["Correct the line"]
    if len(row.cells) > width:
        remedies.append("put quotes around a field that holds the delimiter")
    if head.header is None:
        if row.start == head.start:
            remedies.append(f"give --skip-rows {line} if it is a title")
        if len(row.cells) > 1:
            remedies.append("give --source-column and --target-column if the other fields do not matter")
        remedies.append("give --format adjlist if each row lists a vertex and its neighbours")
    return InputError(
        f"Line {line} ({head.shown(row)}) has "
        f"{counted(len(row.cells), 'field')} where {width} are expected. "
        f"{', '.join(remedies)}, or check --delimiter."
    )
