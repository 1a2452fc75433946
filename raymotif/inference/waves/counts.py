"""What a vertex's noisy counts say of its kind, its degree and its true counts.

A vertex of kind z and degree d has a negative binomial number of edges into group k, of mean d·shares[z, k].
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import gammaln

from raymotif.inference.degrees import NODE_CHANCES
from raymotif.jit import kernel

# The negative binomial's shape. Lower allows for vertices that stray further from their kind.
SHAPE = 1.5
# Likelihoods are looked up: by the nearest of these counts, and by the mean in eighths of its logarithm.
_COUNTS = np.unique(np.round(np.concatenate([np.arange(24), np.geomspace(24, 1e7, 200)])))
_SEEN = np.union1d(np.arange(0, 8, 0.25), _COUNTS)
_STEPS_A_NAT, _LEAST_LOG_MEAN = 8, -9
_MEANS = np.exp(np.arange(_LEAST_LOG_MEAN, 17, 1 / _STEPS_A_NAT))
_NEGLIGIBLE = 1e-4


@dataclass(frozen=True, eq=False, repr=False)
class Inference:
    """Posterior means for the vertices of one wave."""

    kinds: np.ndarray  # for each vertex, the chance of each kind
    counts: np.ndarray  # for each vertex and group
    degrees: np.ndarray
    counts_by_kind: np.ndarray  # summed over the vertices
    degrees_by_kind: np.ndarray


@cache
def _count_chances() -> np.ndarray:
    """For each of the means, the chance of each of the counts and of those that it stands for."""
    odds = _MEANS[:, None] / (SHAPE + _MEANS[:, None])
    logs = gammaln(_COUNTS + SHAPE) - gammaln(_COUNTS + 1) - gammaln(SHAPE)
    return np.exp(logs + _COUNTS * np.log(odds) + SHAPE * np.log1p(-odds)) * np.gradient(_COUNTS) + 1e-12


class CountLikelihood:
    def __init__(self, rate: float) -> None:
        """The noise on a count has p(k) ∝ exp(−rate·|k|)."""
        prior = _count_chances()
        distances = np.abs(_SEEN[:, None] - _COUNTS)
        noise = np.exp(rate * (distances.min(axis=1, keepdims=True) - distances))
        likelihoods = noise @ prior.T
        self._logs = np.log(likelihoods).astype(np.float32)
        self._means = ((noise * _COUNTS) @ prior.T / likelihoods).astype(np.float32)

    def infer(
        self, seen: np.ndarray, degree_quadrature: np.ndarray, shares: np.ndarray, log_priors: np.ndarray
    ) -> Inference:
        """`log_priors` has a row of kinds for each vertex."""
        # Under Laplace noise, a count below 0 says no more than 0 does.
        rows = np.searchsorted((_SEEN[1:] + _SEEN[:-1]) / 2, seen)
        offsets = (np.log(shares + 1e-30) - _LEAST_LOG_MEAN) * _STEPS_A_NAT + 0.5
        kinds, counts, *rest = _infer(
            rows, degree_quadrature, np.log(NODE_CHANCES), offsets, log_priors, self._logs, self._means
        )
        # The table's steps are coarse for large counts.
        return Inference(kinds, counts * np.where(seen > 24, seen / np.maximum(_SEEN[rows], 1), 1), *rest)


@kernel(inline=True)
def _column(level: float, offset: float, table: np.ndarray) -> int:
    return min(max(int(level + offset), 0), table.shape[1] - 1)


@kernel()
def _infer(
    rows: np.ndarray,
    nodes: np.ndarray,
    node_logs: np.ndarray,
    offsets: np.ndarray,
    log_priors: np.ndarray,
    logs: np.ndarray,
    means: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    size, width = rows.shape
    kinds, counts, degrees = np.zeros((size, width)), np.zeros((size, width)), np.zeros(size)
    counts_by_kind, degrees_by_kind = np.zeros((width, width)), np.zeros(width)
    scores = np.empty((len(node_logs), width))
    for vertex in range(size):
        best, total = -1e300, 0.0
        for node in range(len(node_logs)):
            level = _STEPS_A_NAT * np.log(nodes[vertex, node])
            for kind in range(width):
                score = node_logs[node] + log_priors[vertex, kind]
                for group in range(width):
                    score += logs[rows[vertex, group], _column(level, offsets[kind, group], logs)]
                scores[node, kind], best = score, max(best, score)
        for node in range(len(node_logs)):
            for kind in range(width):
                scores[node, kind] = np.exp(max(scores[node, kind] - best, -50))
                total += scores[node, kind]
        for node in range(len(node_logs)):
            level = _STEPS_A_NAT * np.log(nodes[vertex, node])
            for kind in range(width):
                chance = scores[node, kind] / total
                if chance < _NEGLIGIBLE:
                    continue
                kinds[vertex, kind] += chance
                degrees[vertex] += chance * nodes[vertex, node]
                degrees_by_kind[kind] += chance * nodes[vertex, node]
                for group in range(width):
                    count = chance * means[rows[vertex, group], _column(level, offsets[kind, group], means)]
                    counts[vertex, group] += count
                    counts_by_kind[kind, group] += count
    return kinds, counts, degrees, counts_by_kind, degrees_by_kind
