"""The names that headers and attributes give to ends and weights."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence

from raymotif.io.options import ReadOptions

_STEMS = ("id", "node", "vertex", "user", "person", "name", "character", "protein", "gene", "actor", "author")
_END_NAMES = (
    *(
        (one + suffix, other + suffix)
        for suffix in ("", "id", "node", "nodeid", "vertex", "name")
        for one, other in (("source", "target"), ("from", "to"), ("src", "dst"), ("source", "destination"))
    ),
    *((stem + one, stem + other) for stem in _STEMS for one, other in ("12", "ab")),
    *((f"{stem}1id", f"{stem}2id") for stem in _STEMS),
    ("src", "dest"),
    ("src", "tgt"),
    ("src", "trg"),
    ("origin", "destination"),
    ("origin", "dest"),
    ("sender", "receiver"),
    ("sender", "recipient"),
    ("startid", "endid"),
    ("numericid1", "numericid2"),
)


def plain(name: str) -> str:
    """A name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def is_weight_name(name: str) -> bool:
    return plain(re.sub(r"(?<=.)[(\[].*", "", name)) in ("weight", "weights", "edgeweight")


def known_ends(names: Sequence[str]) -> tuple[int, int] | None:
    keys = [plain(name) for name in names]
    present = set(keys)
    pairs = ((keys.index(one), keys.index(other)) for one, other in _END_NAMES if {one, other} <= present)
    return next(pairs, None)


def names_asked_for(options: ReadOptions) -> list[str]:
    asked = (options.source_column, options.target_column, options.weight_column)
    return [name for name in asked if isinstance(name, str) and not name.isdecimal()]


def holds_known_names(cells: Sequence[str], options: ReadOptions) -> bool:
    if len(cells) < 2:
        return False
    if asked := names_asked_for(options):
        return {plain(name) for name in asked} <= {plain(cell) for cell in cells}
    if known_ends(cells) is not None or any(map(is_weight_name, cells[2:])):
        return True
    return is_weight_name(cells[1]) and plain(cells[0]) in ("source", "target")
