"""What the text of a cell can say: a number, yes or no, or that its value is not known."""

from __future__ import annotations

import re
import shlex
from collections.abc import Collection, Iterable
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

Text: TypeAlias = pa.Array | pa.ChunkedArray
# How a cell says whether its pair is an edge.
NO = r"(?i)^(0+([.,]0*)?(e[+-]?0+)?|false|f|no|n|absent|unchecked)$"
YES = r"(?i)^(1([.,]0*)?(e[+-]?0+)?|true|t|yes|y|x|present|checked)$"
SPACES = "[ '’\xa0\u202f]"
NO_EDGE = frozenset(("", "0", "0.0", "FALSE", "False", "false", "no", "No", "NO", *"-–—nNF☐"))
TICKS = frozenset(("TRUE", "True", "true", "yes", "Yes", "YES", "✔\ufe0f", *"xX×✓✔☑✅√*+•●yYT"))
# What R, pandas, Stata, databases and spreadsheets write where a value is not known.
UNKNOWN = frozenset(("NA", "N/A", "n/a", "#N/A", "nan", "NaN", "NULL", "null", "None", ".", r"\N"))
# What a form offers to those who give no name. No id is spelt so.
DECLINED = (
    r"(?i)^((i )?(do not|don\W?t) know|not (sure|applicable|answered)|no (answer|response)"
    r"|(prefer not to|rather not) (say|answer))\.?$"
)
MAYBE_NOBODY = rf"{DECLINED}|^(-|\?+|unknown|refused|declined|missing|none|nobody|n\.?a\.?|<na>|\.[a-z])$"
_NO_ANSWER = UNKNOWN | {"", "-", "none", "NONE", "nobody", "Nobody", "no one", "No one"}
ERROR_VALUES = ("#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!")


def _spelling(decimal: str) -> str:
    point, group = re.escape(decimal), r"\." if decimal == "," else ","
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:(?:{group}|{SPACES})[0-9]{{3}})+)"
    return rf"^[+-]?(?:{whole}(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][+-]?[0-9]+)?$"


NUMBER_SPELLINGS = {decimal: _spelling(decimal) for decimal in ".,"}
_ANY_NUMBER = re.compile("|".join(NUMBER_SPELLINGS.values()))


def is_number(cell: str) -> bool:
    return _ANY_NUMBER.match(cell) is not None


def is_value(text: str) -> bool:
    return text in NO_EDGE or text in TICKS or text in UNKNOWN or is_number(text)


def is_no_answer(texts: pa.Array | pa.ChunkedArray) -> np.ndarray:
    return is_among(texts, _NO_ANSWER) | matches(texts, DECLINED)


def is_among(texts: Text, codes: Collection[str]) -> np.ndarray:
    """A code that is a whole number also matches as a tool writes it: -9 as -9.0."""
    whole = [code for code in codes if re.fullmatch(r"-?[0-9]+", code)]
    spellings = [*codes, *(code + end for code in whole for end in (".0", ".00", ",0", ",00"))]
    return pc.is_in(texts, pa.array(spellings, pa.string())).to_numpy(zero_copy_only=False)


def matches(texts: Text, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def as_missing_options(codes: Iterable[str]) -> str:
    return " ".join(f"--missing {shlex.quote(code)}" for code in sorted(codes))
