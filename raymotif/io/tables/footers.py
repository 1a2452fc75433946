"""The last rows of a roster, which may count or describe the vertices and would be published as one."""

from __future__ import annotations

import re

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.tables.column_types import decoded, is_text
from raymotif.io.tables.headings import is_footer
from raymotif.io.tables.typed import TypedTable

FOOTER_ROWS = 3  # a sum, and perhaps a mean and a note below it
_PHRASE = "[ \xa0:=]"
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
        is_count = count == len(filled) - 1 and str(count) in re.findall("[0-9]+", text)
        if is_count and not is_used:
            account.notices.append(
                f"Skipped the list's last row, {shown(text)}, which counts the ids. If it is a footer, "
                "nothing is lost. If it is an id, move it above the others."
            )
            return _first_rows(table, row)
        if is_count or not is_used:
            raise InputError(
                f"The row {shown(text)} at its end is unlike the ids above. If it is a footer, remove it "
                "and any rows below. If it is an id, move it above the others."
            )
    _note_sum(table, chosen, in_graph, account)
    return table


def _first_rows(table: TypedTable, count: int) -> TypedTable:
    return TypedTable(table.names, lambda k: table.column(k)[:count])


def _is_unlike(text: str, ids: pa.ChunkedArray) -> bool:
    """Whether it is a phrase among codes, or a phrase with a number among names."""
    if not re.search(_PHRASE, text):
        return False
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
