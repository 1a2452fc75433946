"""The public vertex set. The edges have no say in the form of its ids."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.account import Account, naming, shown
from raymotif.io.edges.damaged_ids import mended_list, mended_spellings
from raymotif.io.edges.graph_with_ids import ID_COLUMN, OwnIds
from raymotif.io.edges.missing import is_among
from raymotif.io.edges.names import known_ends, plain
from raymotif.io.edges.python_ids import spelled_objects
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.vertex_columns import VertexColumns, columns_asked_for
from raymotif.io.formats.detection import opened
from raymotif.io.formats.table import DELIMITED, FORMATS
from raymotif.io.formats.workbook import sheet_text
from raymotif.io.memory.objects import open_frame
from raymotif.io.memory.pandas_frames import check_attributes_are_no_labels, check_positions_are_no_labels
from raymotif.io.options import ReadOptions
from raymotif.io.storage.locations import output_beside
from raymotif.io.tables.column_types import as_text, decoded, is_text
from raymotif.io.tables.escaping import is_escaped_vertex_table, unescape_ids
from raymotif.io.tables.footers import without_footer
from raymotif.io.tables.headings import USUAL_HEADINGS
from raymotif.io.tables.roster import guess_id_column, heads_roster, open_text_roster
from raymotif.io.tables.table import asked_column, described
from raymotif.io.tables.typed import TypedTable
from raymotif.values import is_path

_NAME_THE_COLUMN = "Name the column of the ids with --vertex-column: no other is published."


def read_id_list(location: storage.Location, encoding: str | None = None) -> pa.Array:
    """The distinct ids in a file that has one a line, or in the id column of a table."""
    account = Account(ReadOptions(encoding=encoding))
    with naming(location):
        table, _ = open_roster(location, account)
        return mended_list(as_text(_ids(table, _id_column(table, account.options))))


def read_vertices(account: Account, raw: RawEdges) -> tuple[pa.Array, OwnIds | None, VertexColumns | None]:
    """The ids as text and in their own type, and the columns that --attributes may choose from.

    The edges can get a list refused, but never change it.
    """
    options, own, columns = account.options, None, None
    if isinstance(options.vertices, tuple):
        try:
            ids, own = spelled_objects(dict.fromkeys(options.vertices))
        except TypeError:
            raise InputError("It holds lists or records. Give one plain id for each vertex.") from None
    else:
        # The other options describe the graph's file.
        asked = ReadOptions(
            options.vertices,
            encoding=options.encoding,
            vertex_column=options.vertex_column,
            attributes=options.attributes,
        )
        own_account = Account(asked, account.notices)
        table, typed = open_roster(options.vertices, own_account)
        account.read_as |= {f"list {name}": guess for name, guess in own_account.read_as.items()}
        chosen = _id_column(table, options)
        if any(chosen in columns_asked_for(wanted, table.names) for wanted in options.attributes):
            raise InputError(
                f"Its {described(table.names, [chosen])} was taken to hold the ids, so it cannot be an "
                "attribute too. Leave it out of --attributes, or name the ids' column with --vertex-column. "
                "The index of a frame counts as a column only if it has a name."
            )
        if len(table.names) > 1:
            account.read_as["list ids"] = described(table.names, [chosen])
        if is_path(options.vertices):
            table = _unescaped(table, options.vertices)
        if not _is_own_table(options.vertices, table):
            table = without_footer(table, chosen, raw.ids, account)
        found = _ids(table, chosen)
        if is_text(found.type):  # a code such as 99 is about the edges' values, and may well be a vertex
            found = found.filter(~is_among(found, [code for code in options.missing if not code.isdecimal()]))
        ids = mended_list(_python_spelling(found))
        own = found if not is_text(found.type) else _as_integers(ids) if raw.typed and not typed else None
        if options.attributes:
            columns = _columns(table, chosen, found)
        if options.vertex_column is None:
            _check_guess(table, chosen, ids, raw.ids)
        if table.names == [""] and len(ids) > 2 and pc.is_in(ids, raw.ids).to_pylist()[:2] == [False, True]:
            account.notices.append(
                f"The list's first line, {shown(ids[0])}, was read as an id. "
                "If it is a heading, write id in its place."
            )
    if not len(ids):
        raise InputError("It is empty: there are no ids. List every vertex, one a line.")
    return ids, own, columns


def open_roster(source: Any, account: Account) -> tuple[TypedTable, bool]:
    """The roster's columns, none of them read yet, and whether it is of a kind that gives them types."""
    if not is_path(source):
        check_positions_are_no_labels(source, [account.options.vertex_column])
        check_attributes_are_no_labels(source, account.options.attributes)
        return open_frame(source), True
    kind, data = opened(source, account)
    if isinstance(data, TypedTable):
        return data, True
    if kind is FORMATS["xlsx"]:
        asked = account.options.vertex_column
        text = sheet_text(data, account, lambda cells: heads_roster(cells, asked) and not known_ends(cells))
        return open_text_roster(text, account, "\t"), False
    if kind is not DELIMITED:
        raise InputError("It is a graph, not a list of ids. Give a file with one id a line, or a table.")
    return open_text_roster(data, account), False


