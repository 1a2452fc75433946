"""A vertex list: one id a line, or a table with a row for each vertex."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.raw import VertexColumns
from raymotif.io.notes import Notes, counted, shown
from raymotif.io.parse.rows import skip_extra_header
from raymotif.io.parse.text import header_row, without_row_count
from raymotif.io.schema import Schema
from raymotif.io.storage.locations import Location
from raymotif.io.tables.cells import as_text, decoded, is_text
from raymotif.io.tables.escaping import is_escaped_vertex_table, unescape_ids
from raymotif.io.tables.headings import column_names, is_footer, is_total_heading
from raymotif.io.tables.table import TypedTable, cell
from raymotif.io.tables.text import Record, delimiter_name, records, separator_hint

_WHOLE_LINE = "\0"  # a delimiter that no text holds
FOOTER_ROWS = 3  # a sum, and perhaps a mean and a note below it
_PHRASE = "[ \xa0:=]"
_COUNT = "[0-9]+[ \xa0]"
_NAMESAKE = r"[^\d:=]+ \(?[0-9]{1,2}\)?"  # as in Ann Lee 2
_UNSEEN_HEADING = 1  # the first row may be a heading that was not known


class ListRows(NamedTuple):
    text: bytes
    schema: Schema
    rows: list[Record]
    has_comments: bool
    names: list[str]  # empty where there is no header
    fields: int = 1  # of the header, or of the shortest row with several


def id_column(schema: Schema) -> int:
    assert schema.id_column is not None
    return schema.id_column - 1


def list_lines(text: bytes, schema: Schema, notes: Notes) -> ListRows:
    """All its rows, before any is taken for a title or a header."""
    text, comments = without_row_count(text, schema, notes), list[int]()
    rows = list(records(text, schema.delimiter or _WHOLE_LINE, separator_hint(text)[1], comments))
    if count := sum(offset > rows[0].start for offset in comments if rows):
        notes.add(f"Skipped {counted(count, 'comment')} in the list. Quote an id that starts with # or %.")
    if schema.delimiter:
        notes.read_as["delimiter"] = delimiter_name(schema.delimiter)
    return ListRows(text, schema, rows, bool(comments), [])


def under_header(lines: ListRows, schema: Schema, notes: Notes) -> ListRows:
    rows, at = lines.rows, schema.title_rows
    if schema.header == "none":
        notes.read_as["header"] = "none"
        names = [""] * max((len(row.cells) for row in rows), default=1)
        fields = min((row.fields for row in rows if row.fields > 1), default=1)
        return lines._replace(schema=schema, names=names, fields=fields)
    header = header_row(lines.text, rows, schema, notes)
    if at:
        notes.add(f"Skipped {counted(at, 'row')} above the list's heading as a title.")
    rows = [row for row in rows[at + 1 :] if row.cells != header.cells]
    rows = rows[skip_extra_header(header.cells, [row.cells for row in rows[:2]], schema, Notes()) :]
    names = column_names(header.cells, header.fields) if len(header.cells) > 1 else header.cells
    body = lines._replace(schema=schema, rows=rows, names=names, fields=header.fields)
    if not schema.row_labels:
        return body
    if not has_list_row_names(body):
        raise InputError("Its rows do not each start with a name in quotes, as the schema says.")
    return body._replace(rows=[row._replace(cells=row.cells[1:]) for row in rows])


def has_list_row_names(body: ListRows) -> bool:
    """R starts each row with its quoted name, and leaves that column out of the header."""
    width = len(body.names) + 1
    return all(len(row.cells) == width and body.text[row.start] == ord('"') for row in body.rows)


def list_table(body: ListRows, notes: Notes) -> TypedTable:
    rows = body.rows
    if "sum" in body.schema.footers and rows and is_total_heading(rows[-1].cells[0]):
        notes.add(f"Skipped the list's last row, {shown(rows[-1].cells[0])}, as a sum.")
        rows = rows[:-1]
    column = cache(lambda k: pa.chunked_array([[cell(row.cells, k) for row in rows]], pa.string()))
    return TypedTable(body.names, column)


class OddRow(NamedTuple):
    """A row at the end of a list whose id is unlike those above it."""

    row: int
    text: str
    has_count: bool  # whether it is the last, and holds the number of the ids above it

    @property
    def is_namesake(self) -> bool:
        return bool(re.fullmatch(_NAMESAKE, self.text)) and not is_footer(self.text)

    @property
    def counts_ids(self) -> bool:
        return self.has_count and not self.is_namesake


def odd_last_rows(table: TypedTable, chosen: int) -> Iterator[OddRow]:
    ids = decoded(table.column(chosen))
    if not is_text(ids.type):
        return
    filled = pc.indices_nonzero(pc.not_equal(ids.fill_null(""), "").combine_chunks())
    for count in range(max(2, len(filled) - FOOTER_ROWS), len(filled)):
        row = filled[count].as_py()
        text = ids[row].as_py()
        if _is_unlike(text, ids.take(filled[_UNSEEN_HEADING:count])):
            yield OddRow(row, text, count == len(filled) - 1 and str(count) in re.findall("[0-9]+", text))


def without_id_count(table: TypedTable, schema: Schema, notes: Notes) -> TypedTable:
    rows = odd_last_rows(table, id_column(schema)) if "id count" in schema.footers else ()
    if not (footer := next((row for row in rows if row.counts_ids), None)):
        return table
    notes.add(
        f"Skipped the list's last row, {shown(footer.text)}, which counts the ids. If it is a footer, "
        "nothing is lost. If it is an id, move it above the others."
    )
    return TypedTable(table.names, lambda k: table.column(k)[: footer.row])


def _is_unlike(text: str, ids: pa.ChunkedArray) -> bool:
    """Whether it is a phrase among codes, or a phrase with a number among names or in another place."""
    if not re.search(_PHRASE, text):
        return False
    if re.match(_COUNT, text) and not pc.any(pc.match_substring_regex(ids, "^[0-9]")).as_py():
        return True
    numbered, phrases = (pc.match_substring_regex(ids, pattern) for pattern in ("[0-9]", _PHRASE))
    if pc.any(pc.and_(numbered, phrases)).as_py():
        return False
    return bool(re.search("[0-9]", text)) or (pc.all(numbered).as_py() and len(ids) > 1)


def unescaped_table(table: TypedTable, location: Location) -> TypedTable:
    if not is_escaped_vertex_table(location):
        return table
    names = unescape_ids(pa.array(table.names)).to_pylist()
    return TypedTable(names, lambda k: unescape_ids(table.column(k)))


def vertex_columns(table: TypedTable, chosen: int, found: pa.Array, spellings: pa.Array) -> VertexColumns:
    """The table by vertex. A row belongs to none unless its id is among `found`, which become `spellings`."""
    places = pc.index_in(decoded(table.column(chosen)), found)
    ids = spellings.take(places).to_pylist()
    return VertexColumns(ids, table.names, lambda k: decoded(table.column(k)).to_pylist(), ordered=True)


def distinct_ids(table: TypedTable, column: int) -> pa.Array:
    cells = decoded(table.column(column))
    if pa.types.is_nested(cells.type):
        raise InputError("It holds lists or records. Give one plain id for each vertex.")
    ids = cells.filter(pc.invert(pc.is_null(cells, nan_is_null=True))).unique()
    return ids.filter(pc.not_equal(ids, "")) if is_text(ids.type) else ids


def distinct_texts(table: TypedTable, column: int) -> list[str]:
    """The distinct values of any column, or none if they could not be ids."""
    try:
        return as_text(distinct_ids(table, column)).to_pylist()
    except InputError:
        return []
