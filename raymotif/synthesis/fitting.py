"""Mirror descent on the weights of a sparse graph, against the cuts that the SDP finds most off target."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from raymotif.executor import Shared, Tasks
from raymotif.graph import Graph
from raymotif.sdp.low_rank import maximise, random_rows, value
from raymotif.sdp.motif_forms import sparse_form
from raymotif.synthesis.descent import mirror_descent
from raymotif.synthesis.gradients import edge_gradient
from raymotif.synthesis.target import Target
from raymotif.triangles import Pattern

_COLD_SWEEPS, _WARM_SWEEPS = 10, 2
_SHARE_OF_GAP = 0.04  # that one step closes; much more overshoots
_LARGEST_MOVE = 0.2
_ROUNDING = 1e-5  # of single precision, over many sums


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    graph: pa.Table
    error: float  # the SDP's value for the worst cut against the target


def fit(tasks: Tasks, target: Shared, start: Graph, steps: int, rng: np.random.Generator) -> Fit:
    """Each step's SDP is a task. It is warm-started from the last, whose rows travel with it."""
    if not start.edge_count:
        return Fit(start.to_table(), np.inf)
    support = tasks.share((start, Pattern.of(start)))
    rows = np.array([random_rows(start.vertex_count, rng) for _ in range(2)])
    sweeps, to_total = _COLD_SWEEPS, 1.0

    def move(weights: np.ndarray) -> np.ndarray:
        nonlocal rows, sweeps, to_total
        rows, change, to_total, _ = tasks.run(sdp_step, target, support, weights, rows, sweeps)
        sweeps = _WARM_SWEEPS
        return change

    weights = mirror_descent(start.weights, steps, move, lambda moved: moved + np.log(to_total), steps // 2)
    _, _, to_total, error = tasks.run(sdp_step, target, support, weights, rows, _COLD_SWEEPS)
    return Fit(start.with_weights(weights * to_total).to_table(), error)


def sdp_step(
    target: Target, support: tuple[Graph, Pattern], weights: np.ndarray, rows: np.ndarray, sweeps: int
) -> tuple[np.ndarray, np.ndarray, float, float]:
    """Find the relaxed cuts most over and most under the target, and the move that narrows their gap.

    Returns their rows, the move, the factor on the weights that restores the motif total, and the error.
    """
    graph, pattern, motif = support[0].with_weights(weights), support[1], target.motif
    form, paths = sparse_form(graph, pattern, motif)
    if not (total := form.total()) > 0 < target.total:
        return rows, np.zeros(graph.edge_count), 1.0, target.total
    scale = target.total / total
    excess, to_total = form * scale - target.form, scale ** (1 / motif.edges)
    over, under = maximise(excess * -1, rows[0], sweeps), maximise(excess, rows[1], sweeps)
    most_over, most_under = -value(excess, over), value(excess, under)

    found, error = np.array([over, under]), max(most_over, most_under)
    if error < _ROUNDING * target.total:
        return found, np.zeros(graph.edge_count), to_total, error

    # The last column takes out what restoring the total would undo.
    ones, drift = np.ones_like(over[:, :1]), (value(form, under) - value(form, over)) / total
    left, right = np.hstack([under, over, ones]), np.hstack([under, -over, -drift * ones])
    slopes = scale * weights * edge_gradient(graph, pattern, motif, left, right, paths)
    direction = slopes / (weights * np.sqrt(paths + paths.mean() / 10))
    gap = most_over + most_under
    # Where no weight has a hold on the gap, as among disjoint motif instances, what is left is rounding.
    if not np.abs(slopes).sum() > _ROUNDING * gap > 0:
        return found, np.zeros(graph.edge_count), to_total, error
    change = direction / (direction @ slopes) * (_SHARE_OF_GAP * gap)
    return found, np.clip(change, -_LARGEST_MOVE, _LARGEST_MOVE), to_total, error
