"""Priors over the vertices' rows (u, a) of position and popularity."""

from __future__ import annotations

import numpy as np

_COMPONENTS = 24
_LEAST_VARIANCE = 0.15
_RATE = 0.2
_ANCHORED_VARIANCE = 0.4


class _Gaussians:
    _means: np.ndarray

    def shift(self, amount: float) -> None:
        """Follow popularities that were raised by `amount`."""
        self._means[:, -1] += amount


class Anchored(_Gaussians):
    """Standard normal positions, and each popularity near where it began. It learns nothing."""

    def __init__(self, points: np.ndarray) -> None:
        self._means, self._precisions = np.zeros_like(points), np.ones_like(points)
        self._means[:, -1], self._precisions[:, -1] = points[:, -1], 1 / _ANCHORED_VARIANCE

    def pull(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The gradient of the log density at each point, and the precision there."""
        return self._precisions * (self._means - points), self._precisions.copy()


class Mixture(_Gaussians):
    """Gaussians that are learned while the chain runs, each with one variance for u and one for a.

    Real vertices come in groups of like position and popularity. A prior that has found the groups places
    each member far better than its own few answers could.
    """

    def __init__(self, points: np.ndarray, groups: np.ndarray | None, rng: np.random.Generator) -> None:
        """Each of the `groups` that the waves found has its own shares of the components."""
        self._groups = np.zeros(len(points), np.intp) if groups is None else groups.astype(np.intp)
        self._members = np.eye(self._groups.max() + 1, dtype=np.float32)[self._groups]
        count = min(_COMPONENTS, 1 + len(points) // 12)
        centre, chosen = points.mean(axis=0), points[rng.choice(len(points), count, replace=False)]
        self._means, self._variances = (centre + chosen) / 2, np.ones_like(chosen)
        self._variances[:, -1] = points[:, -1].var() + _ANCHORED_VARIANCE
        self._shares = np.full((count, self._members.shape[1]), 1 / count, np.float32)

    def _memberships(self, points: np.ndarray) -> np.ndarray:
        """Components by points."""
        precisions = 1 / self._variances
        constants = (np.log(precisions) - self._means**2 * precisions).sum(axis=1, keepdims=True) / 2
        scores = (self._means * precisions) @ points.T - (precisions / 2) @ (points * points).T
        scores += (constants + np.log(self._shares))[:, self._groups]
        scores -= scores.max(axis=0)
        np.exp(np.maximum(scores, -30, out=scores), out=scores)
        return scores / scores.sum(axis=0)

    def pull(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """As `Anchored.pull`, after which it learns from the points."""
        memberships = self._memberships(points)
        precisions = memberships.T @ (1 / self._variances)
        gradient = memberships.T @ (self._means / self._variances) - precisions * points
        self._learn(points, memberships)
        return gradient, precisions

    def _learn(self, points: np.ndarray, memberships: np.ndarray) -> None:
        """One damped step of expectation-maximisation. Each component keeps one imaginary member."""
        counts = memberships.sum(axis=1, keepdims=True) + 1
        means = (memberships @ points + points.mean(axis=0)) / counts
        variances = (memberships @ (points * points) + (points * points).mean(axis=0)) / counts - means**2
        variances[:, :-1] = variances[:, :-1].mean(axis=1, keepdims=True)
        self._means += _RATE * (means - self._means)
        self._variances += _RATE * (np.maximum(variances, _LEAST_VARIANCE) - self._variances)
        by_group = memberships @ self._members + 1
        self._shares += _RATE * (by_group / by_group.sum(axis=0) - self._shares)

    def stretch(self, factor: float) -> None:
        """Follow positions that were multiplied by `factor`."""
        self._means[:, :-1] *= factor
        self._variances[:, :-1] *= factor**2
