"""Whole numbers that a tool has respelt, as 12.0 or 1e+05, or has rounded, as 4.47701E+11."""

from __future__ import annotations

from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.edges.raw import RawEdges

ERROR_VALUES = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!")
_WHOLE = r"^-?(0|[1-9][0-9]*)$"
_RESPELT = r"^-?((0|[1-9][0-9]*)[.,]0{1,2}|(0|[1-9][0-9]*)\.0{4,}|[0-9]([.,][0-9]+)?[eE]\+[0-9]{2})$"


def with_mended_ids(raw: RawEdges, listed: pa.Array | None, account: Account) -> RawEdges:
    """With a vertex list, each id is judged by the list alone, so one row cannot respell another."""
    _check_no_error_values(raw.ids)
    suspects = _respelt(raw.ids, but=listed)
    wholes = {text: whole for text in suspects if (whole := _whole_number(text)) is not None}
    if listed is not None:
        spelling = {_whole_number(text): text for text in _respelt(listed)}
        if not wholes and not spelling:
            return raw
        known = set(listed.to_pylist())
        spelling |= {text: text for text in known}
        unlisted = (text for text in raw.ids.to_pylist() if text not in known)
        changes = {text: spelling[key] for text in unlisted if (key := wholes.get(text, text)) in spelling}
    else:
        changes = _changes_without_a_list(raw.ids, wholes) if wholes else {}
    if not changes:
        return raw
    old, new = next(iter(changes.items()))
    account.read_as["ids"] = f"whole numbers, so {shown(old)} is {shown(new)}"
    account.notices.append(f"Read {counted(len(changes), 'id')} such as {shown(old)} as {shown(new)}.")
    return raw.renamed(pa.array([changes.get(text, text) for text in raw.ids.to_pylist()], pa.string()))


def mended_list(ids: pa.Array) -> pa.Array:
    """A list in which every id is respelt, with its whole numbers."""
    _check_no_error_values(ids)
    wholes = [_whole_number(text) for text in _respelt(ids)]
    return pa.array(wholes, pa.string()).unique() if len(wholes) == len(ids) and all(wholes) else ids


def check_not_damaged(ids: pa.Array) -> None:
    mended_list(ids)


def _check_no_error_values(ids: pa.Array) -> None:
    if errors := ids.filter(pc.is_in(ids, pa.array(ERROR_VALUES))).to_pylist():
        raise InputError(
            f"The id {errors[0]} is a spreadsheet's error. Correct the formula, or, among the edges, give "
            f"--missing '{errors[0]}' to drop its rows."
        )


def _changes_without_a_list(ids: pa.Array, wholes: dict[str, str]) -> dict[str, str]:
    if pc.match_substring_regex(ids, _WHOLE).true_count + len(wholes) == len(ids):
        return wholes
    present = set(ids.to_pylist())
    twins = [(text, whole) for text, whole in wholes.items() if whole in present]
    if len(twins) > 1:
        raise InputError(
            f"Several ids are written in two ways, such as {shown(twins[0][0])} and {shown(twins[0][1])}, "
            "among ids that are not numbers. Spell each in one way, or list the vertices with --vertices."
        )
    return {}


def _respelt(ids: pa.Array, but: pa.Array | None = None) -> list[str]:
    found = ids.filter(pc.match_substring_regex(ids, _RESPELT))
    return (found if but is None else found.filter(pc.invert(pc.is_in(found, but)))).to_pylist()


def _whole_number(text: str) -> str | None:
    """None for a fraction. A number that has lost digits is refused."""
    number = Decimal(text.replace(",", "."))
    _, digits, zeros = number.as_tuple()
    # R writes 100000 as 1e+05, but only where that loses nothing.
    if int(zeros) > 0 and not ("e" in text and len(digits) <= 3 and number.adjusted() < 15):
        raise InputError(
            f"The id {shown(text)} is a long number that has been rounded, as a spreadsheet does, so "
            "different vertices may have merged. Export the ids again from their source, as text."
        )
    return str(int(number)) if number == int(number) else None
