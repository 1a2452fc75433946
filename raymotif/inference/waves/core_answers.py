"""The answers inside the core, as evidence for the blocks of its members."""

from __future__ import annotations

import numpy as np

from raymotif.inference.answers import Answers
from raymotif.inference.waves.blocks import BlockModel
from raymotif.settings.inference import WaveSettings


class AnswerSums:
    """Each member's answers about the placed members of each group, summed. The sums are nearly Gaussian."""

    def __init__(
        self, answers: Answers, model: BlockModel, group_count: int, unit: float, settings: WaveSettings
    ) -> None:
        self._answers, self._model, self._unit, self._settings = answers, model, unit, settings
        self._sums = np.zeros((answers.size, group_count))
        # For each group, over its members of weight w and degree d: the sums of w·d, w² and w²·d.
        self._moments = np.zeros((3, group_count))

    def admit(self, wave: np.ndarray, groups: np.ndarray) -> None:
        """Add the answers about those vertices of a wave that are in the core."""
        inside = self._model.in_core[wave]
        degrees = self._model.degrees[wave[inside]]
        weights = degrees**self._settings.hub_power
        members = np.eye(self._sums.shape[1])[groups[inside]]
        rows = self._answers.rows(np.searchsorted(self._answers.members, wave[inside]))
        self._sums += rows.T @ (members * weights[:, None] / self._unit).astype(np.float32)
        self._moments += np.array([weights * degrees, weights**2, weights**2 * degrees]) @ members

    def log_likelihoods(self, wave: np.ndarray) -> np.ndarray:
        """Those of each vertex's sums in each block (wave, blocks). They are 0 outside the core."""
        model = self._model
        inside = model.in_core[wave]
        volumes, squares, squared_volumes = self._moments
        rates = model.degrees[wave[inside], None, None] * model.affinities / model.volume
        means = rates * volumes
        noise = self._answers.variance / self._unit**2
        variances = noise * squares + rates * squared_volumes + means**2 / self._settings.count_shape + 1e-9
        misfits = self._sums[np.searchsorted(self._answers.members, wave[inside]), None, :] - means
        logs = np.zeros((len(wave), self._sums.shape[1]))
        logs[inside] = -(misfits**2 / variances + np.log(variances)).sum(axis=2) / 2
        return logs
