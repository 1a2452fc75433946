"""How a forecast describes the noise on pairs, for every method that asks about them."""

from __future__ import annotations

import math

from raymotif.privacy.real_values import noise_scale


def flip_chance(epsilon: float) -> float:
    odds = math.exp(-epsilon)
    return odds / (1 + odds)


def pair_noise(epsilon: float, of_weights: bool, pairs: str = "each pair") -> str:
    """Laplace noise on weights, or else randomised response."""
    if of_weights:
        return f"The weight of {pairs} gets Laplace noise of scale {noise_scale(epsilon):.3g}."
    return f"The presence of {pairs} is flipped with chance {flip_chance(epsilon):.3g}."
