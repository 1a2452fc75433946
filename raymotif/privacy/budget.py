"""The budget of one release, and the charges against it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Charge:
    """What one measurement costs, under the name that the receipt shows."""

    name: str
    epsilon: float
    delta: float = 0.0


class Budget:
    """Composes charges sequentially, by adding them in exact arithmetic, and refuses to pass its limit."""

    def __init__(self, epsilon: float, delta: float = 0.0) -> None:
        self._epsilon_left, self._delta_left = Fraction(epsilon), Fraction(delta)
        self.charges: list[Charge] = []

    @property
    def epsilon_left(self) -> float:
        """The largest ε that can still be charged."""
        return _float_below(self._epsilon_left)

    def charge(self, charge: Charge) -> None:
        """Deduct a charge, or raise if it does not fit."""
        if not (0 < charge.epsilon <= self._epsilon_left and 0 <= charge.delta <= self._delta_left):
            raise RuntimeError(f"{charge} does not fit the budget of this release: a bug in raymotif.")
        self._epsilon_left -= Fraction(charge.epsilon)
        self._delta_left -= Fraction(charge.delta)
        self.charges.append(charge)


def share(whole: float, numerator: int, denominator: int) -> float:
    """A fraction of a budget, rounded down so that the shares never add up to more than the whole."""
    return _float_below(Fraction(whole) * numerator / denominator)


def _float_below(value: Fraction) -> float:
    nearest = float(value)
    return nearest if nearest <= value else math.nextafter(nearest, -math.inf)
