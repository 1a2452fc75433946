"""Spending the budget of `paper`: all is charged here, also the draws and the choice that come later."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from raymotif.motifs import EDGE, Motif, motif_named
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.paper import bounds
from raymotif.privacy.paper.draws import Draws, affordable_radius, regulariser_for
from raymotif.privacy.paper.gap import GapProblem
from raymotif.privacy.paper.selection import Selection
from raymotif.strategies.paper import schedule
from raymotif.strategies.paper.charges import charges_of, repetitions_of
from raymotif.strategies.paper.repetition import Course


@dataclass(frozen=True, eq=False, repr=False)
class Measured:
    """`draws` and `selection` hold private data, so this never leaves the coordinator."""

    course: Course
    problem: GapProblem
    anchors: Sequence[np.ndarray | float]
    degenerate: bool  # a released bound is mostly safety margin
    draws: Draws
    selection: Selection


@dataclass(frozen=True, eq=False)
class _Preprocessed:
    """The defaults are for the edge motif: it is linear, so it needs no bound but the total."""

    anchors: Sequence[np.ndarray | float]
    caps: np.ndarray | None = None
    clip: float = math.inf
    curvature: np.ndarray | float = 0.0
    sensitivity: float = bounds.EDGE_SENSITIVITY
    reach: schedule.Reach = schedule.EDGE_REACH
    degenerate: bool = False


def measure(curator: Curator, options: ReleaseOptions) -> Measured:
    """The released bounds and anchors, with the draws and the choice paid for."""
    n, motif = curator.domain.vertex_count, motif_named(options.motif)
    charges, repetitions = charges_of(options), repetitions_of(options)
    total = bounds.total_bound(curator, charges["total"])
    if motif is EDGE:
        known = _Preprocessed(anchors=[0.0] * repetitions)
    else:
        known = _preprocess(curator, charges, motif, total, repetitions)
    steps = schedule.step_count(n, total, known.reach, options)
    step_size = schedule.step_size(n, steps, known.reach, options)
    regulariser = regulariser_for(known.sensitivity, affordable_radius(charges["steps"], repetitions, steps))
    problem = GapProblem(motif, known.clip, known.sensitivity, regulariser, options.solver)
    return Measured(
        Course(motif, curator.domain, total, known.caps, known.curvature, steps, step_size),
        problem,
        known.anchors,
        known.degenerate or total < 2 * bounds.total_margin(charges["total"].epsilon),
        Draws(curator, charges["steps"], problem, repetitions, steps),
        Selection(curator, charges["selection"], problem),
    )


def _preprocess(
    curator: Curator, charges: dict[str, Charge], motif: Motif, total: float, repetitions: int
) -> _Preprocessed:
    caps = bounds.weight_caps(curator, charges["caps"], total)
    clip = float(caps.max()) if curator.domain.weighted else 1.0
    leverage = bounds.leverage_bound(curator, charges["sensitivity"], motif, clip)
    sensitivity = bounds.Leverage(motif, clip).sensitivity(curator.domain, curator.unit)
    margin = sensitivity * bounds.leverage_margin(charges["sensitivity"])
    curvature = schedule.curvature_under(curator.domain, caps, motif)
    return _Preprocessed(
        anchors=bounds.noisy_anchors(curator, charges["anchors"], clip, repetitions),
        caps=caps,
        clip=clip,
        curvature=curvature,
        sensitivity=bounds.ENTRIES_AN_INSTANCE * leverage,
        reach=schedule.reach_under(curator.domain, caps, curvature, motif, leverage),
        degenerate=leverage < 2 * margin,
    )
