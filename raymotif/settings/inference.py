"""The tuning of the models and their samplers."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class InferenceSettings:
    """Every number that tunes the models and their samplers."""
