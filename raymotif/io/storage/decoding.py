"""From the bytes of a file to UTF-8 text: the one place that unpacks and decodes."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any, NamedTuple

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.notes import Notes, shown
from raymotif.io.storage import limits

PACKED_EXTENSIONS = (".gz", ".bz2", ".xz", ".zip")
PADDING = " \t\xa0\ufeff"  # what may surround a cell without being part of it
ZIP = b"PK\x03\x04"
_PACKINGS: dict[str, tuple[bytes, Any]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh[1-9]1AY&SY", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
# UTF-32 first: its mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


class Archive(NamedTuple):
    names: list[str]  # without the folder that holds them all
    read: Callable[[str], bytes]


def unpacked(data: bytes, notes: Notes) -> bytes:
    """Undo one layer of compression, told by the content."""
    for name, (magic, opener) in _PACKINGS.items():
        if re.match(magic, data):
            notes.read_as["packing"] = name
            with _refusing_damage():
                return _bounded(opener(io.BytesIO(data)), len(data))
    return data


def zip_archive(data: bytes, notes: Notes) -> Archive | None:
    """The files in a zip. None for a workbook, and for anything that is no zip."""
    if not data.startswith(ZIP):
        return None
    with _refusing_damage():
        archive = zipfile.ZipFile(io.BytesIO(data))
    limits.check_expansion(len(data), sum(member.file_size for member in archive.infolist()))
    names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX/" not in name]
    if "[Content_Types].xml" in names:
        return None
    limits.check_folder(len(names))
    notes.read_as["packing"] = "zip"
    folder = "".join(min(names, default="").partition("=")[0].rpartition("/")[:2])
    folder = folder if all(name.startswith(folder) for name in names) else ""

    def read(name: str) -> bytes:
        with _refusing_damage():
            return _bounded(archive.open(folder + name), len(data))

    return Archive(sorted(name.removeprefix(folder) for name in names), read)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"It cannot be decompressed ({error}). Copy it again, or unpack it first.") from None


def _bounded(stream: IO[bytes], packed: int) -> bytes:
    result = io.BytesIO()
    while chunk := stream.read(2**22):
        limits.check_expansion(packed, result.tell() + len(chunk))
        result.write(chunk)
    return result.getvalue()


def as_utf8(data: bytes, asked: str | None, fallback: str | None, notes: Notes) -> bytes:
    """The text as UTF-8. `fallback` is the encoding that its format prescribes otherwise."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = marked or asked or _wide_encoding(data) or _declared(data) or "utf-8"
    if encoding != "utf-8" or not _is_utf8(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            if fallback and encoding == "utf-8" and not asked:
                notes.add(f"It is not UTF-8, so it was read as {fallback}. See --encoding.")
                data, encoding = data.decode(fallback).encode(), fallback
            else:
                data = _without_undecodable_comments(data, encoding, error)
    if b"\0" in data:
        raise InputError(
            f"Line {line_at(data, data.index(0))} holds a zero byte, so it is not text in {encoding}. "
            "Save it as CSV, or give --encoding or --format."
        )
    notes.read_as["encoding"] = encoding
    if marks := re.match(rb"(?:\xef\xbb\xbf)++", data):  # each tool that saved it may have added one
        data = data[marks.end() :]
    if data.startswith(b"```") and data.rstrip().endswith(b"```"):  # copied from a page with its code fence
        data = re.sub(rb"\A[^\r\n]*", b"", data.rstrip().removesuffix(b"```"))
    return data.removesuffix(b"\x1a")  # the end-of-file mark of DOS


def line_at(text: bytes, offset: int) -> int:
    """The number of the line, from 1. CR, LF, CR LF and CR CR LF each end one line."""
    feeds, returns = text.count(b"\n", 0, offset), text.count(b"\r", 0, offset)
    return 1 + feeds + returns - text.count(b"\r\n", 0, offset) - text.count(b"\r\r\n", 0, offset)


def check_line_lengths(text: bytes) -> None:
    start = 0
    while len(text) - start > limits.LINE_BYTES:
        stop = start + limits.LINE_BYTES + 1
        end = text.rfind(b"\n", start, stop)
        if end < 0 and (end := text.rfind(b"\r", start, stop)) < 0:
            raise InputError(
                f"Line {line_at(text, start)} is longer than the limit of {limits.LINE_BYTES // 2**20} MiB. "
                "Save the graph with one edge a line."
            )
        start = end + 1


def as_one_string(text: bytes, start: int = 0) -> pa.Array:
    """An Arrow view of the text, for kernels that are far quicker than Python's on large files."""
    offsets = pa.py_buffer(np.array([start, len(text)], np.int64))
    return pa.Array.from_buffers(pa.large_string(), 1, [None, offsets, pa.py_buffer(text)])


def _is_utf8(data: bytes) -> bool:
    try:
        as_one_string(data).validate(full=True)
    except pa.ArrowInvalid:
        return False
    return True


def _wide_encoding(data: bytes) -> str | None:
    """UTF-16 without a mark: the zero bytes of its separators and digits all fall on one side."""
    even, odd = data[:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > max(8 * min(even, odd), min(len(data), 4096) // 16):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared(data: bytes) -> str | None:
    found = re.match(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]+)""", data[:400])
    if not found:
        return None
    name = found[1].decode()
    try:
        # A declaration that is legible as ASCII and names UTF-16 was left behind by a conversion.
        return codecs.lookup(name).name if "<".encode(name) == b"<" else None
    except (LookupError, ValueError):
        raise InputError(f"It declares the unknown encoding {shown(name)}. Give --encoding.") from None


def _without_undecodable_comments(data: bytes, encoding: str, error: UnicodeError) -> bytes:
    """A code page cannot be told from the bytes, so it is refused unless only comments need it."""
    offset = getattr(error, "start", 0)
    if encoding == "utf-8":
        data = re.sub(rb"(?m)^[#%][^\r\n]*", lambda line: line[0].decode(errors="replace").encode(), data)
        try:
            data.decode()
            return data
        except UnicodeDecodeError as remaining:
            offset = remaining.start
    if b"\0" in data[:4096]:
        raise InputError("It is damaged, or is neither text nor a known graph format. Save it as CSV.")
    start = max(data.rfind(b"\n", 0, offset) + 1, data.rfind(b"\r", 0, offset) + 1, offset - 20)
    sample = data[start : offset + 20].splitlines()[0].decode("cp1252", "replace")
    raise InputError(
        f"Line {line_at(data, offset)} is not valid {encoding}. In cp1252 it reads {shown(sample)}. If that "
        "is right, give --encoding cp1252; otherwise name its code page, such as cp1250 or shift_jis."
    )
