"""The degree-corrected block model of the waves: how the groups link, and which a new vertex should join.

A vertex's *block* is latent, and its *group* is the label that it is given. There are as many blocks as
groups. A vertex of block z and degree d has affinities[z, k]·d·d′/(the sum of all degrees) edges, on average,
to an earlier vertex of degree d′ in group k. The affinities are fitted by online EM.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.inference.degrees import DegreeQuadrature
from raymotif.inference.waves.counts import CountLikelihood
from raymotif.settings.inference import WaveSettings


@dataclass(frozen=True, eq=False, repr=False)
class Placement:
    """What the model makes of one wave."""

    groups: np.ndarray  # (wave,)
    counts: np.ndarray  # (wave, groups): the posterior mean weight towards each group's earlier members
    degrees: np.ndarray  # (wave,): the posterior means


class BlockModel:
    """Weights and degrees are in units of a typical edge, and `noise_rate` is that of `CountLikelihood`."""

    def __init__(
        self,
        degrees: DegreeQuadrature,
        core: np.ndarray,
        group_count: int,
        noise_rate: float,
        settings: WaveSettings,
    ) -> None:
        self._quadrature, self._settings = degrees, settings
        self._likelihood = CountLikelihood(noise_rate, settings.count_shape)
        self.degrees = degrees.means()
        self.volume = float(self.degrees.sum())
        self.in_core = np.zeros(len(self.degrees), bool)
        self.in_core[core] = True
        self._placed = 0
        self._volumes = np.full((2, group_count), 1e-6 * self.volume)  # of the rim and of the core
        self._edges, self._exposure = np.zeros((2, group_count, group_count))

    @property
    def affinities(self) -> np.ndarray:
        """Their posterior means (blocks, groups), under gamma priors that favour a block's own group."""
        shares, assortativity = self._group_shares, self._settings.prior_assortativity
        level = (self._edges.sum() + 1) / (self._exposure.sum() + 1)
        prior = level * (1 - assortativity + np.diag(assortativity / shares))
        pseudo_exposure = self._settings.pseudo_edges * shares
        return (self._edges + pseudo_exposure * prior) / (self._exposure + pseudo_exposure)

    @property
    def _group_shares(self) -> np.ndarray:
        return self._volumes.sum(axis=0) / self._volumes.sum()

    def place(self, wave: np.ndarray, seen: np.ndarray, log_priors: np.ndarray) -> Placement:
        """The group in which each vertex adds most modularity, by the counts `seen` (wave, groups).

        The model learns from those too. `log_priors` (wave, blocks) hold other evidence. Otherwise all blocks
        are as likely: if common ones were likelier, a few would swallow the rest wherever counts are faint.
        """
        affinities, shares = self.affinities, self._group_shares
        fading = math.exp(-len(wave) / (self._placed + len(wave)) / self._settings.memory)
        self._edges *= fading
        self._exposure *= fading

        blocks, counts, degrees = np.zeros(seen.shape), np.zeros(seen.shape), np.zeros(len(wave))
        in_core = self.in_core[wave]
        # A member of the core counts its edges to the rim only.
        for part, volumes in (in_core, self._volumes[0]), (~in_core, self._volumes.sum(axis=0)):
            reach = volumes / self.volume
            quadrature = self._quadrature.points[wave[part]], self._quadrature.chances
            found = self._likelihood.infer(seen[part], *quadrature, affinities * reach, log_priors[part])
            blocks[part], counts[part], degrees[part] = found.blocks, found.counts, found.degrees
            self._edges += found.counts_by_block
            self._exposure += np.outer(found.degrees_by_block, reach)

        counted = counts.sum(axis=1, keepdims=True)
        uncounted = self._settings.uncounted_weight * np.maximum(degrees[:, None] - counted, 0)
        destinations = affinities * shares
        destinations /= destinations.sum(axis=1, keepdims=True)
        gains = counts - counted * shares + uncounted * (blocks @ destinations - shares)
        return Placement(gains.argmax(axis=1), counts, degrees)

    def admit(self, wave: np.ndarray, groups: np.ndarray, degrees: np.ndarray) -> None:
        """Count the vertices of a wave as members of their groups, at these degrees."""
        np.add.at(self._volumes, (self.in_core[wave].astype(int), groups), degrees)
        self.degrees[wave] = degrees
        self._placed += len(wave)
