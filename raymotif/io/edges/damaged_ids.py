"""Whole numbers that a tool has respelt, as 12.0 or 1e+05, or has rounded, as 4.47701E+11."""

from __future__ import annotations

from decimal import Decimal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.edges.missing import is_among, matches
from raymotif.io.edges.raw import RawEdges

ERROR_VALUES = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!")
_WHOLE = r"^-?(0|[1-9][0-9]*)$"
_RESPELT = (
    r"^-?((0|[1-9][0-9]*)([.,]0{1,2}|\.0{4,})|[0-9]([.,][0-9]+)?[eE]\+[0-9]{2}|[0-9]\.[0-9]+E[0-9]{1,2})$"
)
_LONG = r"^[1-9][0-9]{11,}(\.0)?$"  # Excel shows six digits of these, and saves what it shows
_SIX_DIGITS = r"^[0-9]{6}0+(\.0)?$"
_EXACT_FLOATS = 2**53


def with_mended_ids(raw: RawEdges, listed: pa.Array | None, account: Account) -> RawEdges:
    """With a vertex list, each id is judged by the list alone, so one row cannot respell another."""
    _check_no_error_values(raw.ids)
    suspects = _respelt(raw.ids, but=listed)
    if listed is None:
        _check_not_padded_with_zeros(raw.ids)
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
        changes = _changes_without_a_list(raw, wholes) if wholes else {}
    if not changes:
        return raw
    old, new = next(iter(changes.items()))
    account.read_as["ids"] = f"whole numbers, so {shown(old)} is {shown(new)}"
    account.notices.append(f"Read {counted(len(changes), 'id')} such as {shown(old)} as {shown(new)}.")
    return raw.renamed(pa.array([changes.get(text, text) for text in raw.ids.to_pylist()], pa.string()))


def mended_list(ids: pa.Array) -> pa.Array:
    """A list of whole numbers, each once and in its plain spelling. Any other list stays as it is."""
    return ids if (mended := mended_spellings(ids)) is ids else mended.unique()


def mended_spellings(ids: pa.Array) -> pa.Array:
    """What `mended_list` makes of each id."""
    _check_no_error_values(ids)
    wholes = {text: whole for text in _respelt(ids) if (whole := _whole_number(text)) is not None}
    if not wholes or not _are_whole_numbers(ids, wholes):
        return ids
    return pa.array([wholes.get(text, text) for text in ids.to_pylist()], pa.string())


def check_not_damaged(ids: pa.Array) -> None:
    mended_list(ids)


def check_floats_are_exact(column: pa.ChunkedArray) -> None:
    """pandas turns a column of integers into floats as soon as one is missing."""
    if pa.types.is_float32(column.type) or pa.types.is_float64(column.type):
        largest = pc.max(pc.abs(column)).as_py() or 0
        if largest > (2**24 if pa.types.is_float32(column.type) else _EXACT_FLOATS):
            raise InputError(_rounded(str(largest)))


def _check_no_error_values(ids: pa.Array) -> None:
    if errors := ids.filter(pc.is_in(ids, pa.array(ERROR_VALUES))).to_pylist():
        raise InputError(
            f"The id {errors[0]} is a spreadsheet's error. Correct the formula, or, among the edges, give "
            f"--missing '{errors[0]}' to drop its rows."
        )


def _check_not_padded_with_zeros(ids: pa.Array) -> None:
    """A second tool turns 4.47701E+11 into 447701000000."""
    long = ids.filter(pc.match_substring_regex(ids, _LONG))
    padded = len(long) > 1 and pc.all(pc.match_substring_regex(long, _SIX_DIGITS)).as_py()
    if padded and any(text[3:6] != "000" for text in long.to_pylist()):
        raise InputError(f"{_rounded(long[0].as_py())} If they are right, list them with --vertices.")


def _rounded(text: str) -> str:
    return (
        f"The id {shown(text)} is a long number that has been rounded, as a spreadsheet does, so "
        "different vertices may have merged. Export the ids again from their source, as text."
    )


def _are_whole_numbers(ids: pa.Array, wholes: dict[str, str]) -> bool:
    return pc.match_substring_regex(ids, _WHOLE).true_count + len(wholes) == len(ids)


def _changes_without_a_list(raw: RawEdges, wholes: dict[str, str]) -> dict[str, str]:
    """All of `wholes` among whole numbers, and none among text. Between the two lies a refusal."""
    ids = raw.ids
    is_text = ~(matches(ids, _WHOLE) | is_among(ids, wholes))
    if not is_text.any():
        return wholes
    pairs = raw.pairs()
    with_text = np.count_nonzero(is_text[pairs.row] | is_text[pairs.col])
    if with_text < max(2, pairs.nnz / 2):
        old, new = next(iter(wholes.items()))
        raise InputError(
            f"The id {shown(old)} would be read as {shown(new)}, but {shown(ids.filter(is_text)[0])} is no "
            "whole number. Write the numbers plainly, or list the vertices with --vertices."
        )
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
    is_cut_short = int(zeros) > 0 and not ("e" in text and len(digits) <= 3 and number.adjusted() < 15)
    if is_cut_short or abs(number) > _EXACT_FLOATS:
        raise InputError(_rounded(text))
    return str(int(number)) if number == int(number) else None
