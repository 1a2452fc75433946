"""One value for each pair, stored as the square tiles of the upper triangle, each of which fits in cache."""

from __future__ import annotations

import numpy as np

from raymotif.graph import pair_index

# Numba's cache notices changes to a kernel's own file only, so clear it after changing this.
SIDE = 128


def padded(size: int) -> int:
    return -(-size // SIDE) * SIDE


def dealt_strips(size: int, hands: int) -> list[np.ndarray]:
    """The first row of each strip, dealt back and forth so that each hand has about as many pairs."""
    tops = np.arange(0, size, SIDE)
    turns = np.arange(len(tops)) % (2 * hands)
    return [tops[np.minimum(turns, 2 * hands - 1 - turns) == hand] for hand in range(min(hands, len(tops)))]


def to_tiles(size: int, values: np.ndarray) -> np.ndarray:
    """`values` are in the order of `Graph.pair_weights`. The tiles go row by row, and are 0 where unused."""
    count = padded(size) // SIDE
    tiles, filled = np.empty((count * (count + 1) // 2, SIDE, SIDE), values.dtype), 0
    for top in range(0, size, SIDE):
        strip = to_strip(size, values, top).reshape(SIDE, -1, SIDE).swapaxes(0, 1)
        tiles[filled : filled + len(strip)] = strip
        filled += len(strip)
    return tiles


def from_tiles(size: int, tiles: np.ndarray, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """The values that `to_tiles` stored for some pairs (source < target)."""
    # The tiles are numbered as the pairs of their rows and columns, with the diagonal as one more column.
    places = pair_index(padded(size) // SIDE + 1, sources // SIDE, targets // SIDE + 1)
    return tiles[places, sources % SIDE, targets % SIDE]


def to_strip(size: int, values: np.ndarray, top: int) -> np.ndarray:
    """SIDE rows of the upper triangle, from row and column `top` on."""
    strip = np.zeros((SIDE, padded(size) - top), values.dtype)
    rows = np.arange(top, min(top + SIDE, size))
    for row, start in zip(rows, pair_index(size, rows, rows + 1), strict=True):
        strip[row - top, row + 1 - top : size - top] = values[start : start + size - row - 1]
    return strip


def to_matrix(size: int, values: np.ndarray) -> np.ndarray:
    """The whole symmetric matrix, in single precision."""
    matrix = np.zeros((size, size), np.float32)
    for top in range(0, size, SIDE):
        strip = to_strip(size, values, top)[: size - top, : size - top]
        matrix[top : top + SIDE, top:] = strip
        matrix[top:, top : top + SIDE] += strip.T
    return matrix
