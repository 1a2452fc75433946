"""Edges that are much lighter than the noise. The model takes them for absent, but they are real.

No single answer shows such an edge. Their number is read from the heavier ones, by taking the logarithms
of the weights to be normal. All weights here are in noise scales.
"""

from __future__ import annotations

import numpy as np
from scipy.special import expit, logit, ndtr

# The grids over which the likelihood is summed.
_WEIGHTS = np.geomspace(1 / 64, 40, 80)
_LOG_MEDIANS = np.linspace(-3, 5, 41)
_LOG_SPREADS = np.array([0.15, 0.3, 0.5, 0.75, 1, 1.25, 1.5, 1.8])
_DENSITIES = expit(np.linspace(-9, 4, 88))


def light_odds_ratio(counts: np.ndarray, limits: np.ndarray, seen_density: float, largest: float) -> float:
    """The odds of an edge of any weight, over the odds of one that the model sees: from 1 to `largest`.

    `counts` is a histogram of the answers, whose bins meet at `limits`.
    """
    seen_log_odds = logit(np.clip(seen_density, 1e-9, 1 - 1e-9))
    ratio = np.exp(logit(_likely_density(counts, limits)) - seen_log_odds)
    return float(np.clip(ratio, 1, largest))


def with_light_edges(chances: np.ndarray, likelihood_ratios: np.ndarray, odds_ratio: float) -> np.ndarray:
    """Each pair's chance of an edge of any weight, from its posterior chance of one that the model sees.

    An ordered logit: the model's prior odds, times `odds_ratio`, are those of an edge of any weight. A light
    edge and no edge give the same answers, so the prior alone divides what is left between them.
    """
    prior_against = (1 - chances) * likelihood_ratios  # as `chances` is to the prior for an edge
    none_if_unseen = (prior_against + chances) / (prior_against + odds_ratio * chances)
    return 1 - (1 - chances) * none_if_unseen


def _likely_density(counts: np.ndarray, limits: np.ndarray) -> float:
    """The posterior mean of the share of pairs that are edges, on a grid of log-normal distributions."""
    log_limits = np.log(_WEIGHTS[1:] * _WEIGHTS[:-1]) / 2
    below = ndtr((log_limits - _LOG_MEDIANS[:, None, None]) / _LOG_SPREADS[:, None])
    shapes = _between(below).reshape(-1, len(_WEIGHTS))
    present = shapes @ _bin_chances(_WEIGHTS, limits)
    absent = _bin_chances(np.zeros(1), limits)
    log_likelihoods = np.array(
        [np.log(density * present + (1 - density) * absent + 1e-12) @ counts for density in _DENSITIES]
    )
    likelihoods = np.exp(log_likelihoods - log_likelihoods.max()).sum(axis=1)
    # On this grid of log-odds, the second factor makes every order of magnitude as likely at first.
    return float(np.average(_DENSITIES, weights=likelihoods * (1 - _DENSITIES)))


def _bin_chances(weights: np.ndarray, limits: np.ndarray) -> np.ndarray:
    """For each weight and bin, the chance that Laplace noise puts the answer there."""
    gaps = limits - weights[:, None]
    tails = np.exp(-np.abs(gaps)) / 2
    return _between(np.where(gaps < 0, tails, 1 - tails))


def _between(cumulative: np.ndarray) -> np.ndarray:
    """The chance of each bin, from the chances of being below the limits between them."""
    return np.diff(cumulative, prepend=0, append=1)
