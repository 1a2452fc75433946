"""One pass over the core's pairs, in parts whose sum is the same to the bit however they are shared out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.inference.core.likelihood import PairLikelihood
from raymotif.inference.core.pair_pass import by_columns, score_pass
from raymotif.inference.tiles import SIDE, dealt_strips, padded
from raymotif.jit import frozen
from raymotif.settings.core import ChainSettings


@dataclass(frozen=True, eq=False, repr=False)
class State:
    """One value of the model's parameters, as `pair_pass` reads it. The size is padded to whole tiles."""

    tilts: np.ndarray  # (size,)
    left: np.ndarray  # (size, dimensions + 2)
    right: np.ndarray  # (size, dimensions + 2)
    homophily: np.ndarray  # (attributes, size)

    @property
    def arguments(self) -> tuple[np.ndarray, ...]:
        """Those of each kernel that follow `PairLikelihood.arguments`."""
        return frozen(self.homophily), frozen(self.tilts), frozen(self.left), by_columns(self.right)


class PassSums(NamedTuple):
    """Sums over each vertex's pairs. The last two are 0 unless curvature was measured.

    R is the log likelihood's slope in a pair's log-odds, which is its posterior less its prior chance. An
    affinity is a log-odds less its two popularities.
    """

    gradients: np.ndarray  # (size, dimensions + 2): R·right
    degrees: np.ndarray  # (size,): the posterior chances
    curvature: np.ndarray  # (3, size): R² times 1, the affinity and its square
    alike: np.ndarray  # (2, attributes, size): R and R² over the pairs of equal values


@dataclass(frozen=True)
class ParallelMap:
    """`each(function, calls)` gives `function(likelihood, *call)` for each call, `width` at a time."""

    each: Callable[[Callable[..., Any], Sequence[tuple]], list[Any]]
    width: int

    @staticmethod
    def serial(likelihood: PairLikelihood) -> ParallelMap:
        """The map that runs one call after another, in this process."""
        return ParallelMap(lambda function, calls: [function(likelihood, *call) for call in calls], 1)


def part_count(size: int, settings: ChainSettings) -> int:
    """The number of parts of a pass over a core of that size: a power of two, and at most one a strip."""
    most = min(settings.most_parts, padded(size) // SIDE)
    return 2 ** int(np.log2(np.clip(GraphDomain(size).pair_count / settings.pairs_a_part, 1, most)))


def whole_pass(state: State, measure_curvature: bool, parts: int, parallel: ParallelMap) -> PassSums:
    """The sums over all pairs, with an equal run of the parts in each call of the map."""
    run = parts // min(2 ** int(np.log2(parallel.width)), parts)
    calls = [(state, measure_curvature, parts, range(first, first + run)) for first in range(0, parts, run)]
    done = parallel.each(pass_parts, calls)
    return _summed(done.__getitem__, range(len(done)))


def pass_parts(
    likelihood: PairLikelihood, state: State, measure_curvature: bool, parts: int, chosen: range
) -> PassSums:
    """The sums over the `chosen` ones of that many parts."""
    strips = dealt_strips(likelihood.size, parts)
    arguments = *likelihood.arguments, *state.arguments, frozen(state.right), measure_curvature
    return _summed(lambda part: PassSums(*score_pass(*arguments, strips[part])), chosen)


def _summed(term: Callable[[int], PassSums], places: range) -> PassSums:
    """The terms' pairwise sum, whose rounding is the same wherever its halves are summed."""
    if len(places) == 1:
        return term(places[0])
    middle = len(places) // 2
    return PassSums(*map(np.add, _summed(term, places[:middle]), _summed(term, places[middle:])))
