"""The key from real ids to pseudonyms: a CSV file that only its owner can read.

Its messages give rows and never ids, since a job's log may keep them.
"""

from __future__ import annotations

import os
import tempfile
from contextlib import suppress
from pathlib import Path
from secrets import randbelow

import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.storage import Location
from raymotif.io.tables.escaping import escape_ids, quote_ids, unescape_ids

Key = dict[str, str]  # the pseudonym of each id

_COLUMNS = ["vertex", "pseudonym"]
# Random signs, not a count: that would tell how many others the key holds, and who joined it late.
# The letter in front keeps a spreadsheet from seeing a number or a date. Without vowels there are no words.
_PREFIX, _SIGNS, _LENGTH = "p", "23456789bcdfghjkmnpqrstvwxz", 8
_FORM = f"^{_PREFIX}[{_SIGNS}]{{{_LENGTH}}}$"


def random_pseudonym() -> str:
    """A pseudonym from the operating system's secure source, whatever seed a release has."""
    number, signs = randbelow(len(_SIGNS) ** _LENGTH), _PREFIX
    for _ in range(_LENGTH):
        number, place = divmod(number, len(_SIGNS))
        signs += _SIGNS[place]
    return signs


def load_key(location: Location) -> Key:
    content = storage.read_bytes(location)
    try:
        table = csv.read_csv(
            pa.BufferReader(content),
            csv.ReadOptions(block_size=min(len(content) + 1, 2**31 - 1)),
            csv.ParseOptions(newlines_in_values=True),
            csv.ConvertOptions(column_types=dict.fromkeys(_COLUMNS, pa.string())),
        )
        headings = table.column_names
    except (pa.ArrowException, UnicodeError):
        headings = None
    if headings != _COLUMNS:
        raise damaged_key(location, "it is not UTF-8 CSV with the two columns vertex and pseudonym")
    ids, pseudonyms = unescape_ids(table["vertex"]).to_pylist(), table["pseudonym"].to_pylist()
    well_formed = pc.match_substring_regex(table["pseudonym"], _FORM).to_pylist()
    key: Key = {}
    taken: set[str] = set()
    for row, (vertex, pseudonym, fit) in enumerate(zip(ids, pseudonyms, well_formed, strict=True), start=2):
        if not (vertex and fit):
            raise damaged_key(location, f"row {row} lacks an id, or a pseudonym as raymotif makes them")
        if vertex in key or pseudonym in taken:
            raise damaged_key(location, f"row {row} repeats an id or a pseudonym")
        key[vertex] = pseudonym
        taken.add(pseudonym)
    return key


def damaged_key(location: Location, cause: str) -> InputError:
    return InputError(
        f"{location} is not a key of pseudonyms, or is damaged: {cause}. It is left as it is. Restore it "
        "from a backup, or give --pseudonyms the name of another file."
    )


def save_key(key: Key, path: Path) -> None:
    """Write the key whole or not at all. Unlike `write_atomically`, this closes it to others at once."""
    ids = sorted(key)
    fields = quote_ids(escape_ids(pa.array(ids, pa.string()))).to_pylist()
    rows = [",".join(_COLUMNS), *(f"{text},{key[vertex]}" for text, vertex in zip(fields, ids, strict=True))]
    descriptor, temporary = tempfile.mkstemp(".tmp", f".{path.name[:40]}-", path.parent)  # mode 0600
    try:
        with open(descriptor, "wb") as stream:
            stream.write("".join(f"{row}\n" for row in rows).encode())
            stream.flush()
            os.fsync(descriptor)
        os.replace(temporary, path)
    finally:
        with suppress(OSError):
            os.unlink(temporary)
    with suppress(OSError):  # not every file system can sync a folder
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
