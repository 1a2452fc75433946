"""The answers inside the core, as evidence for the groups of its members."""

from __future__ import annotations

import numpy as np

from raymotif.inference.answers import answer_variance, unbiased_rows
from raymotif.inference.waves.blocks import BlockModel
from raymotif.inference.waves.counts import SHAPE
from raymotif.privacy.measurements import Measurements

# An answer about a hub says more, so it is weighed by this power of the hub's degree.
_DEGREE_POWER = 0.7


class CoreHints:
    """Each member's answers about the placed members of each group, summed. The sums are nearly Gaussian."""

    def __init__(self, measured: Measurements, model: BlockModel, group_count: int, unit: float) -> None:
        self._measured, self._model, self._unit = measured, model, unit
        self._sums = np.zeros((len(measured.core), group_count))
        # For each group, over its members of weight w and degree d: the sums of w·d, w² and w²·d.
        self._moments = np.zeros((3, group_count))

    def admit(self, wave: np.ndarray, groups: np.ndarray) -> None:
        inside = self._model.in_core[wave]
        degrees, members = self._model.degrees[wave[inside]], np.eye(self._sums.shape[1])[groups[inside]]
        weights = degrees**_DEGREE_POWER
        rows = unbiased_rows(self._measured, np.searchsorted(self._measured.core, wave[inside]))
        self._sums += rows.T @ (members * weights[:, None] / self._unit).astype(np.float32)
        self._moments += np.array([weights * degrees, weights**2, weights**2 * degrees]) @ members

    def about(self, wave: np.ndarray) -> np.ndarray:
        """The log likelihood of each kind, for each vertex. It is 0 outside the core."""
        model, (signal, squares, chatter) = self._model, self._moments
        inside = model.in_core[wave]
        rates = model.degrees[wave[inside], None, None] * model.affinities / model.whole
        means, noise = rates * signal, answer_variance(self._measured) / self._unit**2
        variances = noise * squares + rates * chatter + means**2 / SHAPE + 1e-9
        misfits = self._sums[np.searchsorted(self._measured.core, wave[inside]), None, :] - means
        hints = np.zeros((len(wave), self._sums.shape[1]))
        hints[inside] = -(misfits**2 / variances + np.log(variances)).sum(axis=2) / 2
        return hints
