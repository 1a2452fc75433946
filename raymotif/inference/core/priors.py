"""Priors over the points (size, dimensions + 1): each vertex's position u, and then its popularity a."""

from __future__ import annotations

import numpy as np

from raymotif.settings.core import LatentSettings


class _Gaussians:
    _means: np.ndarray

    def shift(self, amount: float) -> None:
        """Follow popularities that were raised by `amount`."""
        self._means[:, -1] += amount


class Anchored(_Gaussians):
    """Standard normal positions, and each popularity normal about where it began. It learns nothing."""

    def __init__(self, points: np.ndarray, settings: LatentSettings) -> None:
        self._means = np.zeros_like(points)
        self._means[:, -1] = points[:, -1]
        self._precisions = np.ones_like(points)
        self._precisions[:, -1] = 1 / settings.anchored_variance

    def gradient(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The gradient of the log density at each point, and the precision there, both shaped as `points`."""
        return self._precisions * (self._means - points), self._precisions.copy()


class Mixture(_Gaussians):
    """A Gaussian mixture that is fitted as the chain runs (empirical Bayes, by online EM).

    Real vertices come in clusters of like position and popularity. A prior that has found those places each
    member far better than its own few answers could. A component has one variance for u and one for a, and
    each of the `groups` that the waves found has its own shares of the components.
    """

    def __init__(
        self,
        points: np.ndarray,
        groups: np.ndarray | None,
        rng: np.random.Generator,
        settings: LatentSettings,
    ) -> None:
        self._settings = settings
        self._groups = np.zeros(len(points), np.intp) if groups is None else groups.astype(np.intp)
        self._members = np.eye(self._groups.max() + 1, dtype=np.float32)[self._groups]
        count = min(settings.most_components, 1 + len(points) // settings.vertices_a_component)
        chosen = points[rng.choice(len(points), count, replace=False)]
        self._means = (points.mean(axis=0) + chosen) / 2
        self._variances = np.ones_like(chosen)
        self._variances[:, -1] = points[:, -1].var() + settings.anchored_variance
        self._shares = np.full((count, self._members.shape[1]), 1 / count, np.float32)

    def gradient(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As `Anchored.gradient`, with the components' mean precision. It then learns from the points."""
        responsibilities = self._responsibilities(points)
        precisions = responsibilities.T @ (1 / self._variances)
        gradient = responsibilities.T @ (self._means / self._variances) - precisions * points
        self._learn(points, responsibilities)
        return gradient, precisions

    def stretch(self, factor: float) -> None:
        """Follow positions that were multiplied by `factor`."""
        self._means[:, :-1] *= factor
        self._variances[:, :-1] *= factor**2

    def _responsibilities(self, points: np.ndarray) -> np.ndarray:
        """The chance (components, size) that each point is of each component."""
        precisions = 1 / self._variances
        constants = (np.log(precisions) - self._means**2 * precisions).sum(axis=1, keepdims=True) / 2
        scores = (self._means * precisions) @ points.T - (precisions / 2) @ (points * points).T
        scores += (constants + np.log(self._shares))[:, self._groups]
        scores -= scores.max(axis=0)
        np.exp(np.maximum(scores, -30, out=scores), out=scores)
        return scores / scores.sum(axis=0)

    def _learn(self, points: np.ndarray, responsibilities: np.ndarray) -> None:
        """Take a damped M-step, in which each component has one more member that is like all the points."""
        rate, squares = self._settings.mixture_rate, points * points
        counts = responsibilities.sum(axis=1, keepdims=True) + 1
        means = (responsibilities @ points + points.mean(axis=0)) / counts
        variances = (responsibilities @ squares + squares.mean(axis=0)) / counts - means**2
        variances[:, :-1] = variances[:, :-1].mean(axis=1, keepdims=True)
        by_group = responsibilities @ self._members + 1
        self._means += rate * (means - self._means)
        self._variances += rate * (np.maximum(variances, self._settings.least_variance) - self._variances)
        self._shares += rate * (by_group / by_group.sum(axis=0) - self._shares)
