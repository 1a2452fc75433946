"""A real core and its waves need thousands of vertices. Settings can send a small graph the same way."""

from __future__ import annotations

from raymotif.settings import Settings


def small_core(core: int, first_wave: int, groups: int) -> Settings:
    """Settings under which any graph of more than `core` vertices is measured in waves."""
    return Settings().changed(
        {
            "measuring.schedule.middling": core,
            "measuring.schedule.small_weighted": core,
            "measuring.sizes.fixed": (core, first_wave, groups),
            "measuring.sizes.smallest_wave": 1,
        }
    )
