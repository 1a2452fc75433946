"""Numbering a long column of text ids through one table of hash slots.

Arrow's dictionary waits on memory for each row in turn. Here a whole chunk is hashed, looked up and then
compared, so the waits overlap. The hash only proposes a number: rows that differ from it go to Arrow.
"""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

SLOT_BITS = 22
_HASHED_BYTES = 32
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], np.uint64)


def number_by_slots(column: pa.ChunkedArray) -> tuple[pa.Array, np.ndarray]:
    """The distinct ids of a string column without nulls, and the number of each row's id."""
    chunks = [chunk for chunk in column.chunks if len(chunk)]
    table = np.full(2**SLOT_BITS, -1, np.int32)
    numbers = np.empty(len(column), np.int32)
    parts = np.split(numbers, np.cumsum([len(chunk) for chunk in chunks])[:-1])
    holders, count = [], 0
    for chunk, part in zip(chunks, parts, strict=True):
        slots = _slots(chunk)
        part[:] = table[slots]
        new = np.flatnonzero(part < 0)
        free, firsts = np.unique(slots[new], return_index=True)
        table[free] = np.arange(count, count := count + len(free))
        holders.append(chunk.take(new[firsts]))
        part[new] = table[slots[new]]
    ids = pa.concat_arrays(holders)
    # An id that lost its slot to another holds none, so it cannot be among `ids`.
    lost = pa.chunked_array(
        [pc.not_equal(ids.take(part), chunk) for chunk, part in zip(chunks, parts, strict=True)]
    )
    rest = pc.dictionary_encode(column.filter(lost).combine_chunks())
    numbers[lost.to_numpy()] = rest.indices.to_numpy() + count
    return pa.concat_arrays([ids, rest.dictionary]), numbers


def text_buffers(chunk: pa.Array) -> tuple[np.ndarray, np.ndarray]:
    """The bytes of a string array, and the offsets in them at which its values start and end."""
    offsets = np.frombuffer(chunk.buffers()[1], np.int32, len(chunk) + 1, 4 * chunk.offset)
    return np.frombuffer(chunk.buffers()[2] or b"", np.uint8)[offsets[0] : offsets[-1]], offsets - offsets[0]


def _slots(chunk: pa.Array) -> np.ndarray:
    letters, offsets = text_buffers(chunk)
    starts, lengths = offsets[:-1].astype(np.intp), np.diff(offsets)
    padded = np.concatenate([letters, np.zeros(_HASHED_BYTES + 8, np.uint8)])
    hashes = np.zeros(len(chunk), np.uint64)
    for skip in range(0, min(lengths.max(), _HASHED_BYTES), 8):
        words = np.ndarray(len(letters) + 1, "<u8", padded, skip, (1,))[starts]
        if lengths.min() < skip + 8:
            words &= _FIRST_BYTES.take(lengths - skip, mode="clip")
        # A word of 0 adds 0, so an id's hash does not depend on the longest id of its chunk.
        words *= _MIXER + np.uint64(skip)
        words ^= words >> 32
        hashes += words
    hashes *= _MIXER
    hashes >>= 64 - SLOT_BITS
    return hashes.view(np.int64)
