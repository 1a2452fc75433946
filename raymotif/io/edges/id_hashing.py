"""Numbering a long column of text ids through one table of hash slots.

Arrow's dictionary waits on memory for each row in turn. Here a whole chunk is hashed, looked up and then
compared, so the waits overlap. The hash only proposes a number: rows that differ from it go to Arrow.
"""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from raymotif.io.tables.cells import text_buffers
from raymotif.jit import frozen, kernel

_MIXER = np.uint64(0x9E3779B97F4A7C15)


def number_by_slots(column: pa.ChunkedArray, slot_bits: int = 22) -> tuple[pa.Array, np.ndarray]:
    """The distinct ids of a string column without nulls, and the number of each row's id."""
    chunks = [chunk for chunk in column.chunks if len(chunk)]
    table = np.full(2**slot_bits, -1, np.int32)
    numbers = np.empty(len(column), np.int32)
    starts = np.cumsum([0, *map(len, chunks)])[:-1]
    parts = np.split(numbers, starts[1:])
    holders, count = [], 0
    for chunk, part in zip(chunks, parts, strict=True):
        firsts = _propose(*map(frozen, text_buffers(chunk)), table, count, part)
        holders.append(chunk.take(firsts))
        count += len(firsts)
    ids = pa.concat_arrays(holders)
    # An id that lost its slot to another holds none, so it cannot be among `ids`.
    known = tuple(map(frozen, text_buffers(ids)))
    lost = [
        _misfits(*map(frozen, text_buffers(c)), *known, part) for c, part in zip(chunks, parts, strict=True)
    ]
    rest = pa.concat_arrays([c.take(rows) for c, rows in zip(chunks, lost, strict=True)]).dictionary_encode()
    numbers[np.concatenate([rows + start for rows, start in zip(lost, starts, strict=True)])] = (
        rest.indices.to_numpy() + count
    )
    return pa.concat_arrays([ids, rest.dictionary]), numbers


@kernel()
def _propose(
    letters: np.ndarray, offsets: np.ndarray, table: np.ndarray, count: int, numbers: np.ndarray
) -> np.ndarray:
    """Fill in the number in each row's slot. Gives the rows that took a free slot, numbered from `count`."""
    last_slot = np.uint64(len(table) - 1)
    for row in range(len(numbers)):
        value = np.uint64(0)
        for at in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):  # unsigned, so never wrapped
            value = value * np.uint64(257) + letters[at]
        value *= _MIXER
        numbers[row] = ((value ^ (value >> np.uint64(32))) * _MIXER >> np.uint64(32)) & last_slot
    firsts, taken = np.empty(len(numbers), np.int32), 0
    for row in range(len(numbers)):
        slot = numbers[row]
        if table[slot] < 0:
            table[slot], firsts[taken] = count + taken, row
            taken += 1
        numbers[row] = table[slot]
    return firsts[:taken]


@kernel()
def _misfits(
    letters: np.ndarray,
    offsets: np.ndarray,
    id_letters: np.ndarray,
    id_offsets: np.ndarray,
    numbers: np.ndarray,
) -> np.ndarray:
    """The rows whose text is not that of the id which their number names."""
    rows, count = np.empty(len(numbers), np.int32), 0
    for row in range(len(numbers)):
        number = np.uint64(numbers[row])
        at, id_at = np.uint64(offsets[row]), np.uint64(id_offsets[number])
        length = offsets[row + 1] - offsets[row]
        differs = length != id_offsets[number + np.uint64(1)] - id_offsets[number]
        for k in range(np.uint64(0 if differs else length)):
            differs |= letters[at + k] != id_letters[id_at + k]
        if differs:
            rows[count] = row
            count += 1
    return rows[:count].copy()
