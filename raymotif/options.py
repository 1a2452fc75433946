"""The options that shape a release. All are public."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

from raymotif.errors import InputError
from raymotif.motifs import MOTIFS
from raymotif.settings import Settings
from raymotif.values import flag

METHOD_NAMES = ("guided", "paper", "laplace", "rr")
SOLVERS = ("newton", "scs")
FOCUSES = ("balanced", "triangles", "communities")
# Outside this range the integer noise would overflow or vanish, and no release is of any use.
SMALLEST_EPSILON, LARGEST_EPSILON = 1e-6, 1e12
DEFAULT_REPETITIONS, MOST_REPETITIONS = 4, 256


@dataclass(frozen=True)
class ReleaseOptions:
    """None leaves the choice to the method."""

    epsilon: float
    method: str = "guided"
    motif: str = "triangle"
    delta: float | None = None
    repetitions: int | None = None
    steps: int | None = None
    step_size: float | None = None
    solver: str = "newton"
    edges: int | None = None
    unweighted_output: bool = False
    nonnegative: bool = False
    insecure_seed: int | None = None
    focus: str = "balanced"
    settings: Settings = field(default_factory=Settings, repr=False)  # for experiments only

    def to_json(self) -> dict[str, Any]:
        """The options as plain values. Settings stand only where they differ from the defaults."""
        values = {item.name: getattr(self, item.name) for item in fields(self) if item.name != "settings"}
        changes = self.settings.changes()
        return values | ({"settings": changes} if changes else {})

    def __post_init__(self) -> None:
        self._choice("method", METHOD_NAMES)
        self._choice("motif", MOTIFS)
        self._choice("solver", SOLVERS)
        self._choice("focus", FOCUSES)
        self._number(
            "epsilon",
            Real,
            SMALLEST_EPSILON,
            LARGEST_EPSILON,
            f"a positive, finite number (from {SMALLEST_EPSILON:g} to {LARGEST_EPSILON:g}), such as 2",
        )
        optional = [
            ("delta", Real, 0, math.nextafter(1, 0), "at least 0 and below 1, such as 1e-6"),
            ("repetitions", Integral, 1, MOST_REPETITIONS, f"a whole number from 1 to {MOST_REPETITIONS}"),
            ("steps", Integral, 0, 10**7, "a whole number from 0 to ten million"),
            ("step_size", Real, 1e-300, 1e300, "a positive, finite number"),
            ("edges", Integral, 1, 10**12, "a whole number of at least 1"),
            ("insecure_seed", Integral, 0, math.inf, "a whole number of at least 0"),
        ]
        for name, kind, least, most, wanted in optional:
            if getattr(self, name) is not None:
                self._number(name, kind, least, most, wanted)
        for name in ("unweighted_output", "nonnegative"):
            if not isinstance(getattr(self, name), bool):
                raise self._refusal(name, "true or false")
        if not isinstance(self.settings, Settings):
            raise InputError("A release has no option 'settings'. `raymotif release --help` lists them.")

    def _choice(self, name: str, choices: Collection[str]) -> None:
        if not isinstance(getattr(self, name), str) or getattr(self, name) not in choices:
            raise self._refusal(name, f"one of {', '.join(choices)}")

    def _number(self, name: str, kind: type, least: float, most: float, wanted: str) -> None:
        value = getattr(self, name)
        if isinstance(value, bool) or not (isinstance(value, kind) and least <= getattr(self, name) <= most):
            raise self._refusal(name, wanted)
        object.__setattr__(self, name, (int if kind is Integral else float)(getattr(self, name)))

    def _refusal(self, name: str, wanted: str) -> InputError:
        return InputError(f"{flag(name)} must be {wanted}, but is {getattr(self, name)!r}.")
