"""What many Gaussian draws cost, when neighbouring graphs give them nearby covariances.

Nearby means r = ‖X^-½ (X' − X) X^-½‖_F is at most a `radius` below 1.
"""

from __future__ import annotations

import math

from scipy.optimize import minimize_scalar

# Past this λ hardly falls, and the orders 1 < α < 1/r crowd together.
LARGEST_RADIUS = 0.99
_SMALLEST_RADIUS = 1e-15
_BISECTIONS = 36
# Far more than the rounding error of the formulas below.
_ROUNDING_MARGIN = 1e-6


def divergence_bound(order: float, radius: float) -> float:
    """The most Rényi divergence between N(0, X) and N(0, X'), either way round, for 1 < α < 1/r.

    The divergence is a sum over the eigenvalues e of X^-½ (X' − X) X^-½. Each term is at most e² times a
    function that grows with |e|, so the worst case puts all of r into one eigenvalue, e = −r.
    """
    return (order * math.log1p(-radius) - math.log1p(-order * radius)) / (2 * (order - 1))


def converted(divergence: float, order: float, delta: float) -> float:
    """The ε at `delta` of a mechanism with this Rényi divergence."""
    return divergence + math.log1p(-1 / order) - (math.log(delta) + math.log(order)) / (order - 1)


def epsilon_of_draws(radius: float, draws: int, delta: float) -> float:
    """The ε at `delta` of so many draws, by Rényi composition at the best order that a search finds.

    Divergences add up, also when each draw depends on those before. Any order gives a valid ε.
    """

    def at(log_fraction: float) -> float:
        order = 1 + (1 / radius - 1) * math.exp(log_fraction)
        return converted(draws * divergence_bound(order, radius), order, delta)

    return float(minimize_scalar(at, bounds=(-16, -1e-9), method="bounded").fun)


def largest_radius(epsilon: float, delta: float, draws: int) -> float:
    """The largest radius at which `draws` draws are (ε, δ)-private, or 0 if no float is small enough."""

    def fits(radius: float) -> bool:
        return epsilon_of_draws(radius, draws, delta) <= epsilon * (1 - _ROUNDING_MARGIN)

    low, high = _SMALLEST_RADIUS, LARGEST_RADIUS
    if fits(high):
        return high
    if not fits(low):
        return 0.0
    for _ in range(_BISECTIONS):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low