def spelled_as_in_python(raw: RawEdges) -> RawEdges:
    """One row of text turns a column of times into Python objects. Both must match a list alike."""
    own = raw.own_ids
    return replace(raw, ids=_python_spelling(own)) if isinstance(own, pa.Array) else raw


def _is_own_table(source: Any, table: TypedTable) -> bool:
    """Whether it is a release's OUT.vertices.csv, whose last id is last only by its spelling."""
    return is_path(source) and output_beside(source) is not None and table.names[0] == ID_COLUMN


def _unescaped(table: TypedTable, location: storage.Location) -> TypedTable:
    if not is_escaped_vertex_table(location):
        return table
    names = unescape_ids(pa.array(table.names)).to_pylist()
    return TypedTable(names, lambda k: unescape_ids(table.column(k)))


def _columns(table: TypedTable, id_column: int, found: pa.Array) -> VertexColumns:
    """`found` are the distinct ids as the table has them. A row with any other belongs to no vertex."""
    places = pc.index_in(decoded(table.column(id_column)), found)
    ids = mended_spellings(_python_spelling(found)).take(places).to_pylist()
    return VertexColumns(ids, table.names, lambda k: decoded(table.column(k)).to_pylist(), ordered=True)


def _python_spelling(ids: pa.Array) -> pa.Array:
    text = as_text(ids)
    spelled_alike = is_text(ids.type) or pa.types.is_integer(ids.type) or pa.types.is_binary(ids.type)
    return text if spelled_alike else spelled_objects(ids.to_pylist())[0]


def _id_column(table: TypedTable, options: ReadOptions) -> int:
    def is_distinct(k: int) -> bool:
        return len(_texts(table, k)) == len(table.column(k))

    chosen = asked_column("vertex_column", table.names, options)
    if chosen is None and (chosen := guess_id_column(table.names, is_distinct)) is None:
        raise InputError(
            f"It is a table, and it is unclear which of these holds the ids: {described(table.names)}. "
            f"{_NAME_THE_COLUMN} If each whole line is one id, put quotes around it."
        )
    return chosen


def _ids(table: TypedTable, column: int) -> pa.Array:
    cells = decoded(table.column(column))
    if pa.types.is_nested(cells.type):
        raise InputError("It holds lists or records. Give one plain id for each vertex.")
    ids = cells.filter(pc.invert(pc.is_null(cells, nan_is_null=True))).unique()
    return ids.filter(pc.not_equal(ids, "")) if is_text(ids.type) else ids


def _as_integers(ids: pa.Array) -> pa.Array | None:
    for kind in (pa.int64(), pa.uint64()):
        with suppress(pa.ArrowException):
            if (typed := ids.cast(kind)).cast(pa.string()).equals(ids):
                return typed
    return None


def _check_guess(table: TypedTable, chosen: int, ids: pa.Array, in_graph: pa.Array) -> None:
    """Refuse where the graph's ids stand elsewhere in the roster than where they were looked for."""
    known = pc.is_in(ids, in_graph)
    matches = known.true_count
    strangers = set(in_graph.filter(pc.invert(pc.is_in(in_graph, ids))).to_pylist())
    if not strangers:
        return
    heading = table.names[chosen]
    if len(table.names) == 1 and heading in strangers and plain(heading) not in USUAL_HEADINGS:
        raise InputError(f"Its first line, {shown(heading)}, may be a heading or an id. Put id above it.")
    unused = ids.filter(pc.invert(known)).to_pylist() if len(table.names) == 1 else []
    for separator, allowed in ((r"[\t;|]|,(?! )", 0), (r"[\s,:=/]+", matches)):
        split = [line for line in unused if not strangers.isdisjoint(re.split(separator, line))]
        if len(split) > allowed:
            raise InputError(
                f"The line {shown(split[0])} holds an id of the graph and something more. Save the list as a "
                f"CSV table with a header. {_NAME_THE_COLUMN}"
            )
    for k in range(0 if matches else len(table.names)):
        if not strangers.isdisjoint(_texts(table, k)):
            raise InputError(
                f"No id of the graph is in {described(table.names, [chosen])}, but some are in "
                f"{described(table.names, [k])}. {_NAME_THE_COLUMN}"
            )


def _texts(table: TypedTable, column: int) -> list[str]:
    """The distinct values of any column, or none if they could not be ids."""
    try:
        return as_text(_ids(table, column)).to_pylist()
    except InputError:
        return []
