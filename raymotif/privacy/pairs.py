"""Measurements of every pair of vertices, in the order of `Graph.pair_weights`.

`among` must be chosen from public or released values. Neighbours then differ in the induced graph by no
more than they do in the whole.
"""

from __future__ import annotations

import numpy as np

from raymotif.graph import pair_count, pair_index
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.real_values import release_reals


def pair_answers(curator: Curator, charge: Charge, among: np.ndarray | None = None) -> np.ndarray:
    """Randomised response: is each pair an edge? Each answer is flipped with chance 1/(1 + e^ε).

    One edge changes one truth, and so the odds of one answer by e^ε. Weighted neighbours can differ in
    the presence of many tiny edges, so they are not covered.
    """
    if curator.weighted:
        raise RuntimeError("Randomised response does not protect a weighted graph: a bug in raymotif.")
    graph, noise = curator.spend(charge)
    graph = graph if among is None else graph.induced(among)
    answers = noise.flips(charge.epsilon, pair_count(graph.vertex_count))
    answers[pair_index(graph.vertex_count, graph.sources, graph.targets)] ^= True
    return answers


def noisy_pair_weights(curator: Curator, charge: Charge, among: np.ndarray | None = None) -> np.ndarray:
    """The weight of each pair under Laplace noise. Neighbours differ by 1 in ℓ₁, by definition."""
    graph, noise = curator.spend(charge)
    graph = graph if among is None else graph.induced(among)
    return release_reals(graph.pair_weights(), 1, charge.epsilon, noise)
