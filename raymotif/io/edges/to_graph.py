"""From edges as listed to the one graph that they mean, whatever their order and direction."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io.edges.raw import RawEdges
from raymotif.io.notes import Notes, counted, shown
from raymotif.io.schema import Schema

_LOW_BITS = 2**32 - 1
_CACHED_ROWS = 2**17
_LOOP, _OUTSIDE = -1, -2


def assemble(
    raw: RawEdges, ids: pa.Array, number: np.ndarray, schema: Schema, notes: Notes, signed: bool
) -> Graph:
    """The graph over the sorted `ids`. `number[k]` is the vertex of `raw.ids[k]`, or -1 for none."""
    weights, is_counted = raw.weights, schema.weights == "count"
    if weights is not None:
        _check_weights(weights, raw, signed)
    pairs = _pair_keys(raw, number)
    rows = _rows_to_keep(pairs, notes)
    pairs = pairs[rows]

    if weights is None:
        _sort(pairs)
        starts = _starts(pairs)
        values = _unweighted_values(starts, schema, notes)
    else:
        order = _stable_order(pairs, len(ids))
        pairs, values = pairs[order], weights[rows][order]
        starts = _starts(pairs)
        if not starts.all():
            if not schema.merge:
                given = values != 0  # a row of weight 0 is no edge, so it repeats none
                entries = np.arange(len(raw.first))[rows][order][given]
                upward = (raw.first < raw.second)[entries]
                _check_mirrored(_starts(pairs[given]), values[given], upward, entries, raw)
            values = _merged(starts, values, schema.merge, notes)
    if len(values) < len(pairs):
        pairs = pairs[starts]
    if weights is not None and (zeros := len(values) - int(np.count_nonzero(values))):
        notes.drop("zero_weights", zeros, f"Dropped {counted(zeros, 'pair')} of weight 0.")
        pairs, values = pairs[values != 0], values[values != 0]
    targets = pairs.astype(np.int32)
    sources = np.right_shift(pairs, 32, out=pairs).astype(np.int32)
    return Graph(len(ids), sources, targets, values, weighted=weights is not None or is_counted)


def numbers_in(ids: pa.Array, wanted: pa.Array) -> np.ndarray:
    """The place of each of `wanted` in `ids`, or -1."""
    return pc.index_in(wanted, ids).fill_null(-1).to_numpy()


def _check_weights(weights: np.ndarray, raw: RawEdges, signed: bool) -> None:
    valid = np.isfinite(weights) if signed else np.isfinite(weights) & (weights >= 0)
    if not valid.all():
        entry = int(np.argmin(valid))
        fault = "negative" if np.isfinite(weights[entry]) else "not a finite number"
        raise InputError(
            f"The weight {weights[entry]:g} at {raw.place(entry)} is {fault}. "
            "Correct it, give --missing if it is a code for no edge, or give --unweighted "
            "to ignore the weights."
        )


def _pair_keys(raw: RawEdges, number: np.ndarray) -> np.ndarray:
    """For each entry, its lower vertex in the high bits and the other in the low. Negative for no edge."""
    pairs = np.empty(len(raw.first), np.int64)

    def fill(start: int) -> None:
        block = slice(start, start + _CACHED_ROWS)
        first, second, keys = number.take(raw.first[block]), number.take(raw.second[block]), pairs[block]
        low = np.minimum(first, second)
        keys[:] = low
        keys <<= 32
        keys |= np.maximum(first, second)
        keys[first == second] = _LOOP
        keys[low < 0] = _OUTSIDE

    with ThreadPoolExecutor(2) as pool:
        list(pool.map(fill, range(0, len(pairs), _CACHED_ROWS)))
    return pairs


def _rows_to_keep(pairs: np.ndarray, notes: Notes) -> np.ndarray | slice:
    if pairs.min(initial=0) >= 0:
        return slice(None)
    outside, loops = (int(np.count_nonzero(pairs == kind)) for kind in (_OUTSIDE, _LOOP))
    notice = f"Dropped {counted(outside, 'row')} with an id that is not in the vertex list."
    if outside == len(pairs):
        notice += " No row is left: check that the list spells the ids as the graph does."
    notes.drop("outside_vertex_list", outside, notice)
    notes.drop("loops", loops, f"Dropped {counted(loops, 'loop')} (an edge from a vertex to itself).")
    return pairs >= 0


def _sort(keys: np.ndarray) -> None:
    """In place, with the lower and the upper half each on a thread."""
    if half := len(keys) // 2:
        keys.partition(half)
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(np.ndarray.sort, (keys[:half], keys[half:])))


def _stable_order(pairs: np.ndarray, vertex_count: int) -> np.ndarray:
    """`np.argsort`, by a plain sort where a pair and its row fit one word: that is several times faster."""
    row_bits = len(pairs).bit_length()
    if vertex_count**2 << row_bits >= 2**64:
        return np.argsort(pairs, kind="stable")
    packed = ((pairs >> 32) * vertex_count + (pairs & _LOW_BITS)).view(np.uint64)
    packed <<= row_bits
    packed |= np.arange(len(pairs), dtype=np.uint64)
    _sort(packed)
    packed &= 2**row_bits - 1
    return packed.view(np.int64)


def _starts(pairs: np.ndarray) -> np.ndarray:
    """Which of the sorted rows is the first of its pair."""
    starts = np.ones(len(pairs), bool)
    np.not_equal(pairs[1:], pairs[:-1], out=starts[1:])
    return starts


def _unweighted_values(starts: np.ndarray, schema: Schema, notes: Notes) -> np.ndarray:
    if schema.weights == "count":
        return np.diff(np.flatnonzero(starts), append=len(starts)).astype(np.float64)
    if schema.merge:
        notes.add("--merge has no effect without weights. To count rows, give --count.")
    edges = int(np.count_nonzero(starts))
    _note_repeats(len(starts) - edges, notes)
    return np.ones(edges)


def _note_repeats(repeats: int, notes: Notes) -> None:
    notice = f"Dropped {counted(repeats, 'repeat')} of a pair: direction is ignored, and a pair is one edge."
    notes.drop("repeats", repeats, notice)


def _check_mirrored(
    starts: np.ndarray, values: np.ndarray, upward: np.ndarray, entries: np.ndarray, raw: RawEdges
) -> None:
    """Without --merge, the only repeat allowed is a pair listed once each way with one weight."""
    later = np.flatnonzero(~starts)
    mirrored = starts[later - 1] & (upward[later] != upward[later - 1]) & (values[later] == values[later - 1])
    if not mirrored.all():
        row = later[np.argmin(mirrored)]
        earlier, entry = int(entries[row - 1]), int(entries[row])
        one, other = (shown(raw.ids[ends[entry]].as_py()) for ends in (raw.first, raw.second))
        raise InputError(
            f"The pair {one}, {other} has the weight {values[row - 1]:g} at {raw.place(earlier)} and "
            f"{values[row]:g} at {raw.place(entry)}. If each id means one vertex throughout the file, give "
            "--merge sum or --merge max to combine repeats. If the numbering starts again for each "
            "respondent or group, give each vertex an id of its own."
        )


def _merged(starts: np.ndarray, values: np.ndarray, merge: str | None, notes: Notes) -> np.ndarray:
    firsts = np.flatnonzero(starts)
    repeats = len(values) - len(firsts)
    if not merge:
        _note_repeats(repeats, notes)
        highest = np.maximum.reduceat(values, firsts)
        return np.where(highest != 0, highest, np.minimum.reduceat(values, firsts))
    notes.add(f"Merged {counted(repeats, 'repeat')} of a pair by {merge}, in either direction.")
    if merge == "max":
        return np.maximum.reduceat(values, firsts)
    # The rounding of a sum depends on the order of its terms, which must not be the order of the rows.
    with np.errstate(over="ignore", invalid="ignore"):
        sums = np.add.reduceat(values[np.lexsort((values, np.cumsum(starts)))], firsts)
    if not np.isfinite(sums).all():
        raise InputError("The weights of one pair add up to more than a number can hold. Scale them down.")
    return sums
