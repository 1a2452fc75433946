"""One pass over the core's pairs, in parts whose sum is the same to the bit however they are shared out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from raymotif.graph import pair_count
from raymotif.inference.core.evidence import Evidence
from raymotif.inference.core.pair_pass import by_columns, score_pass
from raymotif.inference.tiles import dealt_strips
from raymotif.jit import frozen

# A part of fewer pairs takes less time than sending it to another process.
_PAIRS_A_PART, _MOST_PARTS = 4e6, 32


@dataclass(frozen=True, eq=False, repr=False)
class State:
    """One sample of the model, padded to whole tiles, as `pair_pass` reads it."""

    tilts: np.ndarray
    left: np.ndarray
    right: np.ndarray
    bonuses: np.ndarray

    @property
    def arguments(self) -> tuple[np.ndarray, ...]:
        """Those of each kernel that follow `Evidence.ratios`."""
        return frozen(self.bonuses), frozen(self.tilts), frozen(self.left), by_columns(self.right)


@dataclass(frozen=True)
class ParallelMap:
    """`each(function, calls)` gives `function(evidence, *call)` for each call, `count` of them at a time."""

    each: Callable[[Callable[..., Any], Sequence[tuple]], list[Any]]
    count: int

    @staticmethod
    def none(evidence: Evidence) -> ParallelMap:
        return ParallelMap(lambda function, calls: [function(evidence, *call) for call in calls], 1)


def part_count(size: int) -> int:
    """A power of two."""
    return 2 ** int(np.log2(np.clip(pair_count(size) / _PAIRS_A_PART, 1, _MOST_PARTS)))


def whole_pass(size: int, state: State, measure_curvature: bool, helpers: ParallelMap) -> list[np.ndarray]:
    """The sums of `score_pass` over all pairs."""
    parts = part_count(size)
    run = parts // min(2 ** int(np.log2(helpers.count)), parts)
    calls = [(state, measure_curvature, range(first, first + run)) for first in range(0, parts, run)]
    done = helpers.each(pass_parts, calls)
    return _summed(done.__getitem__, range(len(done)))


def pass_parts(evidence: Evidence, state: State, measure_curvature: bool, parts: range) -> list[np.ndarray]:
    strips = dealt_strips(evidence.size, part_count(evidence.size))
    arguments = *evidence.ratios, *state.arguments, frozen(state.right), measure_curvature
    return _summed(lambda part: list(score_pass(*arguments, strips[part])), parts)


def _summed(term: Callable[[int], list[np.ndarray]], places: range) -> list[np.ndarray]:
    """By halves, so that the rounding is the same wherever the halves are summed."""
    if len(places) == 1:
        return term(places[0])
    first, second = _summed(term, places[: len(places) // 2]), _summed(term, places[len(places) // 2 :])
    return [one + other for one, other in zip(first, second, strict=True)]
