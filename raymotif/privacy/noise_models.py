"""The kinds of noise that a measurement can carry, each calibrated to a sensitivity and an ε."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from raymotif.privacy.noise import Noise
from raymotif.privacy.real_values import laplace_mechanism, noise_scale


@dataclass(frozen=True)
class NoiseModel:
    """The public description of a measurement's noise, which costs `epsilon` at this `sensitivity`."""

    name: ClassVar[str]  # saved measurements hold it, so it never changes
    sensitivity: float
    epsilon: float

    @property
    def scale(self) -> float:
        """The b of Laplace noise at this sensitivity and ε, whose density is exp(−|x|/b)/2b."""
        return self.sensitivity * noise_scale(self.epsilon)


class Perturbation(NoiseModel, ABC):
    """Noise that is drawn for each value apart, and whose law does not depend on the graph."""

    @abstractmethod
    def applied(self, exact: np.ndarray, source: Noise) -> np.ndarray:
        """The noisy form of a vector of exact values, in the same shape."""


class Laplace(Perturbation):
    """The Laplace mechanism on a fine grid, for reals that move by at most the sensitivity in ℓ₁."""

    name = "laplace"

    def applied(self, exact: np.ndarray, source: Noise) -> np.ndarray:
        return laplace_mechanism(exact, self.sensitivity, self.epsilon, source)


class RandomisedResponse(Perturbation):
    """Warner's mechanism, for booleans of which at most `sensitivity` differ between neighbours.

    Each is flipped with chance 1/(1 + e^(ε/sensitivity)), so those that differ move the odds by e^ε in all.
    """

    name = "randomised response"

    def applied(self, exact: np.ndarray, source: Noise) -> np.ndarray:
        answers = source.flips(self.epsilon / self.sensitivity, len(exact))
        answers ^= exact
        return answers


class DiscreteLaplace(NoiseModel):
    """The geometric mechanism, for whole numbers that move by at most the sensitivity in ℓ₁."""

    name = "discrete laplace"

    @property
    def rate(self) -> float:
        """The γ of p(k) ∝ exp(−γ|k|)."""
        return self.epsilon / self.sensitivity


class Ladder(NoiseModel):
    """The noise of `mechanisms/ladder.py`. Its sensitivity is in rungs, whose widths are private."""

    name = "ladder"
