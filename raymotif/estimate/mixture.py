"""The prior over vertices: a mixture of Gaussians, learned while the chain runs.

Real vertices come in groups of like position and popularity. A prior that has found the groups places
each member far better than its own few answers could.
"""

from __future__ import annotations

import numpy as np

_COMPONENTS = 24
_LEAST_VARIANCE = 0.15
_RATE = 0.2


class Mixture:
    """Over rows (u, a). Each component has one variance for all of the position u and one for a."""

    def __init__(self, means: np.ndarray, variances: np.ndarray) -> None:
        self._means, self._variances = means, variances
        self._shares = np.full(len(means), 1 / len(means), np.float32)

    @staticmethod
    def single(points: np.ndarray) -> Mixture:
        """Standard normal positions, and popularities spread a little wider than those given."""
        means, variances = np.zeros_like(points[:1]), np.ones_like(points[:1])
        means[0, -1], variances[0, -1] = points[:, -1].mean(), points[:, -1].var() + 0.3
        return Mixture(means, variances)

    @staticmethod
    def seeded(points: np.ndarray, rng: np.random.Generator) -> Mixture:
        count = min(_COMPONENTS, 1 + len(points) // 12)
        centre, chosen = points.mean(axis=0), points[rng.choice(len(points), count, replace=False)]
        return Mixture((centre + chosen) / 2, np.tile(Mixture.single(points)._variances, (count, 1)))

    def memberships(self, points: np.ndarray) -> np.ndarray:
        """Components by points."""
        precisions = 1 / self._variances
        constants = np.log(self._shares) + (np.log(precisions) - self._means**2 * precisions).sum(axis=1) / 2
        scores = (self._means * precisions) @ points.T - (precisions / 2) @ (points * points).T
        scores += constants[:, None]
        scores -= scores.max(axis=0)
        np.exp(np.maximum(scores, -30, out=scores), out=scores)
        return scores / scores.sum(axis=0)

    def pull(self, points: np.ndarray, memberships: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The gradient of the log density at each point, and the precision there."""
        precisions = memberships.T @ (1 / self._variances)
        return memberships.T @ (self._means / self._variances) - precisions * points, precisions

    def learn(self, points: np.ndarray, memberships: np.ndarray) -> None:
        """One damped step of expectation-maximisation. Each component keeps one imaginary member."""
        counts = memberships.sum(axis=1, keepdims=True) + 1
        means = (memberships @ points + points.mean(axis=0)) / counts
        variances = (memberships @ (points * points) + (points * points).mean(axis=0)) / counts - means**2
        variances[:, :-1] = variances[:, :-1].mean(axis=1, keepdims=True)
        self._means += _RATE * (means - self._means)
        self._variances += _RATE * (np.maximum(variances, _LEAST_VARIANCE) - self._variances)
        self._shares += _RATE * (counts[:, 0] / counts.sum() - self._shares)

    def shift(self, amount: float) -> None:
        """Follow popularities that were raised by `amount`."""
        self._means[:, -1] += amount

    def stretch(self, factor: float) -> None:
        """Follow positions that were multiplied by `factor`."""
        self._means[:, :-1] *= factor
        self._variances[:, :-1] *= factor**2
