"""The kernels that pass over all pairs of the core, a tile at a time.

The model's log-odds for pair (i, j) is left[i]·right[j], plus homophily[k, i] for each public attribute k
whose codes are equal. The likelihood ratio of its answer, present to absent, is low + span·tile value,
times tilts[i]·tilts[j] for what the measured degrees say.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from raymotif.inference.tiles import SIDE
from raymotif.jit import kernel

# With likelihood ratios within e^±20, these keep every product a normal float32.
NEVER, _ALWAYS = -30.0, 15.0
_ONE = np.float32(1)


@intrinsic
def _float_from_bits(context: Any, bits: Any) -> tuple:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(types.float32))

    return types.float32(types.int32), generate


@kernel(inline=True)
def _odds(logit: np.float32) -> np.float32:
    """e^logit to a relative error of 10⁻⁴, in a form that vectorises, which a call to exp does not."""
    power = min(max(logit, np.float32(NEVER)), np.float32(_ALWAYS)) * np.float32(1.442695)
    whole = np.floor(power)
    part = power - whole
    cubic = np.float32(0.2260672) + part * np.float32(0.0780245)
    cubic = np.float32(0.9999252) + part * (np.float32(0.6958335) + part * cubic)
    exponent = np.int32((whole + np.float32(127)) * np.float32(1 << 23))
    return cubic * _float_from_bits(exponent)  # type: ignore[call-arg]


@kernel(inline=True)
def _logits(
    codes: np.ndarray,
    homophily: np.ndarray,
    left: np.ndarray,
    columns: np.ndarray,
    top: int,
    first: int,
    logits: np.ndarray,
) -> None:
    """Fill `logits` (SIDE, SIDE) with the log-odds of the tile from row `top` and column `first`."""
    np.dot(left[top : top + SIDE], columns[first // SIDE], logits)
    for k in range(len(codes)):
        others = codes[k, first : first + SIDE]
        for i in range(SIDE):
            own, effect = codes[k, top + i], homophily[k, top + i]
            for j in range(SIDE):
                logits[i, j] += effect * np.float32(others[j] == own)
    if top == first:
        for i in range(SIDE):
            for j in range(i + 1):
                logits[i, j] = NEVER


def by_columns(right: np.ndarray) -> np.ndarray:
    """Each tile's rows of `right`, transposed: BLAS multiplies small matrices fastest in this form."""
    return np.ascontiguousarray(right.reshape(-1, SIDE, right.shape[1]).swapaxes(1, 2))


@kernel()
def score_pass(
    tiles: np.ndarray,
    low: np.float32,
    span: np.float32,
    codes: np.ndarray,
    homophily: np.ndarray,
    tilts: np.ndarray,
    left: np.ndarray,
    columns: np.ndarray,
    right: np.ndarray,
    measure_curvature: bool,
    tops: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The fields of `passes.PassSums`, over the strips that start at the rows `tops`."""
    size = len(left)
    gradients, degrees = np.zeros(right.shape, np.float32), np.zeros(size, np.float32)
    curvature, alike = np.zeros((3, size), np.float32), np.zeros((2, len(codes), size), np.float32)
    logits, slopes = np.empty((SIDE, SIDE), np.float32), np.empty((SIDE, SIDE), np.float32)
    product = np.empty((SIDE, right.shape[1]), np.float32)
    for top in tops:
        tile = _first_tile(size, top)
        for first in range(top, size, SIDE):
            _logits(codes, homophily, left, columns, top, first, logits)
            answers, column_tilts, column_degrees = tiles[tile], tilts[first:], degrees[first:]
            for i in range(SIDE):
                row_low, row_span, degree = low * tilts[top + i], span * tilts[top + i], np.float32(0)
                for j in range(SIDE):
                    prior = _odds(logits[i, j])
                    posterior = prior * (row_low + row_span * np.float32(answers[i, j])) * column_tilts[j]
                    common = _ONE / ((_ONE + prior) * (_ONE + posterior))
                    slopes[i, j] = (posterior - prior) * common
                    chance = posterior * (_ONE + prior) * common
                    degree += chance
                    column_degrees[j] += chance
                degrees[top + i] += degree
            _add(np.dot(slopes, right[first : first + SIDE], product), gradients[top : top + SIDE])
            _add(np.dot(slopes.T, right[top : top + SIDE], product), gradients[first : first + SIDE])
            if measure_curvature:
                _add_curvature(slopes, logits, right, top, first, curvature)
                _add_alike(slopes, codes, top, first, alike)
            tile += 1
    return gradients, degrees, curvature, alike


@kernel(inline=True)
def _first_tile(size: int, top: int) -> int:
    """The number of the first tile of the strip from row `top`."""
    strip = top // SIDE
    return strip * (size // SIDE) - strip * (strip - 1) // 2


@kernel(inline=True)
def _add_alike(slopes: np.ndarray, codes: np.ndarray, top: int, first: int, alike: np.ndarray) -> None:
    for k in range(len(codes)):
        others = codes[k, first : first + SIDE]
        for i in range(SIDE):
            own, plain, squared = codes[k, top + i], np.float32(0), np.float32(0)
            for j in range(SIDE):
                slope = slopes[i, j] * np.float32(others[j] == own)
                plain += slope
                squared += slope * slope
            alike[0, k, top + i] += plain
            alike[1, k, top + i] += squared


@kernel(inline=True)
def _add(part: np.ndarray, total: np.ndarray) -> None:
    flat_part, flat_total = part.reshape(-1), total.reshape(-1)
    for k in range(len(flat_part)):
        flat_total[k] += flat_part[k]


@kernel(inline=True)
def _add_curvature(
    slopes: np.ndarray, logits: np.ndarray, right: np.ndarray, top: int, first: int, curvature: np.ndarray
) -> None:
    popularity, column_sums = right[first : first + SIDE, -1].copy(), curvature[0, first:]
    for i in range(SIDE):
        plain = linear = quadratic = np.float32(0)
        own = right[top + i, -1]
        for j in range(SIDE):
            square, affinity = slopes[i, j] * slopes[i, j], logits[i, j] - own - popularity[j]
            column_sums[j] += square
            plain += square
            linear += square * affinity
            quadratic += square * affinity * affinity
        curvature[0, top + i] += plain
        curvature[1, top + i] += 2 * linear
        curvature[2, top + i] += 2 * quadratic


@kernel()
def strip_chances(
    tiles: np.ndarray,
    low: np.float32,
    span: np.float32,
    codes: np.ndarray,
    homophily: np.ndarray,
    tilts: np.ndarray,
    left: np.ndarray,
    columns: np.ndarray,
    top: int,
    chances: np.ndarray,
) -> None:
    """Fill `chances` with the posterior chance of each pair in the strip from row and column `top`."""
    logits, tile = np.empty((SIDE, SIDE), np.float32), _first_tile(len(left), top)
    for first in range(top, len(left), SIDE):
        _logits(codes, homophily, left, columns, top, first, logits)
        answers, column_tilts = tiles[tile], tilts[first:]
        for i in range(SIDE):
            row_low, row_span, row = low * tilts[top + i], span * tilts[top + i], chances[i, first - top :]
            for j in range(SIDE):
                prior = _odds(logits[i, j])
                odds = prior * (row_low + row_span * np.float32(answers[i, j])) * column_tilts[j]
                row[j] = odds / (_ONE + odds)
        tile += 1
