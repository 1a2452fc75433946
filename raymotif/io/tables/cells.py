"""What the text of a cell can say, and the text of a column of any Arrow type."""

from __future__ import annotations

import re
import shlex
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import TypeAlias

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError

Text: TypeAlias = pa.Array | pa.ChunkedArray
# How a cell says whether its pair is an edge.
NO = r"(?i)^(0+([.,]0*)?(e[+-]?0+)?|false|f|no|n|absent|unchecked)$"
YES = r"(?i)^(1([.,]0*)?(e[+-]?0+)?|true|t|yes|y|x|present|checked)$"
YES_OR_NO = f"{NO}|{YES}"
SPACES = "[ '’\xa0\u202f]"
NO_EDGE = frozenset(("", "0", "0.0", "FALSE", "False", "false", "no", "No", "NO", *"-–—nNF☐"))
TICKS = frozenset(("TRUE", "True", "true", "yes", "Yes", "YES", "✔\ufe0f", *"xX×✓✔☑✅√*+•●yYT"))
# What R, pandas, Stata, databases and spreadsheets write where a value is not known.
UNKNOWN = frozenset(("NA", "N/A", "n/a", "#N/A", "nan", "NaN", "NULL", "null", "None", ".", r"\N"))
BINARY = NO_EDGE | TICKS | UNKNOWN | {"1"}  # the cells of a matrix without weights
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
    return text in BINARY or is_number(text)


def is_no_answer(texts: Text) -> np.ndarray:
    return is_among(texts, _NO_ANSWER) | matches(texts, DECLINED)


def is_among(texts: Text, codes: Collection[str]) -> np.ndarray:
    """A code that is a whole number also matches as a tool writes it: -9 as -9.0."""
    whole = [code for code in codes if re.fullmatch(r"-?[0-9]+", code)]
    spellings = [*codes, *(code + end for code in whole for end in (".0", ".00", ",0", ",00"))]
    return pc.is_in(texts, pa.array(spellings, pa.string())).to_numpy(zero_copy_only=False)


def is_in(text: str, texts: Text) -> bool:
    return pc.index(texts, text).as_py() >= 0


def matches(texts: Text, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(texts, pattern).to_numpy(zero_copy_only=False)


def as_missing_options(codes: Iterable[str]) -> str:
    return " ".join(f"--missing {shlex.quote(code)}" for code in sorted(codes))


def as_text(ids: pa.Array) -> pa.Array:
    """The spelling by which typed ids are sorted, matched and written. The float 7.0 is 7."""
    if pa.types.is_floating(ids.type):
        ids = _spelled_floats(ids)
    try:
        text = ids.cast(pa.string())
    except pa.ArrowException:
        raise InputError(f"Ids of type {ids.type} have no text. Convert them to text or integers.") from None
    if len(text.unique()) < len(text):
        raise InputError(f"Two ids of type {ids.type} have the same text. Convert them to text or integers.")
    return text


def is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def decoded(column: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_dictionary(column.type):
        kind = pa.string() if is_text(column.type.value_type) else column.type.value_type
        return pa.chunked_array(
            [part.dictionary.cast(kind).take(part.indices) for part in column.chunks], kind
        )
    if column.type == pa.uuid():
        return pa.chunked_array([[value and str(value) for value in column.to_pylist()]], pa.string())
    return column.cast(pa.string()) if is_text(column.type) or pa.types.is_null(column.type) else column


def cell_texts(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Any column as text, with an empty cell where it has none."""
    if pa.types.is_floating(column.type):
        column = _spelled_floats(_without_nan(column))
    try:
        return column.cast(pa.string()).fill_null("")
    except pa.ArrowException:
        return pa.chunked_array([pa.repeat("?", len(column))])


def of_one_type(columns: list[pa.ChunkedArray]) -> list[pa.ChunkedArray]:
    """The columns of ids, in a type that holds them all. A missing id is null or empty."""
    if any(pa.types.is_nested(column.type) for column in columns):
        raise InputError("A column of ids holds lists or records. Give each edge a row, with plain ids.")
    columns = [_without_nan(column) for column in columns]
    # A column that nobody filled has no type to speak of.
    types = {column.type for column in columns if column.null_count < len(column)} or {columns[0].type}
    if len(types) == 1:
        kinds = tuple(types)
    elif all(pa.types.is_integer(kind) or pa.types.is_floating(kind) for kind in types):
        kinds = (pa.int64(), pa.uint64(), pa.float64())
    else:
        columns = [_spelled_floats(c) if pa.types.is_floating(c.type) else c for c in columns]
        kinds = (pa.string(),)
    for kind in kinds:
        with suppress(pa.ArrowException):
            cast = [column.cast(kind) for column in columns]
            return [c.fill_null("") if is_text(kind) and c.null_count else c for c in cast]
    raise InputError(
        f"The ids are of the types {' and '.join(sorted(map(str, types)))}. Convert them to one type."
    )


def _without_nan(column: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.if_else(pc.is_nan(column), None, column) if pa.types.is_floating(column.type) else column


def _spelled_floats(values: Text) -> Text:
    values = values.cast(pa.float64())
    whole = pc.and_(pc.equal(pc.floor(values), values), pc.less(pc.abs(values), 2.0**53))
    integers = pc.if_else(whole, values, 0.0).cast(pa.int64())
    return pc.if_else(whole, integers.cast(pa.string()), values.cast(pa.string()))


def text_buffers(chunk: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """The bytes of a string array, and the offsets in them at which its values start and end."""
    offsets = np.frombuffer(chunk.buffers()[1], np.int32, len(chunk) + 1, 4 * chunk.offset)
    return np.frombuffer(chunk.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]], offsets - offsets[0]
