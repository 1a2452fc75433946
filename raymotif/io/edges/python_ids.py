"""Python objects as ids."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.notes import shown


def spelled_objects(objects: Iterable[Any]) -> tuple[pa.Array, np.ndarray]:
    """The text of distinct Python ids, and the ids themselves."""
    by_text: dict[str, Any] = {}
    for item in objects:
        text = spelling(item)
        if is_missing(item):
            raise InputError(f"{item!r} cannot be an id. Give that vertex a name, or remove it.")
        if text in by_text:
            raise InputError(
                f"The ids {by_text[text]!r} and {item!r} are both written {shown(text)}. Use one type."
            )
        by_text[text] = item
    try:
        return pa.array(by_text.keys(), pa.string()), np.fromiter(by_text.values(), object, len(by_text))
    except UnicodeError:
        raise InputError("An id is not valid Unicode. Decode the ids with their true encoding.") from None


def spelled_columns(
    columns: Mapping[int, Sequence[Any]],
) -> tuple[dict[str, Any], dict[int, pa.ChunkedArray]]:
    """For columns of Python ids: the object for each text, and the columns as text."""
    if {type(cell) for cells in columns.values() for cell in cells} in ({int}, {str}):
        with suppress(OverflowError, UnicodeError):  # Arrow spells these as Python does, and far quicker
            arrays = {k: pa.chunked_array([cells]).cast(pa.string()) for k, cells in columns.items()}
            return {str(cell): cell for cell in set().union(*columns.values())}, arrays
    # Python holds 1, 1.0 and True equal. The row that comes first must not choose one for all the others.
    try:
        texts = {k: ["" if is_missing(v) else spelling(v) for v in cells] for k, cells in columns.items()}
        cells = (pair for k in columns for pair in zip(columns[k], texts[k], strict=True))
        distinct = {(plainest(value), text) for value, text in cells if text}
    except (TypeError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(
            "A column of ids holds lists or records. Give each edge a row, with plain ids."
        ) from None
    ids, own = spelled_objects(value for value, _ in distinct)
    if len(set(own)) < len(own):
        raise InputError("Some ids are equal but written differently, such as 1 and True. Use one type.")
    arrays = {k: pa.chunked_array([column], pa.string()) for k, column in texts.items()}
    return dict(zip(ids.to_pylist(), own, strict=True)), arrays


def spelling(item: Any) -> str:
    """Text that depends on the id's value alone, since it fixes the order of the vertices."""
    if isinstance(item, float | np.floating) and float(item).is_integer() and abs(float(item)) < 2**53:
        return str(int(item))
    if isinstance(item, frozenset):
        return "{" + ", ".join(sorted(map(repr, item))) + "}"
    if type(item).__str__ is object.__str__ and type(item).__repr__ is object.__repr__:
        raise InputError(f"Ids of type {type(item).__name__} have no text. Use text, or define __str__.")
    return str(item)


def plainest(item: Any) -> Any:
    """One type for the numbers, and one for the texts, that are equal and written alike."""
    if isinstance(item, np.integer | np.str_ | np.bool_ | np.float64):
        item = item.item()
    return int(item) if isinstance(item, float) and item.is_integer() and abs(item) < 2**53 else item


def is_missing(item: Any) -> bool:
    if isinstance(item, str | Integral):
        return item == ""
    return item is None or type(item).__name__ == "NAType" or bool(item != item)
