"""Telling the format of a file, and handing it to that format's reader."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import PurePath

import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import networkx_edges, storage
from raymotif.io.delimited import read_delimited
from raymotif.io.escaping import receipt_records_escaping, unescape_ids
from raymotif.io.gml import read_gml
from raymotif.io.graphml import read_graphml
from raymotif.io.listing import Account, Listing
from raymotif.io.matrix_market import BANNER, read_matrix_market
from raymotif.io.pajek import read_pajek
from raymotif.io.storage.decoding import PACKED_EXTENSIONS, ZIP, as_utf8, unpacked
from raymotif.io.storage.locations import path_part
from raymotif.io.tables import read_arrow, read_parquet
from raymotif.io.workbook import read_workbook

_BINARY_READERS = {"parquet": read_parquet, "arrow": read_arrow, "xlsx": read_workbook}
_TEXT_READERS = {"mtx": read_matrix_market, "gml": read_gml, "graphml": read_graphml, "pajek": read_pajek}
_MAGIC = {b"PAR1\x15": "parquet", b"ARROW1\0": "arrow", b"\xff\xff\xff\xff": "arrow", ZIP: "xlsx"}
_COMMENTS = rb"(?:\s++|[#%][^\r\n]*+)*+"
_OPENINGS = {
    "mtx": BANNER,
    "graphml": re.compile(rb"(?i)\s*<(?:\?xml|!--|!doctype|(?:\w+:)?graphml|html|gexf)"),
    "pajek": re.compile(rb"(?i)" + _COMMENTS + rb"\*(?:vertices|network)(?!\S)"),
    "gml": re.compile(rb"(?i)" + _COMMENTS + rb'(?:\w++\s++(?:"[^"]*+"|[\d.]++)\s++){0,5}graph\s*\['),
}
# Only names that no edge list goes by: many a .net file is one.
_EXTENSIONS = {".parquet": "parquet", ".xlsx": "xlsx", ".gml": "gml", ".graphml": "graphml", ".mtx": "mtx"}
_UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an xls workbook, or one with a password. Save it as plain xlsx or CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it, or use gzip",
    rb"\x1f\x8b|(?s:.{257})ustar[\0 ]": "an archive inside a compressed file, or a tar. Unpack it first",
    rb'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': "JSON. Save the edges as CSV or GraphML",
    rb"\s*(?:strict\s+)?(?:di)?graph\b[^\n{,]{0,80}\{\s": "a Graphviz file. Save the edges as CSV or GraphML",
}


def opened(location: storage.Location, account: Account) -> tuple[str | None, bytes]:
    """The format, or None for plain text, and the content: unpacked, and in UTF-8 if it is text."""
    data = unpacked(storage.read_bytes(location), account)
    if not data or data.isspace():
        raise InputError("It is empty. Check that it is the right file.")
    asked, named = account.options.format, _EXTENSIONS.get(_extension(location))
    kind = asked or next((kind for magic, kind in _MAGIC.items() if data.startswith(magic)), named)
    if not asked:
        for opening, fault in _UNREAD.items():
            if re.match(opening, data[:4096]):
                raise InputError(f"It is {fault}.")
    if kind in _BINARY_READERS:
        return kind, data
    data = as_utf8(data, account, fallback="latin-1" if kind == "gml" else None)
    return asked or next((kind for kind, opening in _OPENINGS.items() if opening.match(data)), named), data


def read_file(location: storage.Location, account: Account) -> Listing:
    kind, data = opened(location, account)
    if kind in _BINARY_READERS:
        return _BINARY_READERS[kind](data, account)
    if kind in _TEXT_READERS:
        return _TEXT_READERS[kind](data, account)
    if networkx_edges.OPENING.match(data):
        return networkx_edges.read_networkx_edges(data, account)
    return _unescaped(read_delimited(data, account), location, account)


def _extension(location: storage.Location) -> str:
    path = PurePath(path_part(location).lower())
    return PurePath(path.stem).suffix if path.suffix in PACKED_EXTENSIONS else path.suffix


def _unescaped(listing: Listing, location: storage.Location, account: Account) -> Listing:
    ids = unescape_ids(listing.ids) if pc.any(pc.starts_with(listing.ids, "'")).as_py() else listing.ids
    if ids.equals(listing.ids):
        return listing
    if not receipt_records_escaping(location):
        account.notices.append("Some ids look escaped with ', but no receipt records that, so the ' stays.")
        return listing
    if len(ids.unique()) < len(ids):
        raise InputError("Its receipt says that ids are escaped, but one occurs both ways. Restore the file.")
    account.notices.append("Removed the ' before escaped ids, as its receipt records.")
    return replace(listing, ids=ids)
