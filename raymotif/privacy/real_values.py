"""The Laplace mechanism for real numbers, by random rounding to a grid and integer noise."""

from __future__ import annotations

import math

import numpy as np

from raymotif.privacy.noise import Noise

GRID = 1024  # steps to one unit of sensitivity
# Below this many units of total weight, a float resolves every statistic far more finely than the grid.
MOST_TOTAL_WEIGHT = 2.0**36
_CHUNK = 1 << 21


def grid_rate(epsilon: float) -> float:
    """The noise rate γ that costs ε.

    After random rounding, the chance of an output is the linear interpolation of p(k) ∝ exp(−γ|k|), whose
    logarithm has a slope of at most e^γ − 1 a step. A change of one unit is GRID steps in all, however
    it is spread, and so costs GRID·(e^γ − 1).
    """
    return math.log1p(epsilon / GRID) * (1 - 2.0**-50)


def noise_scale(epsilon: float) -> float:
    """The b, in units of sensitivity, of the Laplace distribution that the noise follows. Just over 1/ε."""
    return 1 / (GRID * grid_rate(epsilon))


def noise_margin(epsilon: float, chance: float) -> float:
    """The distance, in sensitivities, by which a noisy value falls short of the truth with at most `chance`.

    The integer noise is below −k with chance under exp(−γk), and the rounding loses under one step.
    """
    return -math.log(chance) * noise_scale(epsilon) + 1 / GRID


def laplace_mechanism(
    values: np.ndarray, sensitivity: float, epsilon: float, noise: Noise, chunk: int = _CHUNK
) -> np.ndarray:
    """ε-private estimates of a vector of `values` that moves by at most `sensitivity` in ℓ₁.

    They are worked out `chunk` at a time, to bound the memory.
    """
    released = np.empty(len(values))
    for start in range(0, len(values), chunk):
        steps = noise.round_at_random(values[start : start + chunk] / sensitivity * GRID)
        released[start : start + chunk] = steps + noise.laplace(grid_rate(epsilon), len(steps))
    released *= sensitivity / GRID
    return released
