"""What degrees under Laplace noise say: their likelihood, and their posterior by empirical Bayes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.settings.inference import DegreeSettings

# The grids. Values are pooled in bins far finer than the noise, so the cost does not grow with their number.
_BINS_A_SCALE, _GRID_POINTS = 8, 100
_MARGIN = 8  # in noise scales, by which the prior's grid reaches past the highest value that is shrunk

# The mean slope of the smoothed likelihood, for noise that is known to exceed each level. In noise scales.
_LEVELS = np.linspace(20, -10, 601)
_DENSITIES = np.exp(-np.abs(_LEVELS))
_MEAN_SLOPES = np.cumsum(_DENSITIES * _LEVELS / np.hypot(_LEVELS, 1)) / np.cumsum(_DENSITIES)


@dataclass(frozen=True, eq=False, repr=False)
class DegreeLikelihood:
    """Of the degrees of the core's members, inside the core. Each array is (size,)."""

    values: np.ndarray
    scales: np.ndarray  # of their Laplace noise
    floors: np.ndarray | None  # the least value with which each vertex would have entered the core

    def gaussian_at(self, degrees: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The slope of the pseudo-Huber log likelihood, and the variance of the Gaussian that has it.

        A core is chosen for its high noisy degrees, so the slope which that alone would give is taken off.
        """
        misfit = self.values - degrees
        variance = self.scales * np.hypot(misfit, self.scales)
        slope = misfit / variance
        if self.floors is not None:
            slope -= np.interp((degrees - self.floors) / self.scales, -_LEVELS, _MEAN_SLOPES) / self.scales
        return slope.astype(np.float32), variance.astype(np.float32)


@dataclass(frozen=True, eq=False, repr=False)
class DegreeQuadrature:
    """Each degree's posterior as a few points: the means of its slices between fixed quantiles."""

    points: np.ndarray  # (n, slices), positive
    chances: np.ndarray  # (slices,)

    def means(self) -> np.ndarray:
        """The posterior mean (n,) of each degree."""
        return self.points @ self.chances


def shrink(noisy: np.ndarray, scale: float, settings: DegreeSettings, most: float = np.inf) -> np.ndarray:
    """The posterior mean (n,) of each value from 0 to `most`, seen under Laplace noise of that scale."""
    return _slice_means(noisy, scale, most, np.ones(1), settings)[:, 0]


def degree_quadrature(noisy: np.ndarray, scale: float, settings: DegreeSettings) -> DegreeQuadrature:
    """The posterior of each degree, seen under Laplace noise of that scale."""
    chances = np.array(settings.slice_chances)
    return DegreeQuadrature(np.maximum(_slice_means(noisy, scale, np.inf, chances, settings), 1e-3), chances)


def _slice_means(
    noisy: np.ndarray, scale: float, most: float, chances: np.ndarray, settings: DegreeSettings
) -> np.ndarray:
    """The means (n, slices) of each posterior's slices of the given chances, from low to high."""
    means = np.repeat(np.clip(noisy, 0, most)[:, None], len(chances), axis=1)
    blurred = noisy < settings.clear_degree * scale
    if scale < 1e-3 or not blurred.any():
        return means
    top = min(most, (settings.clear_degree + _MARGIN) * scale)
    grid = np.concatenate([[0], np.geomspace(min(1, scale / 2, top / 2), top, _GRID_POINTS)])
    binned = np.round(noisy[blurred] * _BINS_A_SCALE / scale)
    bins, place, counts = np.unique(binned, return_inverse=True, return_counts=True)
    distances = np.abs(bins[:, None] / _BINS_A_SCALE - grid / scale)
    likelihood = np.exp(distances.min(axis=1, keepdims=True) - distances)
    prior = _fitted_prior(likelihood, counts, settings)
    posterior = likelihood * prior / (likelihood @ prior)[:, None]

    upper = np.cumsum(posterior, axis=1)[:, None]
    lower = upper - posterior[:, None]
    limits = np.cumsum([0, *chances])[:, None]
    slices = np.clip(upper, limits[:-1], limits[1:]) - np.clip(lower, limits[:-1], limits[1:])
    means[blurred] = (slices @ grid / chances)[place]
    return means


def _fitted_prior(likelihood: np.ndarray, counts: np.ndarray, settings: DegreeSettings) -> np.ndarray:
    """The prior (grid,) by smoothed EM, from each bin's `likelihood` (bins, grid) and number of values."""
    prior = np.full(likelihood.shape[1], 1 / likelihood.shape[1])
    for _ in range(settings.rounds):
        prior *= (counts / (likelihood @ prior)) @ likelihood / counts.sum()
        flow = settings.smoothing * (prior[2:] - prior[1:-1])  # which leaves the share at 0 alone
        prior[1:-1] += flow
        prior[2:] += 1e-12 - flow
    return prior
