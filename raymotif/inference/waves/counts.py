"""What a vertex's noisy counts say of its block, its degree and its true counts.

A vertex of block z and degree d has a negative binomial number of edges into group k, of mean d·rates[z, k].
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import gammaln

from raymotif.jit import kernel

# Likelihoods are looked up: by the nearest of these counts, and by the mean in eighths of its logarithm.
_LAST_EXACT = 24
_COUNTS = np.unique(np.round(np.concatenate([np.arange(_LAST_EXACT), np.geomspace(_LAST_EXACT, 1e7, 200)])))
_SEEN = np.union1d(np.arange(0, 8, 0.25), _COUNTS)
_STEPS_A_NAT, _LEAST_LOG_MEAN = 8, -9
_MEANS = np.exp(np.arange(_LEAST_LOG_MEAN, 17, 1 / _STEPS_A_NAT))
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True, eq=False, repr=False)
class CountPosterior:
    """Posterior means for the vertices of one wave."""

    blocks: np.ndarray  # (wave, blocks): the chance of each
    counts: np.ndarray  # (wave, groups)
    degrees: np.ndarray  # (wave,)
    counts_by_block: np.ndarray  # (blocks, groups), summed over the vertices
    degrees_by_block: np.ndarray  # (blocks,)


@cache
def _count_chances(shape: float) -> np.ndarray:
    """The negative binomial chance (means, counts) of each count and of those that it stands for."""
    odds = _MEANS[:, None] / (shape + _MEANS[:, None])
    logs = gammaln(_COUNTS + shape) - gammaln(_COUNTS + 1) - gammaln(shape)
    return np.exp(logs + _COUNTS * np.log(odds) + shape * np.log1p(-odds)) * np.gradient(_COUNTS) + 1e-12


class CountLikelihood:
    """Negative binomial counts of a given shape, under noise with p(k) ∝ exp(−noise_rate·|k|)."""

    def __init__(self, noise_rate: float, shape: float) -> None:
        prior = _count_chances(shape)
        distances = np.abs(_SEEN[:, None] - _COUNTS)
        noise = np.exp(noise_rate * (distances.min(axis=1, keepdims=True) - distances))
        likelihoods = noise @ prior.T
        self._logs = np.log(likelihoods).astype(np.float32)
        self._means = ((noise * _COUNTS) @ prior.T / likelihoods).astype(np.float32)

    def infer(
        self,
        seen: np.ndarray,
        degrees: np.ndarray,
        degree_chances: np.ndarray,
        rates: np.ndarray,
        log_priors: np.ndarray,
    ) -> CountPosterior:
        """The posterior given the counts `seen` (wave, groups), summed over all blocks and degrees.

        `degrees` (wave, points) is a quadrature of each vertex's prior, and `log_priors` is (wave, blocks).
        """
        # Under Laplace noise, a count below 0 says no more than 0 does.
        rows = np.searchsorted((_SEEN[1:] + _SEEN[:-1]) / 2, seen)
        offsets = (np.log(rates + 1e-30) - _LEAST_LOG_MEAN) * _STEPS_A_NAT + 0.5
        tables = self._logs, self._means
        blocks, counts, *rest = _infer(rows, degrees, np.log(degree_chances), offsets, log_priors, *tables)
        # The table's steps are coarse for large counts.
        counts *= np.where(seen > _LAST_EXACT, seen / np.maximum(_SEEN[rows], 1), 1)
        return CountPosterior(blocks, counts, *rest)


@kernel(inline=True)
def _column(level: float, offset: float, table: np.ndarray) -> int:
    return min(max(int(level + offset), 0), table.shape[1] - 1)


@kernel()
def _infer(
    rows: np.ndarray,
    points: np.ndarray,
    point_logs: np.ndarray,
    offsets: np.ndarray,
    log_priors: np.ndarray,
    logs: np.ndarray,
    means: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The fields of `CountPosterior`. A table has the row of a count, and the column of a mean."""
    size, width = rows.shape
    blocks, counts, degrees = np.zeros((size, width)), np.zeros((size, width)), np.zeros(size)
    counts_by_block, degrees_by_block = np.zeros((width, width)), np.zeros(width)
    scores = np.empty((len(point_logs), width))
    for vertex in range(size):
        best, total = -1e300, 0.0
        for point in range(len(point_logs)):
            level = _STEPS_A_NAT * np.log(points[vertex, point])
            for block in range(width):
                score = point_logs[point] + log_priors[vertex, block]
                for group in range(width):
                    score += logs[rows[vertex, group], _column(level, offsets[block, group], logs)]
                scores[point, block], best = score, max(best, score)
        for point in range(len(point_logs)):
            for block in range(width):
                scores[point, block] = np.exp(max(scores[point, block] - best, -50))
                total += scores[point, block]
        for point in range(len(point_logs)):
            level = _STEPS_A_NAT * np.log(points[vertex, point])
            for block in range(width):
                chance = scores[point, block] / total
                if chance < _NEGLIGIBLE:
                    continue
                blocks[vertex, block] += chance
                degrees[vertex] += chance * points[vertex, point]
                degrees_by_block[block] += chance * points[vertex, point]
                for group in range(width):
                    count = chance * means[rows[vertex, group], _column(level, offsets[block, group], means)]
                    counts[vertex, group] += count
                    counts_by_block[block, group] += count
    return blocks, counts, degrees, counts_by_block, degrees_by_block
