"""The block model that grows with the waves: how the groups link, and which each new vertex should join.

A vertex is of one of as many kinds as there are groups. One of kind z and degree d is linked to an earlier
vertex of degree d′ in group k with chance affinities[z, k]·d·d′ over the sum of all degrees.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.inference.degrees import NODE_CHANCES
from raymotif.inference.waves.counts import CountLikelihood

# Before anything is learned, this share of a vertex's edges stay in its group beyond chance.
_FIRST_LOYALTY = 0.55
# That belief counts for this many edges of each kind. More steadies the first waves, and learns more slowly.
_IMAGINARY_EDGES = 2000
# What is learned fades as the placed vertices grow by this share, since hubs link unlike the others.
_MEMORY = 0.3
# What a vertex's uncounted edges weigh in the choice of its group, against those that were counted.
_UNCOUNTED_WEIGHT = 0.25


@dataclass(frozen=True, eq=False, repr=False)
class Placement:
    """For the vertices of one wave."""

    groups: np.ndarray
    counts: np.ndarray  # the posterior mean weight towards the earlier members of each group
    degrees: np.ndarray


class BlockModel:
    """Weights and degrees are in units of a typical edge."""

    def __init__(self, nodes: np.ndarray, core: np.ndarray, group_count: int, rate: float) -> None:
        self._nodes, self._likelihood = nodes, CountLikelihood(rate)
        self.degrees = nodes @ NODE_CHANCES
        self.whole = float(self.degrees.sum())
        self.in_core = np.zeros(len(nodes), bool)
        self.in_core[core] = True
        self._placed = 0
        self._volumes = np.full((2, group_count), 1e-6 * self.whole)  # of the rim and of the core
        self._seen, self._exposure = np.zeros((2, group_count, group_count))

    @property
    def affinities(self) -> np.ndarray:
        shares = self._group_shares
        level = (self._seen.sum() + 1) / (self._exposure.sum() + 1)
        first = level * (1 - _FIRST_LOYALTY + np.diag(_FIRST_LOYALTY / shares))
        imaginary = _IMAGINARY_EDGES * shares
        return (self._seen + imaginary * first) / (self._exposure + imaginary)

    @property
    def _group_shares(self) -> np.ndarray:
        return self._volumes.sum(axis=0) / self._volumes.sum()

    def weigh(self, wave: np.ndarray, seen: np.ndarray, hints: np.ndarray) -> Placement:
        """Learn from a wave's counts, and choose for each vertex the group that adds most modularity.

        `hints` are log likelihoods of the kinds, from other evidence. Otherwise all kinds are as likely: if
        common ones were likelier, a few groups would swallow the rest wherever the counts are faint.
        """
        affinities, shares = self.affinities, self._group_shares
        kinds, counts, degrees = np.zeros(seen.shape), np.zeros(seen.shape), np.zeros(len(wave))
        fading = math.exp(-len(wave) / (self._placed + len(wave)) / _MEMORY)
        self._seen *= fading
        self._exposure *= fading
        # A member of the core counts its edges to the rim only.
        in_core = self.in_core[wave]
        for part, volumes in (in_core, self._volumes[0]), (~in_core, self._volumes.sum(axis=0)):
            reach = volumes / self.whole
            found = self._likelihood.infer(
                seen[part], self._nodes[wave[part]], affinities * reach, hints[part]
            )
            kinds[part], counts[part], degrees[part] = found.kinds, found.counts, found.degrees
            self._seen += found.counts_by_kind
            self._exposure += np.outer(found.degrees_by_kind, reach)

        counted, habits = counts.sum(axis=1, keepdims=True), affinities * shares
        habits /= habits.sum(axis=1, keepdims=True)
        uncounted = _UNCOUNTED_WEIGHT * np.maximum(degrees[:, None] - counted, 0)
        gains = counts - counted * shares + uncounted * (kinds @ habits - shares)
        return Placement(gains.argmax(axis=1), counts, degrees)

    def admit(self, wave: np.ndarray, groups: np.ndarray, degrees: np.ndarray) -> None:
        np.add.at(self._volumes, (self.in_core[wave].astype(int), groups), degrees)
        self.degrees[wave] = degrees
        self._placed += len(wave)
