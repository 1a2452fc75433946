"""Telling the format of a file, and handing it to that format's reader."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import PurePath

import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.account import Account
from raymotif.io.edges.raw import RawEdges
from raymotif.io.formats.table import DELIMITED, FORMATS, Format
from raymotif.io.storage.decoding import PACKED_EXTENSIONS, as_utf8, unpacked
from raymotif.io.storage.locations import path_part
from raymotif.io.tables.escaping import receipt_records_escaping, unescape_ids

_UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an xls workbook, or one with a password. Save it as plain xlsx or CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it, or use gzip",
    rb"\x1f\x8b|(?s:.{257})ustar[\0 ]": "an archive inside a compressed file, or a tar. Unpack it first",
    rb'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': "JSON. Save the edges as CSV or GraphML",
    rb"\s*(?:strict\s+)?(?:di)?graph\b[^\n{,]{0,80}\{\s": "a Graphviz file. Save the edges as CSV or GraphML",
}


def opened(location: storage.Location, account: Account) -> tuple[Format, bytes]:
    """The format, and the content: unpacked, and in UTF-8 if it is text."""
    data = unpacked(storage.read_bytes(location), account)
    if not data or data.isspace():
        raise InputError("It is empty. Check that it is the right file.")
    asked, extension = FORMATS.get(account.options.format or ""), _extension(location)
    named = next((kind for kind in FORMATS.values() if extension in kind.extensions), DELIMITED)
    kind = asked or _by_opening(data, binary=True) or named
    if not asked:
        for opening, fault in _UNREAD.items():
            if re.match(opening, data[:4096]):
                raise InputError(f"It is {fault}.")
    if kind.binary:
        return kind, data
    data = as_utf8(data, account, kind.fallback_encoding)
    return asked or _by_opening(data, binary=False) or named, data


def read_file(location: storage.Location, account: Account) -> RawEdges:
    kind, data = opened(location, account)
    if kind is DELIMITED and _by_opening(data, binary=False) is FORMATS["networkx"]:
        kind = FORMATS["networkx"]  # --format edges covers these too
    raw = kind.function("read")(data, account)
    return _unescaped(raw, location, account) if kind.escapes else raw


def _by_opening(data: bytes, binary: bool) -> Format | None:
    kinds = (kind for kind in FORMATS.values() if kind.binary == binary)
    return next((kind for kind in kinds if kind.opening and re.match(kind.opening, data)), None)


def _extension(location: storage.Location) -> str:
    path = PurePath(path_part(location).lower())
    return PurePath(path.stem).suffix if path.suffix in PACKED_EXTENSIONS else path.suffix


def _unescaped(raw: RawEdges, location: storage.Location, account: Account) -> RawEdges:
    ids = unescape_ids(raw.ids) if pc.any(pc.starts_with(raw.ids, "'")).as_py() else raw.ids
    if ids.equals(raw.ids):
        return raw
    if not receipt_records_escaping(location):
        account.notices.append("Some ids look escaped with ', but no receipt records that, so the ' stays.")
        return raw
    if len(ids.unique()) < len(ids):
        raise InputError("Its receipt says that ids are escaped, but one occurs both ways. Restore the file.")
    account.notices.append("Removed the ' before escaped ids, as its receipt records.")
    return replace(raw, ids=ids)
