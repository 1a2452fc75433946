"""The format of a file, the parts of a folder, and the sheet of a workbook."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from pathlib import PurePath
from typing import Any, TypeAlias

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.formats.parts import are_parts, joined_tables, part_names
from raymotif.io.formats.table import DELIMITED, FORMATS, NETWORKX_ROWS, Format
from raymotif.io.formats.workbook import cell_text
from raymotif.io.notes import Notes, naming, shown
from raymotif.io.options import ReadOptions
from raymotif.io.sniff.header import holds_known_names, stands_apart
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import PACKED_EXTENSIONS, as_utf8, unpacked, zip_archive
from raymotif.io.storage.locations import Location, inside, path_part
from raymotif.io.tables.cells import is_number
from raymotif.io.tables.table import TypedTable
from raymotif.io.tables.text import TITLE_ROWS

Content: TypeAlias = bytes | TypedTable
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


def open_file(location: Location, options: ReadOptions, notes: Notes) -> tuple[Format, Content]:
    """The format, and the content: as columns, or unpacked and in UTF-8 if it is text."""
    kind, content = _opened(location, options, notes)
    is_in_doubt = kind is DELIMITED and options.schema is None  # --format edges covers NetworkX's lists too
    if is_in_doubt and isinstance(content, bytes) and re.match(NETWORKX_ROWS, content):
        return FORMATS["networkx"], content
    return kind, content


def _opened(location: Location, options: ReadOptions, notes: Notes) -> tuple[Format, Content]:
    if (names := storage.files_under(location)) is not None:
        return _opened_parts(names, lambda name: storage.read_bytes(inside(location, name)), options, notes)
    data = storage.read_bytes(location)
    if (archive := zip_archive(data, notes)) is None:
        return _opened_file(unpacked(data, notes), location, options, notes)
    if len(archive.names) == 1:
        name = archive.names[0]
        return _opened_file(archive.read(name), name if _extension(name) else location, options, notes)
    if not are_parts(archive.names):
        raise InputError(
            f"It is an archive of {len(archive.names)} files. Unpack the one with the graph, or save it "
            "as CSV."
        )
    return _opened_parts(archive.names, archive.read, options, notes)


def _opened_parts(
    names: list[str], read: Callable[[str], bytes], options: ReadOptions, notes: Notes
) -> tuple[Format, Content]:
    kinds, parts, size = [], dict[str, Any](), 0
    for name in part_names(names):
        with naming(name):
            data = unpacked(read(name), notes)
            limits.check_parts(size := size + len(data))
            if data.strip():  # Spark leaves an empty part for an empty partition
                kind, parts[name] = _opened_file(data, name, options, notes)
                kinds.append(kind)
    are_tables = kinds and (kinds[0].columnar or kinds[0] is DELIMITED)
    if not are_tables or any(kind != kinds[0] for kind in kinds):
        raise InputError(
            "Its parts are empty, or are not all Parquet, Arrow or delimited text. Give one file."
        )
    notes.read_as["parts"] = f"{len(parts):,}"
    return kinds[0], joined_tables(parts) if kinds[0].columnar else _joined_text(parts, options)


def _opened_file(
    data: bytes, location: Location, options: ReadOptions, notes: Notes
) -> tuple[Format, Content]:
    if not data or data.isspace():
        raise InputError("It is empty. Check that it is the right file.")
    asked, extension = FORMATS.get(options.format or ""), _extension(location)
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
    data = as_utf8(data, options.encoding, kind.fallback_encoding, notes)
    return asked or _by_opening(data, binary=False) or named, data


def _by_opening(data: bytes, binary: bool) -> Format | None:
    kinds = (kind for kind in FORMATS.values() if kind.binary == binary)
    return next((kind for kind in kinds if kind.opening and re.match(kind.opening, data)), None)


def _extension(location: Location) -> str:
    path = PurePath(path_part(location).lower())
    return PurePath(path.stem).suffix if path.suffix in PACKED_EXTENSIONS else path.suffix


def _joined_text(named: Mapping[str, bytes], options: ReadOptions) -> bytes:
    """A header that each part repeats is skipped later, as in any files that were joined."""
    if any("/" in name for name in named):
        raise InputError("Its parts are text, in subfolders that stand for a column. Write it as Parquet.")
    parts = list(named.values())
    tops = [re.split(rb"[\r\n]", part, maxsplit=1)[0] for part in parts]
    headers = {top for top in tops if holds_known_names(_words(top), options)}
    if len(headers) > 1:
        raise InputError("Its parts have different headers. Write the table again, or give one file.")
    if options.header is not False and _has_shuffled_header(parts, set(tops), options):
        raise InputError(
            "Its parts start with the same headings in different orders. Write the table again with one "
            "order of columns, or give --no-header if those rows are edges."
        )
    return b"\n".join(parts)


def _has_shuffled_header(parts: list[bytes], tops: set[bytes], options: ReadOptions) -> bool:
    """Two parts may also start with one edge, once each way. Its ids are then like those of other rows."""
    orders = {tuple(_words(top)) for top in tops}
    if len(orders) < 2 or len({tuple(sorted(order)) for order in orders}) > 1:
        return False
    names = min(orders)
    below = [_words(line) for part in parts[:10] for line in part[: 2**12].splitlines()[1:]]
    return options.header or (not any(map(is_number, names)) and stands_apart(names, below))


def _words(line: bytes) -> list[str]:
    return re.split(r"[\t;,| ]", line.decode(errors="replace"))  # a sample may end within a character


def choose_sheet(
    sheets: list[Any], is_header: Callable[[list[str]], bool], options: ReadOptions, notes: Notes
) -> Any:
    wanted, names = options.sheet, ", ".join(shown(sheet.title) for sheet in sheets)
    if wanted is not None:
        found = [sheet for sheet in sheets if sheet.title.casefold() == str(wanted).casefold()]
        by_position = [sheet for k, sheet in enumerate(sheets, 1) if str(k) == str(wanted)]
        found = by_position if isinstance(wanted, int) else found or by_position
        if not found:
            raise InputError(f"There is no sheet {shown(wanted)}. Give --sheet with one of: {names}.")
    else:
        filled = [sheet for sheet in sheets if sheet.sheet_state == "visible" and _holds_something(sheet)]
        headed = [sheet for sheet in filled if _has_header(sheet, is_header)]
        # Beside notes or a list of vertices, the one sheet with the header of an edge list is meant.
        found = headed or filled or sheets[:1]
        if len(found) == 1 < len(filled):
            notes.add(f"Read only the sheet {shown(found[0].title)}. See --sheet for the others.")
        if len(found) > 1:
            raise InputError(f"Several sheets hold data: {names}. Choose one with --sheet.")
    return found[0]


def _has_header(sheet: Any, is_header: Callable[[list[str]], bool]) -> bool:
    rows = sheet.iter_rows(max_row=TITLE_ROWS, values_only=True)
    return any(is_header([cell_text(value) for value in row]) for row in rows)


def _holds_something(sheet: Any) -> bool:
    return any(value is not None for row in sheet.iter_rows(values_only=True) for value in row)
