"""Public attributes as covariates. Throughout, `codes` (attributes, vertices) has each vertex's values."""

from __future__ import annotations

from itertools import combinations

import numpy as np
import scipy.sparse as sp

from raymotif.settings.inference import AttributeSettings


def with_interactions(codes: np.ndarray, settings: AttributeSettings) -> np.ndarray:
    """`codes` and a row for each two attributes that vary most, since a class may be one year of a house."""
    sameness = [np.sum(np.bincount(row) ** 2.0) for row in codes]
    pairs = combinations(np.argsort(sameness, kind="stable")[: settings.most_combined], 2)
    joint = [np.unique(codes[[one, other]], axis=1, return_inverse=True)[1].ravel() for one, other in pairs]
    return np.vstack([codes, *joint]).astype(np.int32)


class HomophilyEffects:
    """What is added to a pair's log-odds when its ends have the same value.

    Each value has a random effect, normal about its attribute's mean, on top of a `first` guess that is
    shaped as `codes`.
    """

    def __init__(self, codes: np.ndarray, first: np.ndarray, settings: AttributeSettings) -> None:
        self._codes, self._settings = codes, settings
        self._first = np.clip(first, -settings.largest_first_effect, settings.largest_first_effect)
        self._by_value = np.zeros((len(codes), codes.max(initial=0) + 1))

    def by_vertex(self) -> np.ndarray:
        """The effect of each vertex's values, shaped as `codes`."""
        return self._first + np.take_along_axis(self._by_value, self._codes, axis=1)

    def learn(self, slopes: np.ndarray, curvatures: np.ndarray) -> None:
        """Take a damped Newton step, from sums over each vertex's pairs with its like, shaped as `codes`."""
        settings, spread = self._settings, self._settings.effect_spread
        for effects, codes, *sums in zip(self._by_value, self._codes, slopes, curvatures, strict=True):
            slope, curvature = (np.bincount(codes, part, len(effects)) for part in sums)
            precision = curvature + spread**-2
            reliability = curvature / precision
            mean = reliability @ effects / (reliability.sum() + 1)
            own = (slope + (mean - effects) / spread**2) / precision
            common = slope.sum() / (curvature.sum() + settings.common_precision)
            step = settings.rate * (own + (1 - reliability) * common)
            effects += np.clip(step, -settings.largest_step, settings.largest_step)
        np.clip(self._by_value, -settings.largest_effect, settings.largest_effect, out=self._by_value)


class CovariateMeans:
    """How each value shifts the prior mean of its vertices' points, so that any two can attract or repel.

    It is a ridge regression of the points on the values, fitted a step at a time.
    """

    def __init__(self, codes: np.ndarray, width: int, settings: AttributeSettings) -> None:
        self._settings = settings
        count, size = codes.shape
        values = codes + np.arange(count)[:, None] * (codes.max() + 1)
        places = np.tile(np.arange(size), count), np.unique(values.ravel(), return_inverse=True)[1]
        self._members = sp.csr_array((np.ones(codes.size, np.float32), places))
        self._counts = (self._members.sum(axis=0) + settings.pseudo_vertices)[:, None] * max(count / 2, 1)
        self._offsets = np.zeros((self._members.shape[1], width), np.float32)

    def by_vertex(self) -> np.ndarray:
        """The shift (vertices, width) of each vertex's prior mean."""
        return self._members @ self._offsets

    def learn(self, residuals: np.ndarray) -> None:
        """Take a damped step. `residuals` (vertices, width) are the points less their prior means."""
        sums = self._members.T @ (residuals - residuals.mean(axis=0))
        gradient = sums - self._settings.pseudo_vertices * self._offsets
        self._offsets += self._settings.rate * gradient / self._counts


class GroupOdds:
    """How much likelier each group of the waves is for a vertex, by its members' values (naive Bayes)."""

    def __init__(self, codes: np.ndarray, group_count: int, settings: AttributeSettings) -> None:
        self._codes, self._settings = codes, settings
        self._members = np.zeros((len(codes), codes.max(initial=0) + 1, group_count))

    def admit(self, wave: np.ndarray, groups: np.ndarray) -> None:
        """Count the vertices of a wave as members of their groups."""
        for members, codes in zip(self._members, self._codes, strict=True):
            np.add.at(members, (codes[wave], groups), 1)

    def log_likelihoods(self, wave: np.ndarray) -> np.ndarray:
        """Those of each vertex's values in each group (wave, groups), up to a constant for each vertex."""
        logs = np.zeros((len(wave), self._members.shape[2]))
        for members, codes in zip(self._members, self._codes, strict=True):
            shares = (members.sum(axis=0) + 1) / (members.sum() + len(members.T))
            logs += np.log(members[codes[wave]] / shares + self._settings.pseudo_vertices)
        return logs
