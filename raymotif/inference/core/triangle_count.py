"""The triangles of the core by its answers alone: an unbiased count, with its variance."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.answers import Answers
from raymotif.inference.core.pooling import PairMeans
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.queries.degrees import Degrees
from raymotif.settings.core import TotalSettings
from raymotif.triangles import triangle_total


@dataclass(frozen=True)
class Count:
    """One total, by the measurements alone and by the model."""

    unbiased: float
    variance: float
    modelled: float


def count_triangles(
    measurements: Measurements, means: PairMeans, draws: list[Graph], settings: TotalSettings
) -> Count:
    """The triangles among those members of the core where the signal is best: trace(X³)/6 of the answers.

    Choosing by the answers would pick their noise, so the noisy degrees choose, if there are any.
    """
    answers = Answers.of(measurements)
    noise, modelled = answers.variance, means.triangle_total
    chosen = np.arange(answers.size)
    if degrees := measurements.get(Degrees):
        chosen = _clearest_members(degrees.value[answers.members], means, noise, settings)
    if len(chosen) < answers.size:
        answers = answers.among(answers.members[chosen])
        inside = sum(triangle_total(draw.induced(chosen)) for draw in draws)
        modelled *= inside / (sum(map(triangle_total, draws)) + 1e-30)

    matrix = answers.matrix()
    unit = float(np.abs(matrix).max()) or 1.0  # single precision would overflow
    matrix /= unit
    paths = matrix @ matrix.T
    np.fill_diagonal(paths, 0)
    unbiased = _inner(paths, matrix) * unit**3 / 6
    # The first sum counts the terms with three noises three times, and those with two twice.
    all_terms = noise * _inner(paths, paths) * unit**4 / 2
    squares = _inner(matrix, matrix) * unit**2 / 2
    three_noises = noise**3 * math.comb(len(chosen), 3)
    variance = all_terms - noise**2 * (len(chosen) - 2) * squares + three_noises
    return Count(unbiased, max(variance, three_noises), modelled)


def _inner(first: np.ndarray, second: np.ndarray) -> float:
    return float(np.einsum("ij,ij->i", first, second).sum(dtype=np.float64))


def _clearest_members(
    noisy_degrees: np.ndarray, means: PairMeans, noise: float, settings: TotalSettings
) -> np.ndarray:
    """The sorted places of the members of highest degree, as many as give the clearest count."""
    order = np.argsort(-noisy_degrees)
    rank = np.argsort(order)
    last_rank = np.maximum(rank[means.graph.sources], rank[means.graph.targets])
    fewest, most = np.minimum(settings.counted_range, len(order))
    sizes = np.unique(np.geomspace(fewest, most, settings.counted_sizes).round())
    clarities = [_signal_to_noise(means, last_rank < size, size, noise) for size in sizes]
    return np.sort(order[: int(sizes[np.argmax(clarities)])])


def _signal_to_noise(means: PairMeans, inside: np.ndarray, size: float, noise: float) -> float:
    """That of a count over the pairs `inside`, roughly, times the root of their share of the triangles."""
    triangles, weights = means.triangles[inside], means.graph.weights[inside]
    variance = noise * (triangles**2 / weights**2 * means.chances[inside]).sum()
    variance += noise**2 * size * weights.sum() + (noise * size) ** 3 / 6
    share = triangles.sum() / (means.triangles.sum() + 1e-30)
    return triangles.sum() * math.sqrt(share / (variance + 1e-30))
