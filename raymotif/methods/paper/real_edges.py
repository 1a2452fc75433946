"""How many of the pairs that `paper` lists are real edges, from its released total and caps."""

from __future__ import annotations

import math

import numpy as np

from raymotif.methods.options import ReleaseOptions
from raymotif.methods.paper.charges import charges_of
from raymotif.methods.paper.repetition import Course
from raymotif.methods.real_edges import HALF, copy_warnings, density_under_laplace, likely_share
from raymotif.privacy.paper.bounds import cap_margin, total_margin
from raymotif.privacy.real_values import noise_scale


def real_edge_account(
    course: Course, output: np.ndarray, weighted: bool, options: ReleaseOptions
) -> tuple[float | None, tuple[str, ...]]:
    """The share, and any warning of a copy. Every pair is listed, so the share is the input's density.

    The edge motif has no caps. Nothing released then tells of single pairs, or counts weighted edges.
    """
    charges, pairs = charges_of(options), len(output)
    epsilon = charges["total"].epsilon
    count, error = course.total - total_margin(epsilon), math.sqrt(2) * noise_scale(epsilon)
    share = round(likely_share(count / pairs, error / pairs), 4)
    if course.caps is None:
        return None if weighted else share, ()
    epsilon = charges["caps"].epsilon
    noisy = course.caps - course.total / pairs - cap_margin(epsilon, course.vertex_count)
    if weighted:
        share = round(density_under_laplace(noisy, epsilon, weighted), 4)
    heavy = noisy[output > HALF]
    if 2 * len(heavy) <= share * pairs:  # rounding loses most edges, however real the others are
        return share, ()
    return share, copy_warnings(share, density_under_laplace(heavy, epsilon, weighted))
