"""Lists of ids."""

from __future__ import annotations

from contextlib import suppress

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.columns import plain
from raymotif.io.labelled import OwnIds
from raymotif.io.listing import Account, Listing, naming, shown
from raymotif.io.objects import spelled_objects
from raymotif.io.options import ReadOptions
from raymotif.io.records import records
from raymotif.io.storage.decoding import as_utf8, check_line_lengths, unpacked

_HEADINGS = ("id", "ids", "vertex", "vertices", "vertexid", "node", "nodes", "nodeid", "name", "label")
_WHOLE_LINE = "\0"  # a delimiter that no text holds


def read_id_list(location: storage.Location, encoding: str | None = None) -> pa.Array:
    """The distinct ids in a file that has one a line."""
    with naming(location):
        return _read_ids(location, Account(ReadOptions(encoding=encoding)))


def read_vertices(account: Account, listing: Listing) -> tuple[pa.Array, OwnIds | None]:
    """The public vertex set. Which ids it holds never depends on the edges."""
    listed = account.options.vertices
    if isinstance(listed, tuple):
        try:
            ids, own = spelled_objects(dict.fromkeys(listed))
        except TypeError:
            raise InputError("It holds lists or records. Give one plain id for each vertex.") from None
    else:
        own_account = Account(account.options)
        ids, own = _read_ids(listed, own_account), None  # type: ignore[arg-type]
        account.notices += own_account.notices
    if not len(ids):
        raise InputError("It is empty: there are no ids. List every vertex, one a line.")
    return ids, own if own is not None else _typed_like(ids, listing)


def _read_ids(location: storage.Location, account: Account) -> pa.Array:
    text = as_utf8(unpacked(storage.read_bytes(location), account), account)
    check_line_lengths(text)
    if mark := _table_mark(text):
        rows = [row.cells for row in records(text, mark)]
    else:
        rows = [[row.cells[0]] for row in records(text, _WHOLE_LINE)]
    if rows and plain(rows[0][0]) in _HEADINGS:
        account.notices.append(
            f"The first line of the list, {shown(rows[0][0])}, was read as a heading. "
            "If it is an id, put the heading id above it."
        )
        rows = rows[1:]
    return pa.array([row[0] for row in rows if row[0]], pa.string()).unique()


def _table_mark(text: bytes) -> str | None:
    """The delimiter of a table with the ids in its first column, or of lines that all end in one."""
    for mark in "\t;,":
        with suppress(InputError):
            top = next(records(text, mark), None)
            if top and top.fields > 1 and (len(top.cells) == 1 or plain(top.cells[0]) in _HEADINGS):
                return mark
    return None


def _typed_like(ids: pa.Array, listing: Listing) -> OwnIds | None:
    """Ids from a file, in the type of the caller's graph. Which of them have edges must not matter."""
    own = listing.own_ids
    if own is None:
        return None
    with suppress(pa.ArrowException, OverflowError):
        typed = ids.cast((pa.array(list(own)) if isinstance(own, np.ndarray) else own).type)
        if typed.cast(pa.string()).equals(ids):
            return typed
    return None
