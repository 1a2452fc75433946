"""The steps from a vertex list to the public vertex set. The edges have no say in the form of its ids."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import ID_COLUMN, OwnIds
from raymotif.io.edges.python_ids import spelled_objects
from raymotif.io.edges.raw import RawEdges, VertexColumns
from raymotif.io.notes import Notes, naming
from raymotif.io.options import ReadOptions
from raymotif.io.parse import vertex_list as parse
from raymotif.io.parse.ids import as_integers, check_not_damaged, python_spelling, respelt, whole_spellings
from raymotif.io.parse.objects import open_frame
from raymotif.io.parse.rows import check_headings
from raymotif.io.reader import Reader
from raymotif.io.schema import Schema
from raymotif.io.sniff import vertex_list as sniffers
from raymotif.io.sniff.options import list_options
from raymotif.io.sniff.values import sniff_whole_numbers
from raymotif.io.storage.locations import Location, output_beside
from raymotif.io.tables.cells import as_text, is_among, is_text
from raymotif.io.tables.headings import known_ends
from raymotif.io.tables.table import TypedTable, described
from raymotif.values import is_path


class VertexList(NamedTuple):
    ids: pa.Array  # as text
    own_ids: OwnIds | None
    columns: VertexColumns | None = None  # those that --attributes may choose from
    schema: Schema | None = None


def read_id_list(location: Location, encoding: str | None = None) -> pa.Array:
    """The distinct ids in a file that has one a line, or in the id column of a table.

    Parameters
    ----------
    location
        A path or a URI.
    encoding
        The text encoding, if it is a legacy code page.
    """
    reader = _ListReader(ReadOptions(encoding=encoding), Notes(), None)
    with naming(location):
        table, chosen = reader.table(location)
        return reader.mended(as_text(parse.distinct_ids(table, chosen))).unique()


def read_vertices(options: ReadOptions, raw: RawEdges, notes: Notes, given: Schema | None) -> VertexList:
    """The list that --vertices gives. The edges can get it refused, but never change it."""
    if isinstance(options.vertices, tuple):
        try:
            listed = VertexList(*spelled_objects(dict.fromkeys(options.vertices)))
        except TypeError:
            raise InputError("It holds lists or records. Give one plain id for each vertex.") from None
    else:
        reader = _ListReader(list_options(options, given), Notes(notes.notices), given)
        listed = reader.read(options.vertices, raw, options.missing)
        notes.read_as |= {f"list {name}": words for name, words in reader.notes.read_as.items()}
    if not len(listed.ids):
        raise InputError("It is empty: there are no ids. List every vertex, one a line.")
    return listed


class _ListReader(Reader):
    def read(self, source: Any, raw: RawEdges, missing: Sequence[str]) -> VertexList:
        table, chosen = self.table(source)
        if len(table.names) > 1:
            self.notes.read_as["ids"] = described(table.names, [chosen])
        table = parse.unescaped_table(table, source) if is_path(source) else table
        # In a release's OUT.vertices.csv, the last id is last only by its spelling.
        is_own = is_path(source) and output_beside(source) is not None and table.names[0] == ID_COLUMN
        self.lint("list", table.names, chosen)
        if not is_own:
            self.sniff(sniffers.sniff_id_count, table)
            self.lint("list end", table, self.schema, raw.ids)
        table = parse.without_id_count(table, self.schema, self.notes)
        found = parse.distinct_ids(table, chosen)
        if is_text(found.type):  # a code such as 99 is about the edges' values, and may well be a vertex
            found = found.filter(~is_among(found, [code for code in missing if not code.isdecimal()]))
        spellings = self.mended(python_spelling(found))
        ids = spellings.unique()
        self.lint("list ids", table, chosen, ids, raw.ids)
        has_no_types = self.schema.format in ("delimited", "xlsx")
        own = found if not is_text(found.type) else as_integers(ids) if raw.typed and has_no_types else None
        columns = parse.vertex_columns(table, chosen, found, spellings) if self.options.attributes else None
        return VertexList(ids, own, columns, self.schema)

    def table(self, source: Any) -> tuple[TypedTable, int]:
        """The list's columns, none of them read yet, and the one that holds the ids."""
        if is_path(source):
            kind, content = self.open(source, self._heads_sheet)
            if not (kind.columnar or kind.name in ("delimited", "xlsx")):
                raise InputError(
                    "It is a graph, not a list of ids. Give a file with one id a line, or a table."
                )
            table = content if isinstance(content, TypedTable) else self._text(content)
        else:
            self.found(format="table")
            self.lint("frame", source, [self.options.vertex_column], self.options.attributes)
            table = open_frame(source)
        self.sniff(sniffers.sniff_id_column, table)
        check_headings(table.names, self.schema)
        return table, parse.id_column(self.schema)

    def mended(self, ids: pa.Array) -> pa.Array:
        check_not_damaged(ids)
        self.sniff(sniff_whole_numbers, ids)
        return respelt(ids, whole_spellings(ids)) if self.schema.whole_numbers else ids

    def _heads_sheet(self, cells: list[str]) -> bool:
        return sniffers.heads_list(cells, self.options.vertex_column) and not known_ends(cells)

    def _text(self, text: bytes) -> TypedTable:
        self.sniff(sniffers.sniff_list_text, text)
        lines = parse.list_lines(text, self.schema, self.notes)
        self.sniff(sniffers.sniff_list_rows, lines)
        rows = parse.under_header(lines, self.schema, self.notes)
        self.lint("comments", rows.text, len(rows.text) if rows.has_comments else 0)
        self.lint("list rows", rows)
        return parse.list_table(rows, self.notes)
