"""The form of a vertex list, and the column of its ids. The edges have no say in either."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from raymotif.errors import InputError
from raymotif.io.notes import Notes
from raymotif.io.options import ReadOptions
from raymotif.io.parse import vertex_list as parse
from raymotif.io.schema import Schema
from raymotif.io.sniff.delimiter import sniff_delimiter
from raymotif.io.tables import headings
from raymotif.io.tables.cells import is_number
from raymotif.io.tables.table import TypedTable, asked_column, cell, described
from raymotif.io.tables.text import SAMPLE_ROWS, TITLE_ROWS, Record, first_rows

NAME_THE_ID_COLUMN = "Name the column of the ids with --vertex-column: no other is published."


def sniff_list_text(text: bytes, schema: Schema, options: ReadOptions) -> Schema:
    return sniff_delimiter(text, schema, options, _delimiter)


def sniff_list_rows(lines: parse.ListRows, schema: Schema, options: ReadOptions) -> Schema:
    """The header, the rows around it that name no vertex, and a last row of sums."""
    rows, at = lines.rows, _header_row(lines.rows, options.vertex_column)
    if at is None:
        schema = replace(schema, header="none")
    else:
        below = islice((row.cells for row in rows[at + 1 :] if row.cells != rows[at].cells), 2)
        extra = headings.extra_header_rows(rows[at].cells, list(below))
        schema = replace(schema, header="row", title_rows=at, extra_header_rows=extra)
        body = parse.under_header(lines, schema, Notes())
        rows = body.rows
        schema = replace(schema, row_labels=bool(rows) and parse.has_list_row_names(body))
    firsts = [row.cells[schema.row_labels] for row in rows]
    has_sum = len(rows) > 1 and headings.is_total_heading(firsts[-1]) and all(map(is_number, firsts[:-1]))
    return replace(schema, footers=(*schema.footers, "sum")) if has_sum else schema


def sniff_id_column(table: TypedTable, schema: Schema, options: ReadOptions) -> Schema:
    chosen = asked_column("vertex_column", options.vertex_column, table.names)
    if chosen is None and (chosen := _guess_id_column(table)) is None:
        raise InputError(
            f"It is a table, and it is unclear which of these holds the ids: {described(table.names)}. "
            f"{NAME_THE_ID_COLUMN} If each whole line is one id, put quotes around it."
        )
    return replace(schema, layout="vertices", headings=tuple(table.names), id_column=chosen + 1)


def sniff_id_count(table: TypedTable, schema: Schema, options: ReadOptions) -> Schema:
    """Whether the last row counts the ids, as does "31 pupils"."""
    is_counted = any(row.counts_ids for row in parse.odd_last_rows(table, parse.id_column(schema)))
    return replace(schema, footers=(*schema.footers, "id count")) if is_counted else schema


def heads_list(cells: list[str], asked: str | int | None) -> bool:
    if isinstance(asked, str) and not asked.isdecimal():
        return headings.plain(asked) in map(headings.plain, cells)
    return any(map(headings.is_id_heading, cells)) and not any(map(is_number, cells))


def _delimiter(text: bytes, start: int, options: ReadOptions) -> str | None:
    """None if each line is one id. A blank, or a comma before one, splits lines only under a header."""
    asked, samples = options.vertex_column, dict[str, list[Record]]()
    for mark in "\t;,| ":
        with suppress(InputError):  # quotes close only under the right delimiter
            samples[mark] = list(first_rows(text, mark, start))
    split = {mark: [row for row in rows if row.fields > 1] for mark, rows in samples.items()}
    common = [mark for mark in split if 2 * len(split[mark]) > len(samples[mark])]
    for mark in common:
        at = _header_row(samples[mark], asked, by_name=True)
        if at is not None and len((rows := samples[mark][at:])[0].cells) > 1:
            # "Full name" above "Ann Lee" is one column.
            even = len({len(row.cells) for row in rows}) == 1 or text[rows[0].start] == ord('"')
            if mark != " " or (even and not headings.is_id_heading(" ".join(rows[0].cells))):
                return mark
    for mark, rows in split.items():
        hard = [row for row in rows if mark != "," or re.search(rb",(?! )|\d,", text[row.start : row.end])]
        if mark != " " and hard and (2 * len(hard) > len(samples[mark]) or hard[0] is samples[mark][0]):
            return mark
    return common[0] if common and str(asked).isdecimal() else None


def _header_row(rows: list[Record], asked: str | int | None, by_name: bool = False) -> int | None:
    top = rows[:TITLE_ROWS]
    for at, row in enumerate(top):
        titled = all(len(above.cells) < len(row.cells) for above in top[:at])
        if len(row.cells) == 1 and at:
            is_usual = headings.plain(row.cells[0]) in headings.USUAL_HEADINGS
            titled = is_usual and all(" " in above.cells[0] for above in top[:at])
        if titled and heads_list(row.cells, asked):
            return at
    if by_name or len(rows) < 2:
        return None
    if len(rows[0].cells) == 1 and _heads_a_plain_list([row.cells[0] for row in rows[:SAMPLE_ROWS]]):
        return 0
    at = next((at for at, row in enumerate(top) if len(row.cells) > 1), 0)
    cells, below = rows[at].cells, rows[at + 1 :]
    if len(below) > 2 and " " in below[-1].cells[0]:  # a footer, such as 3 pupils
        below = below[:-1]
    if at and len(below) < 2 * at:
        return None
    over_numbers = (
        name and all(is_number(cell(row.cells, k) or "0") for row in below) for k, name in enumerate(cells)
    )
    is_header = not any(map(is_number, cells)) and any(over_numbers) and (len(cells) > 1 or len(below) > 1)
    return at if is_header or (isinstance(asked, str) and not asked.isdecimal()) else None


def _heads_a_plain_list(lines: list[str]) -> bool:
    """R heads a single column x or V1, and pandas 0. Other headings are told by their words."""
    top, *below = lines
    if top in ("x", "V1", "0"):
        return all(len(text) > 1 and not is_number(text.removeprefix("V")) for text in below)
    return any(map(headings.is_member_heading, headings.words(top))) and not any(
        headings.is_member_heading(word) for text in below for word in headings.words(text)
    )


def _guess_id_column(table: TypedTable) -> int | None:
    """The column that the headings point to, or None. Any other column may hold something secret."""
    names = table.names
    named = [k for k, name in enumerate(names) if name and not headings.is_index_heading(name)]
    if len(names) == 1:
        return 0
    if not named:
        return None
    if headings.plain(names[named[0]]) in headings.USUAL_HEADINGS:
        return named[0]
    if plainest := [k for k in named if headings.plain(names[k]) in headings.ID_HEADINGS]:
        return plainest[0] if len(plainest) == 1 else None
    likely = [k for k in headings.id_columns(names, named) if _is_distinct(table, k)]
    if not likely and headings.is_member_heading(names[named[0]]):
        return named[0]
    if not likely:
        return named[0] if [k for k in named if _is_distinct(table, k)] == named[:1] else None
    # Further right, a heading such as nhs_number or name is more likely an attribute.
    keyed = [k for k in likely if k == named[0] or _is_key(names[k])]
    return keyed[0] if len(keyed) == 1 else None


def _is_distinct(table: TypedTable, column: int) -> bool:
    return len(parse.distinct_texts(table, column)) == len(table.column(column))


def _is_key(name: str) -> bool:
    parts = headings.words(name)
    return parts[-1] == "id" or (headings.is_member_heading(name) and len(parts) > 1 and parts[-1] != "name")
