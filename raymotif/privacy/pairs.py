"""Measurements of every pair of vertices, in the order of `Graph.pair_weights`."""

from __future__ import annotations

import numpy as np

from raymotif.graph import Graph, pair_count, pair_index
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from raymotif.privacy.real_values import laplace_mechanism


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


def all_pairs(curator: Curator, charge: Charge) -> np.ndarray:
    """Whichever of those two protects the graph, in the form of `packed_answers`."""
    graph, noise = curator.spend(charge)
    return packed_answers(graph, charge.epsilon, noise)


def packed_answers(graph: Graph, epsilon: float, noise: Noise) -> np.ndarray:
    """For each pair, a noisy weight in single precision, or one bit if the graph is unweighted."""
    if graph.weighted:
        return _blurred(graph, epsilon, noise).astype(np.float32)
    return np.packbits(_flipped(graph, epsilon, noise))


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
    return laplace_mechanism(graph.pair_weights(), 1, epsilon, noise)
