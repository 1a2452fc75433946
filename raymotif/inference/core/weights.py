"""What noisy weights say about each pair: whether it is an edge, and how heavy it is if so.

The distribution of weights is learned from the answers (nonparametric empirical Bayes, by EM). Heavy edges
keep company, so it is learned apart for strata of pairs, from light surroundings to heavy ones.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.inference.core.light_edges import light_odds_ratio
from raymotif.settings.core import LikelihoodSettings

# The grids. Answers are pooled in bins far finer than the noise, and in coarser ones to count light edges.
_BINS_A_SCALE, _BINS_MERGED = 16, 4
_MARGIN = 4  # in noise scales, by which the lattice of weights reaches past the last bin
_NEAR_WHOLE = np.arange(-8, 9)  # the whole numbers, from a clear answer, that its weight may be
_MOST_RANKED = 500_000  # pairs, from which the limits of the strata are taken


@dataclass(frozen=True, eq=False, repr=False)
class Weights:
    """What the answers say without the latent space. Each array is (pairs,)."""

    means: np.ndarray  # of the pair's weight, if it is an edge
    spreads: np.ndarray  # the standard deviations of those weights
    light_odds_ratio: float  # by which edges too light to be seen raise the odds of any edge


def infer_weights(
    domain: GraphDomain, answers: np.ndarray, scale: float, settings: LikelihoodSettings
) -> tuple[np.ndarray, np.ndarray, Weights]:
    """Each pair's log likelihood ratio of present to absent, its chance by that alone, and its weight.

    `answers` (pairs,) have Laplace noise of that scale.
    """
    last_bin = _BINS_A_SCALE * settings.clear_weight
    # Below 0, an answer under Laplace noise says no more than 0 does.
    bins = np.rint(np.clip(answers * (_BINS_A_SCALE / scale), 0, last_bin)).astype(np.int16)
    counts = np.bincount(bins, minlength=last_bin + 1)
    clear = bins == last_bin
    lattice = _best_lattice(answers, counts, scale, settings)
    overall = lattice.fit(counts)
    _, chances, means, _ = lattice.posterior(overall)
    strata = _strata(domain, np.where(clear, answers, (chances * means)[bins]), chances[bins], settings)

    columns = np.empty((4, len(answers)), np.float32)
    for stratum in range(strata.max() + 1):
        members = strata == stratum
        prior = lattice.fit(np.bincount(bins[members], minlength=last_bin + 1), overall)
        columns[:, members] = lattice.posterior(prior)[:, bins[members]]
    log_ratios, chances, means, spreads = columns
    means[clear], spreads[clear] = lattice.face_value(answers[clear])
    density = float(chances.mean(dtype=np.float64))
    light = light_odds_ratio(*_merged(counts), density, settings.largest_light_odds)
    return log_ratios, chances, Weights(means, spreads, light)


class _Lattice:
    """Weights that are whole numbers, or else multiples of the scale of their Laplace noise."""

    def __init__(self, whole: bool, scale: float, settings: LikelihoodSettings) -> None:
        self._whole, self._scale, self._settings = whole, scale, settings
        step, clear = 1 if whole else scale, settings.clear_weight
        self._weights = step * np.arange(2 + int((clear + _MARGIN) * scale / step))
        seen = np.arange(_BINS_A_SCALE * clear + 1)[:, None] / _BINS_A_SCALE
        distances = np.minimum(np.abs(seen - self._weights / scale), 200)
        self._likelihood = np.exp(-distances) / (2 * _BINS_A_SCALE)  # (bins, weights)
        # The two end bins hold a whole tail each, which is _BINS_A_SCALE times a bin's share.
        self._likelihood[0] *= _BINS_A_SCALE + 0.5
        self._likelihood[-1] = np.maximum(1 - self._likelihood[:-1].sum(axis=0), 0) * (self._weights > 0)
        self._likelihood[-1, self._weights < (clear - _MARGIN) * scale] = 1e-30

    def fit(self, counts: np.ndarray, start: np.ndarray | None = None) -> np.ndarray:
        """The distribution (weights,) that fits a histogram of answers, with absence first."""
        pseudo_edges = self._settings.pseudo_edges
        smooth = np.concatenate([[0], np.arange(1, len(self._weights)) ** self._settings.pseudo_edge_power])
        smooth /= smooth.sum()
        prior = np.concatenate([[0.9], smooth[1:] / 10]) if start is None else start
        for _ in range(self._settings.weight_rounds):
            prior = prior * ((counts / (self._likelihood @ prior)) @ self._likelihood)
            edges = prior[1:].sum()
            prior[1:] = (prior[1:] + pseudo_edges * smooth[1:]) * (edges + 1e-3) / (edges + pseudo_edges)
            prior = (prior + 1e-9) / prior.sum()
        return prior

    def log_likelihood(self, counts: np.ndarray) -> float:
        """That of a histogram, under the distribution that fits it."""
        return float(counts @ np.log(self._likelihood @ self.fit(counts)))

    def posterior(self, prior: np.ndarray) -> np.ndarray:
        """(4, bins): the log likelihood ratio, the chance of an edge, and its weight's mean and spread."""
        joint = self._likelihood[:, 1:] * prior[1:]
        present, absent = joint.sum(axis=1), self._likelihood[:, 0]
        means = joint @ self._weights[1:] / present
        spreads = np.sqrt(np.maximum(joint @ self._weights[1:] ** 2 / present - means**2, 0))
        log_ratios = np.log(present / prior[1:].sum() / absent)
        return np.array([log_ratios, present / (present + prior[0] * absent), means, spreads], np.float32)

    def face_value(self, answers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the spread of each answer's weight under a flat prior."""
        if not self._whole:
            return answers, np.full(len(answers), 2**0.5 * self._scale)
        near = np.maximum(np.rint(answers)[:, None] + _NEAR_WHOLE, 1)
        distances = np.abs(near - answers[:, None]) / self._scale
        chances = np.exp(distances.min(axis=1, keepdims=True) - distances)
        chances /= chances.sum(axis=1, keepdims=True)
        means = (chances * near).sum(axis=1)
        return means, np.sqrt((chances * (near - means[:, None]) ** 2).sum(axis=1))


def _merged(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A coarser histogram with the same first bin, and the limits between its bins, in noise scales."""
    starts = np.arange(1, len(counts), _BINS_MERGED)
    return np.add.reduceat(counts, np.append(0, starts)), (starts - 0.5) / _BINS_A_SCALE


def _best_lattice(
    answers: np.ndarray, counts: np.ndarray, scale: float, settings: LikelihoodSettings
) -> _Lattice:
    """Whole numbers, as counts are, where the answers allow it and the noise is fine enough to gain by it."""
    free = _Lattice(False, scale, settings)
    clear = answers[answers >= settings.clear_weight * scale]
    # The noise alone leaves an answer one scale from a whole number, on average.
    excess = np.sum(np.abs(clear - np.rint(clear)) - scale)
    if scale > settings.largest_whole_scale or excess > settings.whole_deviations * scale * len(clear) ** 0.5:
        return free
    whole = _Lattice(True, scale, settings)
    fits = whole.log_likelihood(counts) > free.log_likelihood(counts) - settings.whole_allowance
    return whole if fits else free


def _strata(
    domain: GraphDomain, estimates: np.ndarray, chances: np.ndarray, settings: LikelihoodSettings
) -> np.ndarray:
    """Each pair's stratum (pairs,), of which each holds about as many edges.

    Pairs are ranked by the weight of their paths of two steps, which their own noise does not touch.
    """
    count = int(np.clip(chances.sum() // settings.edges_a_stratum, 1, settings.most_strata))
    matrix = domain.to_matrix(estimates.astype(np.float32, copy=False))
    paths = domain.from_matrix(matrix @ matrix.T)
    stride = 1 + len(paths) // _MOST_RANKED
    order = np.argsort(paths[::stride])
    edges_below = np.cumsum(chances[::stride][order], dtype=np.float64)
    limits = order[np.searchsorted(edges_below, edges_below[-1] * np.arange(1, count) / count)]
    return np.searchsorted(paths[::stride][limits], paths).astype(np.int8)
