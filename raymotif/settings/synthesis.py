"""The tuning of the descent, the wiring and the corrections."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class SynthesisSettings:
    """Every number that tunes the descent, the wiring and the corrections."""
