"""The cut error that an output should expect: its mean against draws of the posterior and of the total."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.inference.core.motif_total import MotifTotal
from raymotif.motifs import Motif
from raymotif.sdp.low_rank import best_signs, crossing
from raymotif.sdp.motif_forms import sparse_form
from raymotif.settings.synthesis import ErrorSettings
from raymotif.triangles import Pattern

# The most overstated cut, the most understated, the draw's largest and the output's largest.
_CUT_KINDS = range(4)
_SCALES = np.concatenate([np.geomspace(1e-9, 0.05, 80), np.arange(51, 2000) / 1000])  # that are tried


@dataclass(frozen=True)
class ExpectedError:
    scale: float  # on the motif weights
    error: float  # at that scale


def telling_cuts(
    executor: Executor,
    output: Graph,
    draws: list[Graph],
    motif: Motif,
    factor: float,
    rng: np.random.Generator,
    settings: ErrorSettings,
) -> np.ndarray:
    """The crossings (2, draws, kinds) of each draw's telling cuts, in the output and in that draw.

    The cuts are sought against `factor` times the draw's motif weights.
    """
    shared = executor.share(output.to_table())
    batches = [[kind] for kind in _CUT_KINDS] if executor.cpu_count() > len(draws) else [_CUT_KINDS]
    seeded = [(executor.share(draw.to_table()), int(rng.integers(2**63))) for draw in draws]
    calls = [
        (shared, draw, motif, factor, seed, kinds, settings.sweeps)
        for draw, seed in seeded
        for kinds in batches
    ]
    return np.hstack(executor.run_each(cut_crossings, calls)).reshape(2, len(draws), -1)


def cut_crossings(
    output: pa.Table,
    draw: pa.Table,
    motif: Motif,
    factor: float,
    seed: int,
    kinds: Sequence[int],
    sweeps: int,
) -> np.ndarray:
    """`telling_cuts` (2, kinds) for one draw and some of the kinds."""
    graphs = map(Graph.from_table, (output, draw))
    ours, theirs = (sparse_form(graph, Pattern.of(graph), motif)[0] for graph in graphs)
    shortfall = theirs * factor - ours
    forms = shortfall, shortfall * -1, theirs * -1, ours * -1
    sets = [best_signs(forms[kind], np.random.default_rng([seed, kind]), sweeps) > 0 for kind in kinds]
    return np.array([[crossing(form, inside) for inside in sets] for form in (ours, theirs)])


def expected_error(
    cuts: np.ndarray,
    total: MotifTotal,
    may_scale: bool,
    settings: ErrorSettings,
    held: float = 0.0,
    made_up: float = 0.0,
) -> ExpectedError:
    """The mean cut error by the `telling_cuts`, at the best scale if `may_scale` and else at 1.

    The scored graph has `held` triangles. The output has `made_up` ones besides, which are not scaled.
    """
    ours, theirs = cuts
    truths = _true_crossings(theirs, total, settings)
    largest = truths.max(axis=-1)
    if not largest.any(axis=1).all():  # no draw has the motif
        return ExpectedError(1.0, 1.0)
    largest = np.maximum(largest, settings.least_largest_cut * largest.mean(axis=1, keepdims=True))

    scales = _SCALES[_largest_scale(total, held, made_up, settings) >= _SCALES] if may_scale else np.ones(1)
    gaps = scales[:, None, None, None] * ours + 2 * made_up * np.array(settings.made_up_crossed) - truths
    if total.modelled > 0 and not made_up:  # beside a rim, the made-up crossings allow for clumping
        gaps *= np.where(gaps > 0, settings.overstated, settings.understated)
    errors = (np.abs(gaps).max(axis=-1) / largest).mean(axis=(1, 2))
    prices = settings.price_of_scaling * np.maximum(scales - 1, 0) * (made_up > 0)
    best = np.argmin(errors + prices)
    return ExpectedError(float(scales[best]), float(errors[best]))


def _true_crossings(drawn: np.ndarray, total: MotifTotal, settings: ErrorSettings) -> np.ndarray:
    """The private graph's likely crossings (factors, draws, kinds), from those of the draws."""
    factors = total.factors[:, None, None]
    excess = np.maximum(factors - 1, 0) * (total.modelled > 0)
    elsewhere = excess * np.interp(excess, [0, settings.far_excess], [0, settings.most_elsewhere])
    unplaced = total.unplaced + elsewhere * total.modelled
    return (factors - elsewhere) * drawn + 2 * unplaced * np.array(settings.unplaced_crossed)


def _largest_scale(total: MotifTotal, held: float, made_up: float, settings: ErrorSettings) -> float:
    """The highest scale that is tried, which keeps the output's triangles under the likely total."""
    found = total.factor * total.modelled
    if not (found > 0 and held > 0):
        return total.largest_scale
    room = (max(found, settings.fullest * (found + total.unplaced)) - made_up) / held
    least = min(1, settings.leeway * found / held)
    return min(total.largest_scale, max(room, least))
