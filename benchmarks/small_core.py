"""A real core and its waves need thousands of vertices. This lets a small graph take the same path."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from unittest import mock

from raymotif.strategies.guided import measuring, schedule
from raymotif.strategies.guided.sizing import Sizes


@contextmanager
def small_core(core: int, seed: int, groups: int) -> Iterator[None]:
    """In this process, any graph of more than `core` vertices is measured in waves."""
    with (
        mock.patch.multiple(schedule, MIDDLING=core, _MIDDLING_WEIGHTED=core),
        mock.patch.multiple(measuring, sizes=lambda *_: Sizes(core, seed, groups), _SMALLEST_WAVE=1),
    ):
        yield
