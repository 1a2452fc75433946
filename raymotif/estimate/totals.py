"""The model's triangle total, checked against totals that rest on no model."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.estimate.evidence import answer_variance, unbiased_matrix
from raymotif.estimate.posterior import Estimate
from raymotif.graph import Graph
from raymotif.privacy.measurements import Measurements
from raymotif.triangles import triangle_total


@dataclass(frozen=True)
class Count:
    """The triangles among some vertices, by the answers alone and by the model."""

    unbiased: float
    variance: float
    modelled: float


@dataclass(frozen=True)
class Calibration:
    factor: float = 1.0  # on the model's triangles
    doubt: float = 0.0  # the standard deviation of its logarithm
    rim_triangles: float = 0.0  # those with a vertex outside the core


_PRIOR_MEAN, _PRIOR_SD = 0.1, 0.3


def count_triangles(measured: Measurements, estimate: Estimate, draws: list[Graph]) -> Count:
    """Count where the signal is best. Choosing by the answers would pick their noise, so degrees choose."""
    size, noise = len(measured.core), answer_variance(measured)
    order = np.arange(size) if measured.degrees is None else np.argsort(-measured.degrees[measured.core])
    sizes = [size] if measured.degrees is None else np.unique(np.geomspace(min(50, size), size, 8).round())
    rank = np.argsort(order)
    last_rank = np.maximum(rank[estimate.graph.sources], rank[estimate.graph.targets])
    promise = [_promise(estimate, last_rank < top, top, noise) for top in sizes]
    chosen = np.sort(order[: int(sizes[np.argmax(promise)])])

    answers = unbiased_matrix(measured)
    answers = answers if len(chosen) == size else answers[np.ix_(chosen, chosen)]
    unit = float(np.abs(answers).max()) or 1.0
    answers /= unit
    paths = answers @ answers.T
    np.fill_diagonal(paths, 0)
    unbiased = float(np.einsum("ij,ij->i", paths, answers).sum(dtype=np.float64)) * unit**3 / 6
    # Each pair's noise enters times its paths. That counts the product of three noises three times.
    first_order = noise * float(np.einsum("ij,ij->i", paths, paths).sum(dtype=np.float64)) * unit**4 / 2
    pure_noise = noise**3 * math.comb(len(chosen), 3)
    modelled = float(estimate.triangles.sum()) / 3 * _share_among(draws, chosen)
    return Count(unbiased, max(first_order - 2 * pure_noise, pure_noise), modelled)


def calibrate(measured: Measurements, estimate: Estimate, count: Count | None) -> Calibration:
    chances = np.minimum(estimate.chances, 1)
    if count is None or not count.modelled > 0:
        return Calibration()
    # The share of the triangles' edges that are in doubt, which is all that the model can be wrong about.
    unsure = float(estimate.triangles @ (1 - chances)) / float(estimate.triangles.sum())
    spread = _PRIOR_SD * unsure / math.sqrt(1.02 - unsure) + 1e-6
    steps = np.linspace(-8, 8, 1601)
    logs = np.clip(_PRIOR_MEAN * unsure + spread * steps, -12, 12)
    misfit = (count.unbiased - np.exp(logs) * count.modelled) ** 2 / (count.variance + 1e-30)
    scores = -2.5 * np.log1p(steps**2 / 4) - misfit / 2  # Student's t, so that a clear count prevails
    posterior = np.exp(scores - scores.max())
    mean = float(np.average(logs, weights=posterior))
    doubt = math.sqrt(np.average((logs - mean) ** 2, weights=posterior))
    core_total = math.exp(mean) * float(estimate.triangles.sum()) / 3
    return Calibration(math.exp(mean), doubt, _rim_triangles(measured, core_total))


def _promise(estimate: Estimate, inside: np.ndarray, size: float, noise: float) -> float:
    """About the signal-to-noise ratio of a count over the pairs `inside`."""
    triangles, weights = estimate.triangles[inside], estimate.graph.weights[inside]
    variance = noise * (triangles**2 / weights**2 * estimate.chances[inside]).sum()
    variance += noise**2 * size * weights.sum() + (noise * size) ** 3 / 6
    share = triangles.sum() / (estimate.triangles.sum() + 1e-30)
    return triangles.sum() * math.sqrt(share / (variance + 1e-30))


def _share_among(draws: list[Graph], chosen: np.ndarray) -> float:
    if len(chosen) == draws[0].vertex_count:
        return 1.0
    among = sum(triangle_total(draw.induced(chosen)) for draw in draws)
    return among / (sum(map(triangle_total, draws)) + 1e-30)


def _rim_triangles(measured: Measurements, core_total: float) -> float:
    """What the ladder counted beyond the core, less a margin for its noise.

    That noise depends on the private graph, so it is judged from the second largest noisy degree.
    """
    if measured.triangles is None or measured.degrees is None:
        return 0.0
    rung = max(0.0, float(np.sort(measured.degrees)[-2])) / 3 + 2 / measured.triangle_epsilon
    beyond, noise = max(0.0, measured.triangles - core_total), 2**1.5 * rung / measured.triangle_epsilon
    return beyond**3 / (beyond**2 + noise**2)
