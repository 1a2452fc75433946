"""Weights from text, with a decimal point or a decimal comma."""

from __future__ import annotations

import re
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.raw import Place
from raymotif.io.storage.decoding import PADDING

Text: TypeAlias = pa.Array | pa.ChunkedArray
# How a cell says whether its pair is an edge.
NO = r"(?i)^(0+([.,]0*)?(e[+-]?0+)?|false|f|no|n|absent|unchecked)$"
YES = r"(?i)^(1([.,]0*)?(e[+-]?0+)?|true|t|yes|y|x|present|checked)$"
_SPACES = "[ '’\xa0\u202f]"
_COULD_BE_GROUPED = r"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$"


def _spelling(decimal: str) -> str:
    point, group = re.escape(decimal), r"\." if decimal == "," else ","
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?:{group}|{_SPACES})[0-9]{{3}})+)"
    return rf"^[+-]?(?:{whole}(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][+-]?[0-9]+)?$"


_SPELLINGS = {decimal: _spelling(decimal) for decimal in ".,"}
_ANY_NUMBER = re.compile("|".join(_SPELLINGS.values()))


def is_number(cell: str) -> bool:
    return _ANY_NUMBER.match(cell) is not None


def parse_weights(cells: Text, place: Place, account: Account, comma_locale: bool = False) -> np.ndarray:
    """`comma_locale` marks a file of the kind in which 1.234 often means 1234."""
    decimal = account.options.decimal
    if decimal == "." or (decimal is None and not comma_locale):
        try:
            if not cells.null_count:
                return cells.cast(pa.float64()).to_numpy(zero_copy_only=False)
        except pa.ArrowInvalid:
            pass
    cells = pc.replace_substring(pc.utf8_trim(cells.fill_null(""), PADDING + "\r\n"), "−", "-")
    for answer, number in ((NO, "0"), (YES, "1")):
        is_word = pc.and_(pc.match_substring_regex(cells, answer), pc.ascii_is_alpha(cells))
        cells = pc.if_else(is_word, number, cells)
    fits = {mark: pc.match_substring_regex(cells, _SPELLINGS[mark]) for mark in decimal or ".,"}
    possible = [mark for mark in fits if pc.all(fits[mark], min_count=0).as_py()]
    if not possible:
        raise _refusal(cells, fits, place, account.read_as.get("header") == "none")
    # Where 1.250 alone would be read as a fraction, one other row must not turn it into 1250.
    overturned = possible == [","] and decimal is None and not comma_locale
    if len(possible) == 2 or overturned:
        doubtful = _COULD_BE_GROUPED.replace("[.,]", "[.]" if overturned else "[.,]")
        entry = pc.index(pc.match_substring_regex(cells, doubtful), True).as_py()
        if entry >= 0:
            raise InputError(
                f"The weight {shown(cells[entry])} at {place(entry)} has either decimals or a thousands "
                "separator. Name the decimal mark: --decimal . or --decimal ,"
            )
    if possible[0] == ",":
        account.read_as["decimal"] = "comma"
        cells = pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", ".")
    cells = pc.replace_substring_regex(cells, f",|{_SPACES}", "")
    return cells.cast(pa.float64()).to_numpy(zero_copy_only=False)


def missing_weight(where: str) -> InputError:
    return InputError(
        f"The weight at {where} is missing. Fill it in, drop its row with --missing '', or give --unweighted."
    )


def _refusal(cells: Text, fits: dict[str, Text], place: Place, headless: bool) -> InputError:
    masks = list(fits.values())
    entry = pc.index(pc.or_(masks[0], masks[-1]), False).as_py()
    if entry < 0:
        one, other = (pc.index(mask, False).as_py() for mask in masks)
        return InputError(
            f"The weights {shown(cells[one])} at {place(one)} and {shown(cells[other])} at {place(other)} "
            "have different decimal marks. Use one mark throughout."
        )
    cell = cells[entry].as_py()
    if not cell:
        return missing_weight(place(entry))
    remedy = "Check --decimal" if is_number(cell) else "Correct it, name it with --missing"
    if headless and not entry:
        remedy = "If that row names the columns, give --header. Otherwise correct it"
    return InputError(
        f"The weight {shown(cell)} at {place(entry)} is not a finite number. {remedy}, or give --unweighted."
    )
