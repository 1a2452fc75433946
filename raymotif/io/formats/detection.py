"""Telling the format of a file, and handing it to that format's reader."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import PurePath

import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.account import Account, naming
from raymotif.io.edges.raw import RawEdges
from raymotif.io.formats.parts import are_parts, joined_parts, part_names
from raymotif.io.formats.table import DELIMITED, FORMATS, NETWORKX_ROWS, Format
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import PACKED_EXTENSIONS, as_utf8, unpacked, zip_archive
from raymotif.io.storage.locations import inside, path_part, receipt_beside
from raymotif.io.tables.escaping import receipt_records_escaping, unescape_ids
from raymotif.io.tables.typed import TypedTable

_UNREAD = {
    rb"MATLAB \d\.\d MAT-file": "a MATLAB file. In MATLAB, save the matrix A with [i,j,w] = find(A); "
    "writetable(table(i,j,w), 'edges.csv'), and read that with --weighted or --unweighted",
    rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01[\x00-\x02]": "a Stata file. In Stata, save it with "
    "export delimited using edges.csv",
    rb"\$FL[23]@": "an SPSS file. In SPSS, save it as CSV",
    rb"(?:RD[XA]\d\n)?X\n\x00\x00\x00": "an R data file. In R, save the edges with write.csv",
    rb"\x93NUMPY": "a NumPy file. Save the array with numpy.savetxt",
    rb"\xd0\xcf\x11\xe0": "an xls workbook, or one with a password. Save it as plain xlsx or CSV",
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard. Unpack it, or use gzip",
    rb"\x1f\x8b|(?s:.{257})ustar[\0 ]": "an archive inside a compressed file, or a tar. Unpack it first",
    rb'\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[\[{])': "JSON. Save the edges as CSV or GraphML",
    rb"\s*nodedef>": "a GDF file. In Gephi, export the graph as GEXF",
    rb"(?i)\s*\*(?:node|tie) data": "a VNA file. In NetDraw, save the graph for UCINET or Pajek",
    rb"\s*(?:strict\s+)?(?:di)?graph\b[^\n{,]{0,80}\{\s": "a Graphviz file. Save the edges as CSV or GraphML",
}


def opened(location: storage.Location, account: Account) -> tuple[Format, bytes | TypedTable]:
    """The format, and the content: as columns, or unpacked and in UTF-8 if it is text."""
    if (names := storage.files_under(location)) is None:
        data = storage.read_bytes(location)
        if (archive := zip_archive(data, account)) is None:
            return _opened_file(unpacked(data, account), location, account)
        if len(archive.names) == 1:
            name = archive.names[0]
            return _opened_file(archive.read(name), name if _extension(name) else location, account)
        if not are_parts(archive.names):
            raise InputError(
                f"It is an archive of {len(archive.names)} files. Unpack the one with the graph, or save it "
                "as CSV."
            )
        return _opened_parts(archive.names, archive.read, account)
    return _opened_parts(names, lambda name: storage.read_bytes(inside(location, name)), account)


def _opened_parts(
    names: list[str], read: Callable[[str], bytes], account: Account
) -> tuple[Format, bytes | TypedTable]:
    kinds, parts, size = [], {}, 0
    for name in part_names(names):
        with naming(name):
            data = unpacked(read(name), account)
            limits.check_parts(size := size + len(data))
            if data.strip():  # Spark leaves an empty part for an empty partition
                kind, parts[name] = _opened_file(data, name, account)
                kinds.append(kind)
    if (
        not kinds
        or any(kind != kinds[0] for kind in kinds)
        or not (kinds[0].columnar or kinds[0] is DELIMITED)
    ):
        raise InputError(
            "Its parts are empty, or are not all Parquet, Arrow or delimited text. Give one file."
        )
    account.read_as["parts"] = f"{len(parts):,}"
    return kinds[0], joined_parts(parts, account)


def _opened_file(
    data: bytes, location: storage.Location, account: Account
) -> tuple[Format, bytes | TypedTable]:
    if not data or data.isspace():
        raise InputError("It is empty. Check that it is the right file.")
    asked, extension = FORMATS.get(account.options.format or ""), _extension(location)
    named = next((kind for kind in FORMATS.values() if extension in kind.extensions), DELIMITED)
    sniffed = _by_opening(data, binary=True)
    # A workbook or a columnar file can hold either of the layouts that --format names.
    kind = sniffed if sniffed and asked in (None, DELIMITED) else asked or named
    if not asked and extension == ".tgf":
        raise InputError("It is a TGF file. In yEd, save the graph as GraphML.")
    if not asked:
        for opening, fault in _UNREAD.items():
            if re.match(opening, data[:4096]):
                raise InputError(f"It is {fault}.")
    if kind.binary:
        return kind, kind.function("open")(data) if kind.columnar else data
    data = as_utf8(data, account, kind.fallback_encoding)
    return asked or _by_opening(data, binary=False) or named, data


def read_file(location: storage.Location, account: Account) -> RawEdges:
    kind, data = opened(location, account)
    if kind is DELIMITED and isinstance(data, bytes) and re.match(NETWORKX_ROWS, data):
        kind = FORMATS["networkx"]  # --format edges covers these too
    raw = kind.function("read")(data, account)
    if raw.from_cells and account.options.split_cells is None and storage.exists(receipt_beside(location)):
        raw = replace(raw, from_cells=False)  # a release has its ids exactly as they were read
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
