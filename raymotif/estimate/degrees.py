"""Empirical Bayes for noisy degrees: learn how degrees are distributed, and shrink each towards that."""

from __future__ import annotations

import numpy as np

from raymotif.privacy.degrees import SENSITIVITY
from raymotif.privacy.real_values import noise_scale

_ROUNDS = 150
# Above this many noise scales, shrinking would change a degree by a negligible share.
_CLEAR = 40


def degree_noise(epsilon: float) -> float:
    """The Laplace scale of degrees measured at ε."""
    return SENSITIVITY * noise_scale(epsilon)


def shrink(noisy: np.ndarray, scale: float, most: float = np.inf) -> np.ndarray:
    """The posterior mean of each value from 0 to `most`, seen under Laplace noise of that scale."""
    estimates = np.clip(noisy, 0, most)
    blurred = noisy < _CLEAR * scale
    if scale < 1e-3 or not blurred.any():
        return estimates
    top = min(most, (_CLEAR + 8) * scale)
    grid = np.concatenate([[0], np.geomspace(min(1, scale / 2, top / 2), top, 100)])
    # Values are pooled in bins far finer than the noise, so the cost does not grow with their number.
    bins, place, counts = np.unique(
        np.round(noisy[blurred] * 8 / scale), return_inverse=True, return_counts=True
    )
    distances = np.abs(bins[:, None] / 8 - grid / scale)
    likelihood = np.exp(distances.min(axis=1, keepdims=True) - distances)
    prior = np.full(len(grid), 1 / len(grid))
    for _ in range(_ROUNDS):
        prior *= (counts / (likelihood @ prior)) @ likelihood / counts.sum()
        prior[1:] = np.convolve(np.pad(prior[1:], 1, mode="edge"), [0.1, 0.8, 0.1], "valid") + 1e-12
    estimates[blurred] = ((likelihood @ (prior * grid)) / (likelihood @ prior))[place]
    return estimates
