"""The ids: labels in place of numbers, several in one cell, and those that a tool has escaped or respelt."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import chain
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.python_ids import spelled_objects
from raymotif.io.edges.raw import Listing, RawEdges
from raymotif.io.notes import Notes, counted, shown
from raymotif.io.schema import Schema
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import PADDING
from raymotif.io.storage.locations import Location
from raymotif.io.tables.cells import ERROR_VALUES, as_text, is_text
from raymotif.io.tables.escaping import receipt_records_escaping, unescape_ids

NO_SPLITTING = "none"
_LIST = r"\[(.*)\]|\{(.*)\}|c\((.*)\)"  # as Python, PostgreSQL and R write one into a cell
WHOLE = r"^-?(0|[1-9][0-9]*)$"
_RESPELT = (
    r"^-?((0|[1-9][0-9]*)([.,]0{1,2}|\.0{4,})|[0-9]([.,][0-9]+)?[eE]\+[0-9]{2}|[0-9]\.[0-9]+E[0-9]{1,2})$"
)
EXACT_FLOATS = 2**53


def are_distinct(labels: Sequence[str | None] | None) -> bool:
    return labels is not None and all(labels) and len(set(labels)) == len(labels)


def with_labels(raw: RawEdges, listing: Listing, schema: Schema, notes: Notes) -> RawEdges:
    if listing.labels is not None:
        notes.read_as["ids"] = listing.label_kind if schema.ids == "labels" else "numbers"
    if schema.ids != "labels":
        return raw
    if not are_distinct(listing.labels):
        raise InputError("The schema takes the labels for ids, but some are missing or repeated.")
    columns = raw.vertex_columns and raw.vertex_columns._replace(ids=listing.labels or ())
    if listing.own_labels is None:
        return replace(raw, ids=pa.array(listing.labels, pa.string()), vertex_columns=columns)
    ids, own = spelled_objects(listing.own_labels)
    return replace(raw, ids=ids, own_ids=own, vertex_columns=columns)


def with_objects(raw: RawEdges, objects: Mapping[str, Any]) -> RawEdges:
    own = (objects.get(text, text) for text in raw.ids.to_pylist())
    return replace(raw, own_ids=np.fromiter(own, object, len(raw.ids)))


def with_unescaped_ids(raw: RawEdges, location: Location, notes: Notes) -> RawEdges:
    ids = unescape_ids(raw.ids) if pc.any(pc.starts_with(raw.ids, "'")).as_py() else raw.ids
    if ids.equals(raw.ids):
        return raw
    if not receipt_records_escaping(location):
        notes.add("Some ids look escaped with ', but no receipt records that, so the ' stays.")
        return raw
    if len(ids.unique()) < len(ids):
        raise InputError("Its receipt says that ids are escaped, but one occurs both ways. Restore the file.")
    notes.add("Removed the ' before escaped ids, as its receipt records.")
    return replace(raw, ids=ids)


def split_cells(raw: RawEdges, schema: Schema, notes: Notes) -> RawEdges:
    """Each id in a row's one cell is joined to each in its other."""
    mark = schema.split_cells
    if mark in (None, NO_SPLITTING):
        return raw
    notes.read_as["cells split"] = f"at {shown(mark)}"
    number: dict[str, int] = {}
    members = [
        [number.setdefault(part, len(number)) for part in parts if part not in schema.missing]
        for parts in (cell_parts(text, mark) for text in raw.ids.to_pylist())
    ]
    sizes = np.array([len(group) for group in members], np.int64)
    starts, flat = np.cumsum(sizes) - sizes, np.fromiter(chain.from_iterable(members), np.int32)
    counts = sizes[raw.first] * sizes[raw.second]
    limits.check_split(len(counts), int(counts.sum()))
    entries = np.repeat(np.arange(len(counts)), counts)
    within = np.arange(len(entries)) - (np.cumsum(counts) - counts)[entries]
    rows = raw.keeping(entries)
    one, other = np.divmod(within, sizes[rows.second])
    first, second = flat[starts[rows.first] + one], flat[starts[rows.second] + other]
    return replace(rows, ids=pa.array(list(number), pa.string()), first=first, second=second, own_ids=None)


