"""The tuning of which measurements are made, and at what share of ε."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class MeasuringSettings:
    """Every number that tunes which measurements are made, and at what share of ε."""
