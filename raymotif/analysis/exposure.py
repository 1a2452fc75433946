"""What a synthetic graph shows of its original's own edges."""

from typing import Any

import numpy as np

from raymotif.graph import Graph, pair_indices
from raymotif.synthesis.real_edges import NEARLY_A_COPY

# The share of the original's edges that count as heavy, and how far off a weight that is shown may be.
HEAVY_SHARE, WEIGHT_TOLERANCE = 0.1, 0.2


def exposure(original: Graph, synthetic: Graph) -> dict[str, Any]:
    """The shares that `evaluate` reports under `exposure`. Only pairs of positive weight count as shown.

    A share is None where there is nothing to take it of, and those about weights if all weights are equal.
    """
    shown = synthetic.only(synthetic.weights > 0)
    true_weights, shown_weights = _weights_in(original, shown), _weights_in(shown, original)
    is_real, is_shown = true_weights > 0, shown_weights > 0
    has_weights = len(np.unique(original.weights)) > 1
    shares = {
        "real_edge_share": _share(is_real),
        "real_weight_share": _share(is_real, shown.weights),
        "shown_edge_share": _share(is_shown),
        "closest_contact_share": _closest_contacts(original, shown, true_weights) if has_weights else None,
        "heavy_edge_share": _heavy_edges(original.weights, shown_weights) if has_weights else None,
    }
    # A copy can hide among faint pairs, or leave out light edges and still show all that is strong.
    copied = (
        _found_among_heaviest(is_real, shown.weights, original.edge_count),
        min(shares["real_edge_share"] or 0, 2 * (shares["shown_edge_share"] or 0)),
        min(shares["real_weight_share"] or 0, _share(is_shown, original.weights) or 0) * has_weights,
        shares["closest_contact_share"] or 0,
    )
    return shares | {"nearly_a_copy": bool(max(copied) > NEARLY_A_COPY)}


def _weights_in(graph: Graph, pairs: Graph) -> np.ndarray:
    """The weight in `graph` of each edge of `pairs`, or 0."""
    ours, theirs = pair_indices(graph), pair_indices(pairs)
    _, in_graph, in_pairs = np.intersect1d(ours, theirs, assume_unique=True, return_indices=True)
    weights = np.zeros(pairs.edge_count)
    weights[in_pairs] = graph.weights[in_graph]
    return weights


def _share(chosen: np.ndarray, weights: np.ndarray | None = None) -> float | None:
    """The weighted mean of `chosen`, or None if it is empty."""
    return float(np.average(chosen, weights=weights)) if len(chosen) else None


def _found_among_heaviest(is_real: np.ndarray, weights: np.ndarray, edge_count: int) -> float:
    """The share of the true edges among as many of the heaviest pairs, with ties drawn by lot."""
    taken = min(edge_count, len(weights))
    if not taken:
        return 0.0
    lightest = np.partition(weights, -taken)[-taken]
    above = weights > lightest
    among_ties = (taken - above.sum()) * is_real[weights == lightest].mean()
    return float(is_real[above].sum() + among_ties) / edge_count


def _closest_contacts(original: Graph, shown: Graph, true_weights: np.ndarray) -> float | None:
    """The share of connected vertices whose heaviest shown edge is a heaviest true one, with ties by lot."""
    ends, weights = np.r_[shown.sources, shown.targets], np.tile(shown.weights, 2)
    heaviest_true = _heaviest_weights(original)
    is_guess = weights == _heaviest_weights(shown)[ends]
    is_right = np.tile(true_weights, 2) == heaviest_true[ends]
    right = np.bincount(ends, is_guess & is_right, original.vertex_count)
    guesses = np.bincount(ends, is_guess, original.vertex_count)
    return _share((right / np.maximum(guesses, 1))[heaviest_true > 0])


def _heaviest_weights(graph: Graph) -> np.ndarray:
    """The largest weight at each vertex, (n,), or 0."""
    heaviest = np.zeros(graph.vertex_count)
    np.maximum.at(heaviest, np.r_[graph.sources, graph.targets], np.tile(graph.weights, 2))
    return heaviest


def _heavy_edges(weights: np.ndarray, shown_weights: np.ndarray) -> float | None:
    """The share of the heavy edges that are shown at nearly their weight. Both arrays are (m,)."""
    heavy = weights >= np.quantile(weights, 1 - HEAVY_SHARE)
    return _share(np.abs(shown_weights[heavy] / weights[heavy] - 1) <= WEIGHT_TOLERANCE)