def cell_parts(text: str, mark: str) -> list[str]:
    listed = re.fullmatch(_LIST, text)
    inner, padding = ("".join(listed.groups("")), "'\"") if listed else (text, "")
    parts = (part.strip(PADDING + "\r\n" + padding) for part in inner.split(mark))
    return [part for part in parts if part]


def with_mended_ids(raw: RawEdges, listed: pa.Array | None, schema: Schema, notes: Notes) -> RawEdges:
    """With a vertex list, each id is judged by the list alone, so one row cannot respell another."""
    wholes = whole_spellings(raw.ids, but=listed)
    if listed is not None:
        spelling = {_whole_number(text): text for text in _suspects(listed)}
        if not wholes and not spelling:
            return raw
        known = set(listed.to_pylist())
        spelling |= {text: text for text in known}
        unlisted = (text for text in raw.ids.to_pylist() if text not in known)
        changes = {text: spelling[key] for text in unlisted if (key := wholes.get(text, text)) in spelling}
    else:
        changes = wholes if schema.whole_numbers else {}
    if not changes:
        return raw
    old, new = next(iter(changes.items()))
    notes.read_as["ids"] = f"whole numbers, so {shown(old)} is {shown(new)}"
    notes.add(f"Read {counted(len(changes), 'id')} such as {shown(old)} as {shown(new)}.")
    return raw.renamed(respelt(raw.ids, changes))


def whole_spellings(ids: pa.Array, but: pa.Array | None = None) -> dict[str, str]:
    """The plain spelling of each whole number that a tool has respelt, as 12.0 or 1e+05."""
    return {text: whole for text in _suspects(ids, but) if (whole := _whole_number(text)) is not None}


def respelt(ids: pa.Array, changes: Mapping[str, str]) -> pa.Array:
    return pa.array([changes.get(text, text) for text in ids.to_pylist()], pa.string()) if changes else ids


def check_not_damaged(ids: pa.Array, but: pa.Array | None = None) -> None:
    """Refuse a spreadsheet's error, and a number that has lost digits, unless `but` lists it."""
    if errors := ids.filter(pc.is_in(ids, pa.array(ERROR_VALUES))).to_pylist():
        raise InputError(
            f"The id {errors[0]} is a spreadsheet's error. Correct the formula, or, among the edges, give "
            f"--missing '{errors[0]}' to drop its rows."
        )
    whole_spellings(ids, but)


def rounded_id(text: str) -> str:
    """The words by which an id that has lost digits is refused."""
    return (
        f"The id {shown(text)} is a long number that has been rounded, as a spreadsheet does, so "
        "different vertices may have merged. Export the ids again from their source, as text."
    )


def _suspects(ids: pa.Array, but: pa.Array | None = None) -> list[str]:
    found = ids.filter(pc.match_substring_regex(ids, _RESPELT))
    return (found if but is None else found.filter(pc.invert(pc.is_in(found, but)))).to_pylist()


def _whole_number(text: str) -> str | None:
    """None for a fraction. A number that has lost digits is refused."""
    number = Decimal(text.replace(",", "."))
    _, digits, zeros = number.as_tuple()
    # R writes 100000 as 1e+05, but only where that loses nothing.
    is_cut_short = int(zeros) > 0 and not ("e" in text and len(digits) <= 3 and number.adjusted() < 15)
    if is_cut_short or abs(number) > EXACT_FLOATS:
        raise InputError(rounded_id(text))
    return str(int(number)) if number == int(number) else None


def spelled_as_in_python(raw: RawEdges) -> RawEdges:
    """One row of text turns a column of times into Python objects. Both must match a list alike."""
    own = raw.own_ids
    return replace(raw, ids=python_spelling(own)) if isinstance(own, pa.Array) else raw


def python_spelling(ids: pa.Array) -> pa.Array:
    text = as_text(ids)
    spelled_alike = is_text(ids.type) or pa.types.is_integer(ids.type) or pa.types.is_binary(ids.type)
    return text if spelled_alike else spelled_objects(ids.to_pylist())[0]


def as_integers(ids: pa.Array) -> pa.Array | None:
    for kind in (pa.int64(), pa.uint64()):
        with suppress(pa.ArrowException):
            if (typed := ids.cast(kind)).cast(pa.string()).equals(ids):
                return typed
    return None
