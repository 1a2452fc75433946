"""A roster in delimited text: one id a line, or a table with a row for each vertex."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.edges.names import plain, words
from raymotif.io.edges.vertex_columns import columns_asked_for
from raymotif.io.edges.weights import is_number
from raymotif.io.storage.decoding import check_line_lengths, line_at
from raymotif.io.tables.delimiter import SAMPLE_ROWS, TITLE_ROWS, delimiter_name, first_rows, separator_hint
from raymotif.io.tables.headings import (
    ID_HEADINGS,
    USUAL_HEADINGS,
    headings,
    is_detail_heading,
    is_id_heading,
    is_index_heading,
    is_member_heading,
    is_total_heading,
)
from raymotif.io.tables.odd_rows import check_comments_are_no_rows, without_row_count
from raymotif.io.tables.survey import extra_header_rows
from raymotif.io.tables.table import cell
from raymotif.io.tables.text_rows import Record, records
from raymotif.io.tables.typed import TypedTable

_WHOLE_LINE = "\0"  # a delimiter that no text holds


def open_text_roster(text: bytes, account: Account, mark: str | None = None) -> TypedTable:
    """The columns as text. Without a header, their names are empty."""
    check_line_lengths(text)
    text = without_row_count(text, account)
    hinted, start = separator_hint(text)
    asked = account.options.vertex_column
    is_sheet = mark is not None
    mark = mark or hinted or _delimiter(text, start, asked)
    comments: list[int] = []
    rows = list(records(text, mark, start, comments))
    if comments:
        check_comments_are_no_rows(text, len(text))
    if count := sum(offset > rows[0].start for offset in comments if rows):
        account.notices.append(
            f"Skipped {counted(count, 'comment')} in the list. Quote an id that starts with # or %."
        )
    at = _header_row(rows, asked)
    if mark != _WHOLE_LINE:
        account.read_as["delimiter"] = delimiter_name(mark)
    account.read_as["header"] = "none" if at is None else f"line {line_at(text, rows[at].start)}"
    if at is None:
        names = [""] * max((len(row.cells) for row in rows), default=1)
        fields = min((row.fields for row in rows if row.fields > 1), default=1)
    else:
        if at:
            account.notices.append(f"Skipped {counted(at, 'row')} above the list's heading as a title.")
        fields = rows[at].fields
        names, rows = rows[at].cells, [row for row in rows[at + 1 :] if row.cells != rows[at].cells]
        rows = rows[extra_header_rows(names, [row.cells for row in rows[:2]]) :]
        if len(names) == 1:
            account.notices.append(
                f"The first line of the list, {shown(names[0])}, was read as a heading. "
                "If it is an id, put the heading id above it."
            )
        if len(names) > 1:
            names = headings(names, fields)
        names, rows = _aligned(text, names, rows)
    if account.options.attributes and not is_sheet:
        _check_no_shift(text, names, fields, rows, account.options.attributes)
    if (
        len(rows) > 1
        and is_total_heading(rows[-1].cells[0])
        and all(is_number(r.cells[0]) for r in rows[:-1])
    ):
        account.notices.append(f"Skipped the list's last row, {shown(rows.pop().cells[0])}, as a sum.")

    def column(k: int) -> pa.ChunkedArray:
        return pa.chunked_array([[cell(row.cells, k) for row in rows]], pa.string())

    return TypedTable(names, column)


def heads_roster(cells: list[str], asked: str | int | None) -> bool:
    if isinstance(asked, str) and not asked.isdecimal():
        return plain(asked) in map(plain, cells)
    return any(map(is_id_heading, cells)) and not any(map(is_number, cells))


def _delimiter(text: bytes, start: int, asked: str | int | None) -> str:
    """A blank, or a comma before one, is common in names. It splits lines only where a header shows that."""
    samples: dict[str, list[Record]] = {}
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
            if mark != " " or (even and not is_id_heading(" ".join(rows[0].cells))):
                return mark
    for mark, rows in split.items():
        hard = [row for row in rows if mark != "," or re.search(rb",(?! )|\d,", text[row.start : row.end])]
        if mark != " " and hard and (2 * len(hard) > len(samples[mark]) or hard[0] is samples[mark][0]):
            return mark
    return common[0] if common and str(asked).isdecimal() else _WHOLE_LINE


def _header_row(rows: list[Record], asked: str | int | None, by_name: bool = False) -> int | None:
    top = rows[:TITLE_ROWS]
    for at, row in enumerate(top):
        titled = all(len(above.cells) < len(row.cells) for above in top[:at])
        if len(row.cells) == 1 and at:
            titled = plain(row.cells[0]) in USUAL_HEADINGS and all(" " in r.cells[0] for r in top[:at])
        if titled and heads_roster(row.cells, asked):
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
    return any(map(is_member_heading, words(top))) and not any(
        is_member_heading(word) for text in below for word in words(text)
    )


def _aligned(text: bytes, names: list[str], rows: list[Record]) -> tuple[list[str], list[Record]]:
    """A row that is wider than the header could shift another column into the place of the ids."""
    if rows and all(len(row.cells) == len(names) + 1 and text[row.start] == ord('"') for row in rows):
        return names, [row._replace(cells=row.cells[1:]) for row in rows]  # R's row names
    if len(names) == 1 or plain(names[0]) not in USUAL_HEADINGS:
        for row in rows:
            if len(row.cells) > len(names):
                raise InputError(
                    f"Line {line_at(text, row.start)} has more fields than the header. Give each column a "
                    "heading and name that of the ids with --vertex-column, or put quotes around the id."
                )
    return names, rows


def _check_no_shift(
    text: bytes, names: list[str], fields: int, rows: list[Record], public: Sequence[str]
) -> None:
    """One separator too many or too few would put a secret in the place of a public attribute."""
    asked = {k for wanted in public for k in columns_asked_for(wanted, names)}
    is_public = [k in asked for k in range(len(names))]
    if not any(is_public):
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


def guess_id_column(names: Sequence[str], is_distinct: Callable[[int], bool]) -> int | None:
    """The column that the headings point to, or None. Any other column may hold something secret."""
    named = [k for k, name in enumerate(names) if name and not is_index_heading(name)]
    if len(names) == 1:
        return 0
    if not named:
        return None
    if plain(names[named[0]]) in USUAL_HEADINGS:
        return named[0]
    if plainest := [k for k in named if plain(names[k]) in ID_HEADINGS]:
        return plainest[0] if len(plainest) == 1 else None
    likely = [
        k for k in named if is_id_heading(names[k]) and not is_detail_heading(names[k]) and is_distinct(k)
    ]
    if not likely and is_member_heading(names[named[0]]):
        return named[0]
    if not likely:
        return named[0] if [k for k in named if is_distinct(k)] == named[:1] else None
    # Further right, a heading such as nhs_number or name is more likely an attribute.
    keyed = [k for k in likely if k == named[0] or _is_key(names[k])]
    return keyed[0] if len(keyed) == 1 else None


def _is_key(name: str) -> bool:
    parts = words(name)
    return parts[-1] == "id" or (is_member_heading(name) and len(parts) > 1 and parts[-1] != "name")
