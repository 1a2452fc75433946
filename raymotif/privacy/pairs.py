"""Measurements of every pair of vertices, in the order of `Graph.pair_weights`."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph, pair_count, pair_index
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.degrees import release_degrees
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.noise import Noise
from raymotif.privacy.real_values import release_reals


def pair_answers(curator: Curator, charge: Charge) -> np.ndarray:
    """Randomised response: is each pair an edge?"""
    if curator.weighted:
        raise RuntimeError("Randomised response does not protect a weighted graph: a bug in raymotif.")
    graph, noise = curator.spend(charge)
    return _flipped(graph, charge.epsilon, noise)


def noisy_pair_weights(curator: Curator, charge: Charge) -> np.ndarray:
    """The weight of each pair under Laplace noise."""
    graph, noise = curator.spend(charge)
    return _blurred(graph, charge.epsilon, noise)


def core_and_rim(curator: Curator, charge: Charge, core: np.ndarray) -> Measurements:
    """Ask about each pair inside `core`, and count the other edges at their ends.

    `core` is sorted, and chosen from public or released values. The two parts then read disjoint sets of
    pairs, so one charge pays for both: an edge is in one part only, and a unit of weight split as
    t and 1 − t between them costs εt + ε(1 − t).
    """
    graph, noise = curator.spend(charge)
    inner = graph.induced(core)
    answers: np.ndarray
    if graph.weighted:
        answers = _blurred(inner, charge.epsilon, noise).astype(np.float32)
    else:
        answers = np.packbits(_flipped(inner, charge.epsilon, noise))
    rim_degrees = spoke_degrees = None
    if len(core) < graph.vertex_count:
        counts = release_degrees(_counts_outside(graph, core), charge.epsilon, noise)
        rim_degrees, spoke_degrees = np.split(counts, [graph.vertex_count])
    return Measurements(
        graph.vertex_count, graph.weighted, core, charge.epsilon, answers, rim_degrees, spoke_degrees
    )


def _flipped(graph: Graph, epsilon: float, noise: Noise) -> np.ndarray:
    """Each answer is flipped with chance 1/(1 + e^ε).

    One edge changes one truth, and so the odds of one answer by e^ε. Weighted neighbours can differ in
    the presence of many tiny edges, so they are not covered.
    """
    answers = noise.flips(epsilon, pair_count(graph.vertex_count))
    answers[pair_index(graph.vertex_count, graph.sources, graph.targets)] ^= True
    return answers


def _blurred(graph: Graph, epsilon: float, noise: Noise) -> np.ndarray:
    """The weights of neighbours differ by 1 in ℓ₁, by definition."""
    return release_reals(graph.pair_weights(), 1, epsilon, noise)


def _counts_outside(graph: Graph, core: np.ndarray) -> np.ndarray:
    """Each vertex's weight towards the rim, then each rim vertex's weight towards the core."""
    in_core = np.zeros(graph.vertex_count, bool)
    in_core[core] = True
    adjacency = graph.adjacency()
    return np.concatenate([adjacency @ ~in_core, (adjacency @ in_core)[~in_core]])
