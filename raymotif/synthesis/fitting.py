"""Mirror descent on the weights of a sparse graph, against the cuts that the SDP finds most off target."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from raymotif.executor import Shared, Tasks
from raymotif.graph import Graph
from raymotif.sdp.low_rank import maximise, random_rows, value
from raymotif.sdp.motif_forms import sparse_form
from raymotif.settings.synthesis import DescentSettings
from raymotif.synthesis.descent import mirror_descent
from raymotif.synthesis.gradients import edge_gradient
from raymotif.synthesis.target import Target
from raymotif.triangles import Pattern

_ROUNDING = 1e-5  # of single precision, over many sums


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    graph: pa.Table
    error: float  # the SDP's value for the worst cut against the target


class _Step(NamedTuple):
    rows: np.ndarray  # (2, n, rank): the relaxed cuts most over and most under the target
    move: np.ndarray  # (edges,): what to take off the logarithms of the weights
    to_total: float  # the factor on the weights that restores the motif total
    error: float


def fit_weights(
    tasks: Tasks,
    target: Shared,
    start: Graph,
    steps: int,
    rng: np.random.Generator,
    settings: DescentSettings,
) -> Fit:
    """The edges of `start` under the mean weights of the descent's second half.

    Each step's SDP is a task. It is warm-started from the last, whose rows travel with it.
    """
    if not start.edge_count:
        return Fit(start.to_table(), np.inf)
    support = tasks.share((start, Pattern.of(start)))
    rows = np.array([random_rows(start.vertex_count, rng) for _ in range(2)])
    sweeps, to_total = settings.cold_sweeps, 1.0

    def move(weights: np.ndarray) -> np.ndarray:
        nonlocal rows, sweeps, to_total
        rows, change, to_total, _ = tasks.run(sdp_step, target, support, weights, rows, sweeps, settings)
        sweeps = settings.warm_sweeps
        return change

    weights = mirror_descent(start.weights, steps, move, lambda moved: moved + np.log(to_total), steps // 2)
    last = tasks.run(sdp_step, target, support, weights, rows, settings.cold_sweeps, settings)
    return Fit(start.with_weights(weights * last.to_total).to_table(), last.error)


def sdp_step(
    target: Target,
    support: tuple[Graph, Pattern],
    weights: np.ndarray,
    rows: np.ndarray,
    sweeps: int,
    settings: DescentSettings,
) -> _Step:
    """The relaxed cuts most over and most under the target, and the move that narrows their gap."""
    graph, pattern, motif = support[0].with_weights(weights), support[1], target.motif
    no_move = np.zeros(graph.edge_count)
    form, paths = sparse_form(graph, pattern, motif)
    total = form.total()
    if not (total > 0 and target.total > 0):
        return _Step(rows, no_move, 1.0, target.total)
    scale = target.total / total
    excess = form * scale - target.form
    over, under = maximise(excess * -1, rows[0], sweeps), maximise(excess, rows[1], sweeps)
    most_over, most_under = -value(excess, over), value(excess, under)
    step = _Step(np.array([over, under]), no_move, scale ** (1 / motif.edges), max(most_over, most_under))
    if step.error < _ROUNDING * target.total:
        return step

    # The last column takes out what restoring the total would undo.
    drift = (value(form, under) - value(form, over)) / total
    ones = np.ones_like(over[:, :1])
    left, right = np.hstack([under, over, ones]), np.hstack([under, -over, -drift * ones])
    slopes = scale * weights * edge_gradient(graph, pattern, motif, left, right, paths)
    direction = slopes / (weights * np.sqrt(paths + paths.mean() / settings.path_damping))
    gap = most_over + most_under
    # Where no weight has a hold on the gap, as among disjoint motif instances, what is left is rounding.
    if not np.abs(slopes).sum() > _ROUNDING * gap > 0:
        return step
    change = direction / (direction @ slopes) * (settings.share_of_gap * gap)
    return step._replace(move=np.clip(change, -settings.largest_move, settings.largest_move))
