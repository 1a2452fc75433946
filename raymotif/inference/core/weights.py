"""What noisy weights say about each pair: whether it is an edge, and how heavy it is if so.

The distribution of weights is learned from the answers, apart for pairs in light and in heavy
surroundings, since heavy edges keep company.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.inference.core.light_edges import light_odds_ratio
from raymotif.inference.tiles import to_matrix

# Answers are pooled in bins of a sixteenth of the noise scale. Above _CLEAR scales they stand as they are.
_BINS_A_SCALE, _CLEAR = 16, 30
_BINS_MERGED = 4  # for the count of light edges, which needs no finer ones
_ROUNDS = 200
_IMAGINARY = 5
_MOST_GROUPS, _EDGES_A_GROUP = 8, 25
# How much likelier, in nats, free weights must make the answers before whole numbers are given up.
_WHOLE_NUMBER_ALLOWANCE = 8


@dataclass(frozen=True, eq=False, repr=False)
class Weights:
    """For each pair, the posterior of its weight if it is an edge."""

    means: np.ndarray
    spreads: np.ndarray
    light_odds_ratio: float  # by which edges too light to be seen raise the odds of any edge


def weigh(size: int, answers: np.ndarray, scale: float) -> tuple[np.ndarray, np.ndarray, Weights]:
    """Each pair's log likelihood ratio of present to absent, its chance by that alone, and its weight."""
    # Below 0, an answer under Laplace noise says no more than 0 does.
    bins = np.rint(np.clip(answers * (_BINS_A_SCALE / scale), 0, _BINS_A_SCALE * _CLEAR)).astype(np.int16)
    counts = _histogram(bins)
    lattice = _lattice(answers, counts, scale)
    overall = lattice.fit(counts)
    _, chances, means, _ = lattice.posterior(overall)
    clear = bins == _BINS_A_SCALE * _CLEAR
    groups = _groups(size, np.where(clear, answers, (chances * means)[bins]), chances[bins])

    columns = np.empty((4, len(answers)), np.float32)
    for group in range(groups.max() + 1):
        members = groups == group
        columns[:, members] = lattice.posterior(lattice.fit(_histogram(bins[members]), overall))[
            :, bins[members]
        ]
    columns[2, clear], columns[3, clear] = lattice.face_value(answers[clear])
    light = light_odds_ratio(*_merged(counts), float(columns[1].mean(dtype=np.float64)))
    return columns[0], columns[1], Weights(columns[2], columns[3], light)


class _Lattice:
    """Weights that are multiples of `step`, under Laplace noise."""

    def __init__(self, step: float, scale: float, whole: bool) -> None:
        self._scale, self._whole = scale, whole
        self._weights = step * np.arange(2 + int((_CLEAR + 4) * scale / step))
        seen = np.arange(_BINS_A_SCALE * _CLEAR + 1)[:, None] / _BINS_A_SCALE
        distances = np.minimum(np.abs(seen - self._weights / scale), 200)
        # The two end bins hold a whole tail each, which is _BINS_A_SCALE times a bin's share.
        self._likelihood = np.exp(-distances) / (2 * _BINS_A_SCALE)
        self._likelihood[0] *= _BINS_A_SCALE + 0.5
        self._likelihood[-1] = np.maximum(1 - self._likelihood[:-1].sum(axis=0), 0) * (self._weights > 0)
        self._likelihood[-1, self._weights < (_CLEAR - 4) * scale] = 1e-30

    def fit(self, counts: np.ndarray, overall: np.ndarray | None = None) -> np.ndarray:
        """The distribution of weights, absence first. A few imaginary edges keep it smooth."""
        smooth = np.concatenate([[0], np.arange(1, len(self._weights)) ** -1.5])
        smooth /= smooth.sum()
        prior = np.concatenate([[0.9], smooth[1:] / 10]) if overall is None else overall
        for _ in range(_ROUNDS):
            prior = prior * ((counts / (self._likelihood @ prior)) @ self._likelihood)
            edges = prior[1:].sum()
            prior[1:] = (prior[1:] + _IMAGINARY * smooth[1:]) * (edges + 1e-3) / (edges + _IMAGINARY)
            prior = (prior + 1e-9) / prior.sum()
        return prior

    def log_likelihood(self, counts: np.ndarray) -> float:
        return float(counts @ np.log(self._likelihood @ self.fit(counts)))

    def posterior(self, prior: np.ndarray) -> np.ndarray:
        """For each bin: the log likelihood ratio, the chance of an edge, and its weight's mean and spread."""
        joint = self._likelihood[:, 1:] * prior[1:]
        present, absent = joint.sum(axis=1), self._likelihood[:, 0]
        means = joint @ self._weights[1:] / present
        spreads = np.sqrt(np.maximum(joint @ self._weights[1:] ** 2 / present - means**2, 0))
        log_ratios = np.log(present / prior[1:].sum() / absent)
        return np.array([log_ratios, present / (present + prior[0] * absent), means, spreads], np.float32)

    def face_value(self, answers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and spread under a flat prior."""
        if not self._whole:
            return answers, np.full(len(answers), 2**0.5 * self._scale)
        near = np.maximum(np.rint(answers)[:, None] + np.arange(-8, 9), 1)
        distances = np.abs(near - answers[:, None]) / self._scale
        chances = np.exp(distances.min(axis=1, keepdims=True) - distances)
        chances /= chances.sum(axis=1, keepdims=True)
        means = (chances * near).sum(axis=1)
        return means, np.sqrt((chances * (near - means[:, None]) ** 2).sum(axis=1))


def _histogram(bins: np.ndarray) -> np.ndarray:
    return np.bincount(bins, minlength=_BINS_A_SCALE * _CLEAR + 1)


def _merged(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A coarser histogram with the same first bin, and the limits between its bins, in noise scales."""
    starts = np.arange(1, len(counts), _BINS_MERGED)
    return np.add.reduceat(counts, np.append(0, starts)), (starts - 0.5) / _BINS_A_SCALE


def _lattice(answers: np.ndarray, counts: np.ndarray, scale: float) -> _Lattice:
    """Whole numbers, as counts are, where the answers allow it and the noise is fine enough to gain by it."""
    free = _Lattice(scale, scale, whole=False)
    clear = answers[answers >= _CLEAR * scale]
    # The noise alone leaves an answer one scale from a whole number, on average.
    off_lattice = np.sum(np.abs(clear - np.rint(clear)) - scale) > 4 * scale * np.sqrt(len(clear))
    if scale > 1.5 or off_lattice:
        return free
    whole = _Lattice(1, scale, whole=True)
    return (
        whole
        if whole.log_likelihood(counts) > free.log_likelihood(counts) - _WHOLE_NUMBER_ALLOWANCE
        else free
    )


def _groups(size: int, estimates: np.ndarray, chances: np.ndarray) -> np.ndarray:
    """Rank pairs by the weight of their paths of two steps, which their own noise does not touch."""
    count = int(np.clip(chances.sum() // _EDGES_A_GROUP, 1, _MOST_GROUPS))
    matrix = to_matrix(size, estimates)
    paths = (matrix @ matrix.T)[np.triu(np.ones((size, size), bool), 1)]
    sample = np.argsort(paths[:: (stride := 1 + len(paths) // 500_000)])
    edges_below = np.cumsum(chances[::stride][sample], dtype=np.float64)
    limits = sample[np.searchsorted(edges_below, edges_below[-1] * np.arange(1, count) / count)]
    return np.searchsorted(paths[::stride][limits], paths).astype(np.int8)
