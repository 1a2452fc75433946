"""What public attributes add to the models: a pull between equal values, and a place for each value."""

from __future__ import annotations

from itertools import combinations

import numpy as np
import scipy.sparse as sp

# The prior spread of a value's bonus about its attribute's, in log-odds, and the ranges of what is
# learned and of where it starts.
_BONUS_SPREAD, _MOST_BONUS, _MOST_FIRST_BONUS = 0.6, 6, 3
_RATE, _LARGEST_STEP = 0.3, 0.15
# A value counts as if it had this many more vertices that are like any others, so rare values say little.
_IMAGINARY_VERTICES = 30
_MOST_COMBINED = 3


def with_combinations(codes: np.ndarray) -> np.ndarray:
    """With a row for each two of the attributes that vary most, since a class may be one year of a house."""
    variety = [np.sum(np.bincount(row) ** 2.0) for row in codes]
    pairs = combinations(np.argsort(variety, kind="stable")[:_MOST_COMBINED], 2)
    joint = [np.unique(codes[[one, other]], axis=1, return_inverse=True)[1].ravel() for one, other in pairs]
    return np.vstack([codes, *joint]).astype(np.int32)


class Bonuses:
    """What is added to a pair's log-odds when its ends have the same value. It is learned for each value."""

    def __init__(self, codes: np.ndarray, first: np.ndarray) -> None:
        self._codes, self._first = codes, np.clip(first, -_MOST_FIRST_BONUS, _MOST_FIRST_BONUS)
        self._by_value = np.zeros((len(codes), codes.max(initial=0) + 1))

    def by_vertex(self) -> np.ndarray:
        return self._first + np.take_along_axis(self._by_value, self._codes, axis=1)

    def learn(self, slopes: np.ndarray, curvatures: np.ndarray) -> None:
        """A damped Newton step, from sums over each vertex's pairs with its like."""
        for bonuses, codes, *sums in zip(self._by_value, self._codes, slopes, curvatures, strict=True):
            slope, curvature = (np.bincount(codes, part, len(bonuses)) for part in sums)
            trust = curvature / (curvature + _BONUS_SPREAD**-2)
            usual = trust @ bonuses / (trust.sum() + 1)
            own = (slope + (usual - bonuses) / _BONUS_SPREAD**2) / (curvature + _BONUS_SPREAD**-2)
            common = slope.sum() / (curvature.sum() + 4)
            bonuses += np.clip(_RATE * (own + (1 - trust) * common), -_LARGEST_STEP, _LARGEST_STEP)
        np.clip(self._by_value, -_MOST_BONUS, _MOST_BONUS, out=self._by_value)


class Homes:
    """How each value moves the prior of its vertices' rows, so that any two values can attract or repel."""

    def __init__(self, codes: np.ndarray, width: int) -> None:
        count, size = codes.shape
        values = codes + np.arange(count)[:, None] * (codes.max() + 1)
        places = np.tile(np.arange(size), count), np.unique(values.ravel(), return_inverse=True)[1]
        self._members = sp.csr_array((np.ones(codes.size, np.float32), places))
        self._counts = (self._members.sum(axis=0) + _IMAGINARY_VERTICES)[:, None] * max(count / 2, 1)
        self._offsets = np.zeros((self._members.shape[1], width), np.float32)

    def by_vertex(self) -> np.ndarray:
        return self._members @ self._offsets

    def learn(self, residuals: np.ndarray) -> None:
        """`residuals` are the rows less their prior means."""
        pulls = self._members.T @ (residuals - residuals.mean(axis=0)) - _IMAGINARY_VERTICES * self._offsets
        self._offsets += _RATE * pulls / self._counts


class GroupOdds:
    """How much likelier each group of the waves is for a vertex, by the values of the members so far."""

    def __init__(self, codes: np.ndarray, group_count: int) -> None:
        self._codes = codes
        self._members = np.zeros((len(codes), codes.max(initial=0) + 1, group_count))

    def admit(self, wave: np.ndarray, groups: np.ndarray) -> None:
        for members, codes in zip(self._members, self._codes, strict=True):
            np.add.at(members, (codes[wave], groups), 1)

    def about(self, wave: np.ndarray) -> np.ndarray:
        logs = np.zeros((len(wave), self._members.shape[2]))
        for members, codes in zip(self._members, self._codes, strict=True):
            shares = (members.sum(axis=0) + 1) / (members.sum() + len(members.T))
            logs += np.log(members[codes[wave]] / shares + _IMAGINARY_VERTICES)
        return logs
