"""The error that a release should expect: its score against graphs that could have given the measurements."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from raymotif.graph import Graph
from raymotif.inference.core.calibration import Calibration
from raymotif.motifs import Motif
from raymotif.sdp.low_rank import best_signs, crossing
from raymotif.sdp.motif_forms import sparse_form
from raymotif.triangles import Pattern

CUT_KINDS = range(4)
_SWEEPS = 12
# The share that each of the four `telling_cuts` crosses: of the true triangles that the model did not find,
# which lie in clumps that a cut can avoid or seek, and of the output's made-up ones, which are scattered.
_UNPLACED_CROSSED = np.array([0.1, 0.75, 0.8, 0.4])
_MADE_UP_CROSSED = np.array([0.65, 0.5, 0.75, 0.75])
# Of the triangles that a count finds beyond the model's, up to this share lie elsewhere than its own do.
# It is reached when the count is this much higher. A small excess only means that known clumps are too thin.
_ELSEWHERE, _FAR_SHORT = 0.7, 0.35
# Added triangles crowd round the hubs, so scaling up stops short of the true total, at this share of it. A
# release that holds more than the triangles that were found, by this factor, is scaled down.
_FULLEST, _LEEWAY = 0.92, 1.02
# Scaling a core up beside its rim bends the degrees, so it must lower the cut error at least at this rate.
_PRICE_OF_SCALING = 0.1
# Real triangles clump more than a draw's do. So a draw exaggerates how far a release overstates a cut, and
# plays down how far it understates one. Beside a rim, the made-up triangles' crossings allow for that.
_OVERSTATED, _UNDERSTATED = 0.82, 1.06
_SCALES = np.concatenate([np.geomspace(1e-9, 0.05, 80), np.arange(51, 2000) / 1000])


@dataclass(frozen=True)
class ExpectedError:
    scale: float  # on the motif weights, for the least error
    error: float


def telling_cuts(
    release: pa.Table, draw: pa.Table, motif: Motif, factor: float, seed: int, kinds: Sequence[int]
) -> np.ndarray:
    """The crossings in the release and in the draw (rows) of some of the `CUT_KINDS` (columns).

    The kinds are the most overstated, the most understated, the draw's largest and the release's largest.
    """
    ours, theirs = (
        sparse_form(graph, Pattern.of(graph), motif)[0] for graph in map(Graph.from_table, (release, draw))
    )
    shortfall = theirs * factor - ours
    forms = shortfall, shortfall * -1, theirs * -1, ours * -1
    sets = [best_signs(forms[kind], np.random.default_rng([seed, kind]), _SWEEPS) > 0 for kind in kinds]
    return np.array([[crossing(form, inside) for inside in sets] for form in (ours, theirs)])


def expected_error(
    cuts: np.ndarray, calibration: Calibration, may_scale: bool, held: float = 0.0, made_up: float = 0.0
) -> ExpectedError:
    """`cuts` has `telling_cuts` by graph, draw and kind. Errors are linear in the scale, so all are tried."""
    ours, theirs = cuts
    factors = calibration.factors[:, None, None]
    excess = np.maximum(factors - 1, 0) * (calibration.modelled > 0)
    moved = excess * np.interp(excess, [0, _FAR_SHORT], [0, _ELSEWHERE])
    unplaced = calibration.unplaced + moved * calibration.modelled
    truths = (factors - moved) * theirs + 2 * unplaced * _UNPLACED_CROSSED
    largest = truths.max(axis=-1)
    if not largest.any(axis=1).all():  # no draw has the motif
        return ExpectedError(1.0, 1.0)
    scales = _SCALES[_largest_scale(calibration, held, made_up) >= _SCALES] if may_scale else np.ones(1)
    gaps = scales[:, None, None, None] * ours + 2 * made_up * _MADE_UP_CROSSED - truths
    if calibration.modelled > 0 and not made_up:
        gaps *= np.where(gaps > 0, _OVERSTATED, _UNDERSTATED)
    worst = np.abs(gaps).max(axis=-1)
    errors = (worst / np.maximum(largest, 0.1 * largest.mean(axis=1, keepdims=True))).mean(axis=(1, 2))
    best = np.argmin(errors + _PRICE_OF_SCALING * np.maximum(scales - 1, 0) * (made_up > 0))
    return ExpectedError(float(scales[best]), float(errors[best]))


def _largest_scale(calibration: Calibration, held: float, made_up: float) -> float:
    if not (found := calibration.factor * calibration.modelled) > 0 < held:
        return calibration.largest_scale
    room = (max(found, _FULLEST * (found + calibration.unplaced)) - made_up) / held
    return min(calibration.largest_scale, max(room, min(1, _LEEWAY * found / held)))
