"""How much of the output of `paper` is real, from its released total and caps."""

from __future__ import annotations

import math

import numpy as np

from raymotif.options import ReleaseOptions
from raymotif.privacy.paper.bounds import cap_margin, total_margin
from raymotif.privacy.real_values import noise_scale
from raymotif.strategies.paper.charges import charges_of
from raymotif.strategies.paper.repetition import Course
from raymotif.synthesis.heavy_edges import heavy_edge_warnings
from raymotif.synthesis.real_edges import (
    HALF,
    copy_warnings,
    density_under_laplace,
    likely_share,
    share_on_edges,
)


def real_shares(
    course: Course, output: np.ndarray, options: ReleaseOptions
) -> tuple[dict[str, float], tuple[str, ...]]:
    """The shares for the receipt, and any warnings. Every pair is listed, so that of edges is the density.

    The edge motif has no caps. Nothing released then tells of single pairs, or counts weighted edges.
    """
    charges, pairs, weighted = charges_of(options), len(output), course.domain.weighted
    epsilon = charges["total"].epsilon
    count, error = course.total - total_margin(epsilon), math.sqrt(2) * noise_scale(epsilon)
    share = round(likely_share(count / pairs, error / pairs), 4)
    if course.caps is None:
        return {} if weighted else {"expected_real_edge_share": share}, ()
    epsilon = charges["caps"].epsilon
    noisy = course.caps - course.total / pairs - cap_margin(epsilon, course.domain.vertex_count)
    if weighted:
        share = round(share_on_edges(noisy, epsilon), 4)
    shares = {"expected_real_edge_share": share}
    warnings: tuple[str, ...] = ()
    heavy = noisy[output > HALF]
    if 2 * len(heavy) > share * pairs:  # otherwise rounding loses most edges, however real the others are
        warnings = copy_warnings(share, density_under_laplace(heavy, epsilon, weighted))
    if weighted:
        shares["expected_real_weight_share"] = round(share_on_edges(noisy, epsilon, output), 4)
        warnings += heavy_edge_warnings(noisy, epsilon)
    return shares, warnings
