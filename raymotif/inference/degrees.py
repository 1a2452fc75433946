"""What noisy degrees say: their likelihood, and their means under a prior that is learned from them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.privacy.real_values import noise_scale

_ROUNDS = 150
# Above this many noise scales, shrinking would change a degree by a negligible share.
_CLEAR = 40
# The upper slices are thin, since a degree's posterior has a long upper tail.
NODE_CHANCES = np.array([0.2, 0.25, 0.25, 0.2, 0.1])


# The mean slope of the smoothed likelihood, for noise that is known to exceed each level. In noise scales.
_LEVELS = np.linspace(20, -10, 601)
_MEAN_SLOPES = np.cumsum(np.exp(-np.abs(_LEVELS)) * _LEVELS / np.hypot(_LEVELS, 1)) / np.cumsum(
    np.exp(-np.abs(_LEVELS))
)


@dataclass(frozen=True, eq=False, repr=False)
class NoisyDegrees:
    """Of the core's vertices, inside the core."""

    values: np.ndarray
    scale: np.ndarray
    floors: np.ndarray | None  # the least value with which each vertex would have entered the core

    def likelihood(self, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The slope of a smoothed Laplace log likelihood, and the variance of the Gaussian that has it.

        A core is chosen for its high noisy degrees, so the slope which that alone would give is taken off.
        """
        misfit = self.values - degrees
        variance = self.scale * np.hypot(misfit, self.scale)
        slope = misfit / variance
        if self.floors is not None:
            slope -= np.interp((degrees - self.floors) / self.scale, -_LEVELS, _MEAN_SLOPES) / self.scale
        return slope.astype(np.float32), variance.astype(np.float32)


def degree_noise(epsilon: float) -> float:
    """The Laplace scale of degrees measured at ε. TRANSITIONAL: use the measurement's own `scale`."""
    return 2 * noise_scale(epsilon)


def shrink(noisy: np.ndarray, scale: float, most: float = np.inf) -> np.ndarray:
    """The posterior mean of each value from 0 to `most`, seen under Laplace noise of that scale."""
    return _slice_means(noisy, scale, most, np.ones(1))[:, 0]


def degree_quadrature(noisy: np.ndarray, scale: float) -> np.ndarray:
    """Each value's posterior as a row of a few positive values, which have the chances `NODE_CHANCES`."""
    return np.maximum(_slice_means(noisy, scale, np.inf, NODE_CHANCES), 1e-3)


def _slice_means(noisy: np.ndarray, scale: float, most: float, chances: np.ndarray) -> np.ndarray:
    """Cut each posterior into slices of the given chances, from low to high, and take the mean of each."""
    estimates = np.repeat(np.clip(noisy, 0, most)[:, None], len(chances), axis=1)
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
        flow = 0.1 * (prior[2:] - prior[1:-1])  # smoothing, which leaves the share at 0 alone
        prior[1:-1] += flow
        prior[2:] += 1e-12 - flow
    posterior = likelihood * prior / (likelihood @ prior)[:, None]
    upper, limits = np.cumsum(posterior, axis=1)[:, None], np.cumsum([0, *chances])[:, None]
    slices = np.clip(upper, limits[:-1], limits[1:]) - np.clip(
        upper - posterior[:, None], limits[:-1], limits[1:]
    )
    estimates[blurred] = (slices @ grid / chances)[place]
    return estimates
