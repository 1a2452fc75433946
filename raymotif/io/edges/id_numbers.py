"""From two columns of ids to the distinct ids and two columns of numbers."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.io.tables.cells import text_buffers

Numbered = tuple[pa.Array, np.ndarray, np.ndarray]


def number_ends(first: pa.ChunkedArray, second: pa.ChunkedArray) -> Numbered:
    """The distinct ids, in the columns' one type, and each end's place among them. A missing id has one."""
    return _by_table(first, second) or _by_dictionary(first, second)


def _by_dictionary(first: pa.ChunkedArray, second: pa.ChunkedArray) -> Numbered:
    if not len(first):
        return pa.array([], first.type), np.zeros(0, np.int32), np.zeros(0, np.int32)
    both = pa.chunked_array([*first.chunks, *second.chunks])
    chunks = pc.dictionary_encode(both, null_encoding="encode").chunks
    numbers = np.concatenate([chunk.indices.to_numpy() for chunk in chunks])
    return chunks[-1].dictionary, numbers[: len(first)], numbers[len(first) :]


def _by_table(first: pa.ChunkedArray, second: pa.ChunkedArray) -> Numbered | None:
    """Small whole numbers index a table, which is two to three times quicker than hashing their text."""
    if not len(first) or first.type != pa.string() or first.null_count or second.null_count:
        return None
    with ThreadPoolExecutor(2) as pool:
        one, other = pool.map(_plain_integers, (first, second))
    if one is None or other is None or (size := int(max(one.max(), other.max())) + 1) > 8 * len(one):
        return None
    present = np.zeros(size, bool)
    present[one] = present[other] = True
    ids = pa.array(np.flatnonzero(present)).cast(pa.string())
    if len(ids) == size:
        return ids, one, other
    number = np.cumsum(present, dtype=np.int32) - 1
    return ids, number[one], number[other]


def _plain_integers(column: pa.ChunkedArray) -> np.ndarray | None:
    """None unless each id is the one spelling of its number: 007 and +7 are not 7."""
    parts = []
    for chunk in filter(len, column.chunks):
        digits, offsets = text_buffers(chunk)
        lengths = np.diff(offsets)
        if lengths.min() < 1 or lengths.max() > 9:
            return None
        if digits.min() < ord("0") or digits.max() > ord("9"):
            return None
        if ((digits[offsets[:-1]] == ord("0")) & (lengths > 1)).any():
            return None
        parts.append(chunk.cast(pa.int32()).to_numpy())
    return np.concatenate(parts)
