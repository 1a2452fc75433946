"""Rules about a vertex list, all of whose ids are published. The edges can get it refused, never changed."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.notes import shown
from raymotif.io.options import ReadOptions
from raymotif.io.parse.vertex_list import FOOTER_ROWS, ListRows, distinct_texts, id_column, odd_last_rows
from raymotif.io.schema import Schema
from raymotif.io.sniff.vertex_list import NAME_THE_ID_COLUMN, heads_list
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.cells import cell_texts, decoded, is_in, is_text
from raymotif.io.tables.headings import USUAL_HEADINGS, is_footer, plain
from raymotif.io.tables.table import TypedTable, columns_asked_for, described


def heading_added(body: ListRows, options: ReadOptions) -> None:
    """Refuses a heading such as `id` in the first line, under a schema that has none. Overruled by a new
    schema."""
    if body.schema.header == "none" and body.rows and heads_list(body.rows[0].cells, None):
        raise InputError(f"The first line ({shown(', '.join(body.rows[0].cells))}) is a heading, not an id.")


def id_as_heading(body: ListRows, options: ReadOptions) -> Iterator[str]:
    """Notes the first line of a plain list where it was read as a heading."""
    if body.schema.header == "row" and len(body.names) == 1:
        yield (
            f"The first line of the list, {shown(body.names[0])}, was read as a heading. "
            "If it is an id, put the heading id above it."
        )


def wide_row(body: ListRows, options: ReadOptions) -> None:
    """Refuses a row wider than the header, in which another column may take the ids' place. Overruled by
    the heading `id` on the first of several columns."""
    if len(body.names) > 1 and plain(body.names[0]) in USUAL_HEADINGS:
        return
    if row := next((row for row in body.rows if len(row.cells) > len(body.names)), None):
        raise InputError(
            f"Line {line_at(body.text, row.start)} has more fields than the header. Give each column a "
            "heading and name that of the ids with --vertex-column, or put quotes around the id."
        )


def shifted_attribute(body: ListRows, options: ReadOptions) -> None:
    """Refuses a field too many or too few, which could publish a secret column. Nothing overrules it."""
    text, names, fields, rows = body.text, body.names, body.fields, body.rows
    asked = {k for wanted in options.attributes for k in columns_asked_for(wanted, names)}
    is_public = [k in asked for k in range(len(names))]
    if not any(is_public) or body.schema.format == "xlsx":
        return
    first = is_public.index(True)
    usual = rows[0].fields if len({row.fields for row in rows}) == 1 else fields
    for row in rows:
        is_wide = row.fields > max(usual, fields) or len(row.cells) > len(names)
        is_short = first < row.fields < len(names) and not all(is_public[first:])
        if is_wide or is_short:
            raise InputError(
                f"Line {line_at(text, row.start)} has {'more' if is_wide else 'fewer'} fields than the "
                f"{'header' if any(names) else 'others'}, so another column could be published as an "
                "attribute. Give each row a field for each column, and put quotes around a value that holds "
                "the delimiter."
            )


def ids_as_attribute(names: list[str], chosen: int, options: ReadOptions) -> None:
    """Refuses the column of the ids as a public attribute. Overruled by `--vertex-column` with another."""
    if any(chosen in columns_asked_for(wanted, names) for wanted in options.attributes):
        raise InputError(
            f"Its {described(names, [chosen])} was taken to hold the ids, so it cannot be an "
            "attribute too. Leave it out of --attributes, or name the ids' column with --vertex-column. "
            "The index of a frame counts as a column only if it has a name."
        )


def footer_as_vertex(
    table: TypedTable, schema: Schema, in_graph: pa.Array, options: ReadOptions
) -> Iterator[str]:
    """Refuses a last row that is unlike the ids, and that no edge uses. It only notes a name such as
    `Ann Lee 2`, or a row that shares a value with one above. Overruled by moving the row up."""
    for odd in odd_last_rows(table, id_column(schema)):
        is_used = is_in(odd.text, in_graph)
        is_skipped = odd.counts_ids and "id count" in schema.footers
        if (is_skipped and not is_used) or (is_used and not odd.counts_ids):
            continue
        doubt = f"The row {shown(odd.text)} at its end is unlike the ids above. If it is a footer, remove it"
        is_person = odd.is_namesake or _shares_a_value(table, odd.row)
        if odd.has_count or is_footer(odd.text) or not is_person:
            raise InputError(f"{doubt} and any rows below. If it is an id, move it above the others.")
        yield f"{doubt}: it would be published as a vertex."


def sum_as_vertex(
    table: TypedTable, schema: Schema, in_graph: pa.Array, options: ReadOptions
) -> Iterator[str]:
    """Notes a last row such as `Total` whose id no edge uses."""
    chosen = id_column(schema)
    if "id count" in schema.footers or not is_text(decoded(table.column(chosen)).type):
        return
    # In a sheet, the label of a sum may stand left of the ids.
    ids, labels = (decoded(table.column(k))[-FOOTER_ROWS:].to_pylist() for k in (chosen, 0))
    for vertex, label in zip(ids, labels, strict=True):
        is_sum = vertex and (is_footer(vertex) or (isinstance(label, str) and is_footer(label)))
        if is_sum and not is_in(vertex, in_graph):
            yield (
                f"A row at the end of the list has {shown(vertex)} as an id, which no edge uses. If it is a "
                "footer, such as a sum, remove it: it would be published as a vertex."
            )
            return


def ids_elsewhere(
    table: TypedTable, chosen: int, ids: pa.Array, in_graph: pa.Array, options: ReadOptions
) -> None:
    """Refuses a list that has the graph's ids in another column, in its heading, or within longer lines.
    Overruled by `--vertex-column`."""
    known = pc.is_in(ids, in_graph)
    shared = known.true_count
    strangers = set(in_graph.filter(pc.invert(pc.is_in(in_graph, ids))).to_pylist())
    if not strangers:
        return
    heading = table.names[chosen]
    if len(table.names) == 1 and heading in strangers and plain(heading) not in USUAL_HEADINGS:
        raise InputError(f"Its first line, {shown(heading)}, may be a heading or an id. Put id above it.")
    unused = ids.filter(pc.invert(known)).to_pylist() if len(table.names) == 1 else []
    for separator, allowed in ((r"[\t;|]|,(?! )", 0), (r"[\s,:=/]+", shared)):
        split = [line for line in unused if not strangers.isdisjoint(re.split(separator, line))]
        if len(split) > allowed:
            raise InputError(
                f"The line {shown(split[0])} holds an id of the graph and something more. Save the list as a "
                f"CSV table with a header. {NAME_THE_ID_COLUMN}"
            )
    for k in range(0 if shared else len(table.names)):
        if not strangers.isdisjoint(distinct_texts(table, k)):
            raise InputError(
                f"No id of the graph is in {described(table.names, [chosen])}, but some are in "
                f"{described(table.names, [k])}. {NAME_THE_ID_COLUMN}"
            )


def heading_as_id(
    table: TypedTable, chosen: int, ids: pa.Array, in_graph: pa.Array, options: ReadOptions
) -> Iterator[str]:
    """Notes a first line that no edge uses, in a plain list without a heading."""
    if table.names == [""] and len(ids) > 2 and pc.is_in(ids[:2], in_graph).to_pylist() == [False, True]:
        doubt = f"The list's first line, {shown(ids[0])}, was read as an id."
        yield f"{doubt} If it is a heading, write id in its place."


def _shares_a_value(table: TypedTable, row: int) -> bool:
    """Whether one of its cells repeats one above, as a person's class does."""
    for k in range(len(table.names)):
        with suppress(InputError):  # a column that is never published may be of any type
            cells = cell_texts(decoded(table.column(k)))
            if cells[row].as_py() and pc.index(cells, cells[row]).as_py() < row:
                return True
    return False
