"""One value for each pair, stored as the square tiles of the upper triangle, each of which fits in cache.

A strip is one row of tiles: SIDE rows of the triangle, from the row and column `top` on.
"""

from __future__ import annotations

import numpy as np

from raymotif.domain import GraphDomain

# It is compiled into the kernels, so clear Numba's cache after changing it.
SIDE = 128


def padded(size: int) -> int:
    """The size, rounded up to whole tiles."""
    return -(-size // SIDE) * SIDE


def dealt_strips(size: int, hands: int) -> list[np.ndarray]:
    """The `top` of each strip, dealt back and forth so that each hand has about as many pairs."""
    tops = np.arange(0, size, SIDE)
    turns = np.arange(len(tops)) % (2 * hands)
    dealt_to = np.minimum(turns, 2 * hands - 1 - turns)
    return [tops[dealt_to == hand] for hand in range(min(hands, len(tops)))]


def to_strip(size: int, values: np.ndarray, top: int) -> np.ndarray:
    """One strip (SIDE, padded size − top) of `values` (pairs,), with 0 where there is no pair."""
    strip = np.zeros((SIDE, padded(size) - top), values.dtype)
    for row, start in enumerate(GraphDomain(size).row_starts()[top : top + SIDE]):
        strip[row, row + 1 : size - top] = values[start : start + size - top - row - 1]
    return strip


def to_tiles(size: int, values: np.ndarray) -> np.ndarray:
    """The tiles (tiles, SIDE, SIDE) of `values` (pairs,), strip after strip."""
    count = padded(size) // SIDE
    tiles = np.empty((count * (count + 1) // 2, SIDE, SIDE), values.dtype)
    for top in range(0, size, SIDE):
        strip = to_strip(size, values, top).reshape(SIDE, -1, SIDE).swapaxes(0, 1)
        first = _first_tile(size, top // SIDE)
        tiles[first : first + len(strip)] = strip
    return tiles


def from_tiles(size: int, tiles: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The values that `to_tiles` stored for some pairs (source < target)."""
    strips = sources // SIDE
    return tiles[_first_tile(size, strips) + targets // SIDE - strips, sources % SIDE, targets % SIDE]


def _first_tile(size: int, strip: int | np.ndarray) -> int | np.ndarray:
    return strip * (padded(size) // SIDE) - strip * (strip - 1) // 2


def toss_strip(
    size: int, chances: np.ndarray, top: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns, inside a strip, of the pairs that a coin of their chance picks."""
    hits = np.flatnonzero(rng.random(chances.shape, np.float32) < chances)
    rows, columns = np.divmod(hits, chances.shape[1])
    is_pair = (rows < columns) & (columns < size - top)
    return rows[is_pair], columns[is_pair]
