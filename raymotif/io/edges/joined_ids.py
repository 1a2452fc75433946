"""Several ids in one cell: split on request, and otherwise refused."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from itertools import chain

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.raw import RawEdges
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import PADDING

NO_SPLITTING = "none"
_RARE_IN_IDS = (";", "|", "\n")
_USUAL_IN_IDS = ("/", "&", "+", " and ", " ")
_LIST = r"\[(.*)\]|\{(.*)\}|c\((.*)\)"  # as Python, PostgreSQL and R write one into a cell


def split_cells(raw: RawEdges, account: Account) -> RawEdges:
    """Each id in a row's one cell is joined to each in its other."""
    mark = account.options.split_cells
    if mark in (None, NO_SPLITTING):
        return raw
    account.read_as["cells split"] = f"at {shown(mark)}"
    number: dict[str, int] = {}
    members = [
        [number.setdefault(part, len(number)) for part in parts if part not in account.options.missing]
        for parts in (_parts(text, mark) for text in raw.ids.to_pylist())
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


def check_no_joined_ids(ids: pa.Array, listed: pa.Array | None) -> None:
    """A cell is taken to hold several ids where its parts are ids elsewhere, unless the list has it whole."""
    suspects = ids.filter(pc.match_substring_regex(ids, r"[;|\n,/&+ ]"))
    suspects = suspects.filter(
        pc.invert(pc.match_substring_regex(suspects, r"^[0-9]+,(0+|[0-9]+E\+[0-9]+)$"))
    )
    if listed is not None:
        suspects = suspects.filter(pc.invert(pc.is_in(suspects, listed)))
    if not len(suspects):
        return
    known = {*ids.to_pylist(), *(() if listed is None else listed.to_pylist())}
    for mark in (*_RARE_IN_IDS, ",", *_USUAL_IN_IDS):
        cells = {text: {*_parts(text, mark)} for text in suspects.to_pylist() if mark in text}
        uses = Counter(chain.from_iterable(cells.values()))
        joined = [t for t, parts in cells.items() if _is_joined(t, mark, parts, known, uses)]
        # Among many names such as New York, a few are made of other names by chance.
        if joined and (mark not in _USUAL_IN_IDS or 3 * len(joined) > len(cells)):
            name = {"\n": "newline", " ": "space"}.get(mark, shown(mark))
            held = "several ids" if len(cells[joined[0]]) > 1 else "a list of ids"
            raise InputError(
                f"The cell {shown(joined[0])} seems to hold {held}. Give --split-cells {name} to make "
                f"an edge to each, or --split-cells {NO_SPLITTING} if it is one id."
            )


def _is_joined(text: str, mark: str, parts: set[str], known: set[str], uses: Counter[str]) -> bool:
    """The more usual the mark is within a name, the more evidence it takes."""
    ids = len(parts & known)
    if len(parts) < 2:  # forms end each answer with a semicolon, and some spreadsheets each row
        return mark == ";" and ids == 1
    if mark in _RARE_IN_IDS:
        recurs = mark == ";" and any(uses[part] > 1 for part in parts)
        return bool(ids) or recurs or all(part.isdecimal() for part in parts)
    if mark == ",":
        return ids > 1 or (ids == 1 and (", " not in text or all(part[-1].isdecimal() for part in parts)))
    return ids == len(parts)


def _parts(text: str, mark: str) -> list[str]:
    listed = re.fullmatch(_LIST, text)
    inner, padding = ("".join(listed.groups("")), "'\"") if listed else (text, "")
    parts = (part.strip(PADDING + "\r\n" + padding) for part in inner.split(mark))
    return [part for part in parts if part]
