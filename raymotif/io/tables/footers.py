"""The last rows of a roster, which may count or describe the vertices and would be published as one."""

from __future__ import annotations

import re
from contextlib import suppress

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.tables.column_types import cell_texts, decoded, is_text
from raymotif.io.tables.headings import is_footer
from raymotif.io.tables.typed import TypedTable

FOOTER_ROWS = 3  # a sum, and perhaps a mean and a note below it
_PHRASE = "[ \xa0:=]"
_COUNT = "[0-9]+[ \xa0]"
_NAMESAKE = r"[^\d:=]+ \(?[0-9]{1,2}\)?"  # as in Ann Lee 2
_UNSEEN_HEADING = 1  # the first row may be a heading that was not known


def without_footer(table: TypedTable, chosen: int, in_graph: pa.Array, account: Account) -> TypedTable:
    """The roster without a row that counts its ids. The edges can get it refused, but never change it."""
    ids = decoded(table.column(chosen))
    if not is_text(ids.type):
        return table
    filled = pc.indices_nonzero(pc.not_equal(ids.fill_null(""), "").combine_chunks())
    for count in range(max(2, len(filled) - FOOTER_ROWS), len(filled)):
        row = filled[count].as_py()
        text, above = ids[row].as_py(), ids.take(filled[_UNSEEN_HEADING:count])
        if not _is_unlike(text, above):
            continue
        is_used = pc.index(in_graph, text).as_py() >= 0
        has_count = count == len(filled) - 1 and str(count) in re.findall("[0-9]+", text)
        is_namesake = re.fullmatch(_NAMESAKE, text) and not is_footer(text)
        is_count = has_count and not is_namesake
        if is_count and not is_used:
            account.notices.append(
                f"Skipped the list's last row, {shown(text)}, which counts the ids. If it is a footer, "
                "nothing is lost. If it is an id, move it above the others."
            )
            return _first_rows(table, row)
        if is_used and not is_count:
            continue
        doubt = f"The row {shown(text)} at its end is unlike the ids above. If it is a footer, remove it"
        if has_count or is_footer(text) or not (is_namesake or _shares_a_value(table, row)):
            raise InputError(f"{doubt} and any rows below. If it is an id, move it above the others.")
        account.notices.append(f"{doubt}: it would be published as a vertex.")
    _note_sum(table, chosen, in_graph, account)
    return table


def _first_rows(table: TypedTable, count: int) -> TypedTable:
    return TypedTable(table.names, lambda k: table.column(k)[:count])


def _shares_a_value(table: TypedTable, row: int) -> bool:
    """Whether one of its cells repeats one above, as a person's class does."""
    for k in range(len(table.names)):
        with suppress(InputError):  # a column that is never published may be of any type
            cells = cell_texts(decoded(table.column(k)))
            if cells[row].as_py() and pc.index(cells, cells[row]).as_py() < row:
                return True
    return False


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


def _note_sum(table: TypedTable, chosen: int, in_graph: pa.Array, account: Account) -> None:
    """A vertex may be called Total, so the row stays. In a sheet, its label may stand left of the ids."""
    ids, labels = (decoded(table.column(k))[-FOOTER_ROWS:].to_pylist() for k in (chosen, 0))
    for vertex, label in zip(ids, labels, strict=True):
        is_sum = vertex and (is_footer(vertex) or (isinstance(label, str) and is_footer(label)))
        if is_sum and pc.index(in_graph, vertex).as_py() < 0:
            account.notices.append(
                f"A row at the end of the list has {shown(vertex)} as an id, which no edge uses. If it is a "
                "footer, such as a sum, remove it: it would be published as a vertex."
            )
            return
