"""Totals of the core that rest on no model: its edges and its triangles, each without bias."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.answers import among, answer_variance, unbiased_matrix
from raymotif.inference.core.posterior import Estimate
from raymotif.privacy.measurements import Measurements
from raymotif.triangles import triangle_total

# Counting costs the cube of this many vertices.
_MOST_COUNTED = 6000


@dataclass(frozen=True)
class Count:
    """One total, by the measurements alone and by the model."""

    unbiased: float
    variance: float
    modelled: float


def count_triangles(measured: Measurements, estimate: Estimate, draws: list[Graph]) -> Count:
    """Count where the signal is best. Choosing by the answers would pick their noise, so degrees choose."""
    size, noise = len(measured.core), answer_variance(measured)
    order = np.arange(size) if measured.degrees is None else np.argsort(-measured.degrees[measured.core])
    sizes = (
        [size]
        if measured.degrees is None
        else np.unique(np.geomspace(min(50, size), min(size, _MOST_COUNTED), 8).round())
    )
    rank = np.argsort(order)
    last_rank = np.maximum(rank[estimate.graph.sources], rank[estimate.graph.targets])
    promise = [_promise(estimate, last_rank < top, top, noise) for top in sizes]
    chosen = np.sort(order[: int(sizes[np.argmax(promise)])])

    answers = unbiased_matrix(measured if len(chosen) == size else among(measured, measured.core[chosen]))
    unit = float(np.abs(answers).max()) or 1.0
    answers /= unit
    paths = answers @ answers.T
    np.fill_diagonal(paths, 0)
    unbiased = float(np.einsum("ij,ij->i", paths, answers).sum(dtype=np.float64)) * unit**3 / 6
    # These sums count the terms with three noises three times, and those with two twice.
    all_terms = noise * float(np.einsum("ij,ij->i", paths, paths).sum(dtype=np.float64)) * unit**4 / 2
    squares = float(np.einsum("ij,ij->i", answers, answers).sum(dtype=np.float64)) * unit**2 / 2
    three_noises = noise**3 * math.comb(len(chosen), 3)
    variance = max(all_terms - noise**2 * (len(chosen) - 2) * squares + three_noises, three_noises)
    modelled = float(estimate.triangles.sum()) / 3 * _share_among(draws, chosen)
    return Count(unbiased, variance, modelled)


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
