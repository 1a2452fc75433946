"""The posterior means of the core's pairs, pooled over the samples of all chains."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.core.light_edges import with_light_edges
from raymotif.inference.core.likelihood import PairLikelihood
from raymotif.inference.core.pair_pass import strip_chances
from raymotif.inference.core.sampling import Sample
from raymotif.inference.tiles import SIDE, from_tiles, padded, to_strip, toss_strip
from raymotif.jit import kernel
from raymotif.settings.core import PoolingSettings


@dataclass(frozen=True, eq=False, repr=False)
class PairMeans:
    """Posterior means over a Poisson sample of the core's pairs, which holds each that matters by itself.

    Each array has a value for each edge of `graph`. The first three fields are divided by the pair's chance
    of being in the sample, so that their sums are unbiased (the Horvitz–Thompson estimator).
    """

    graph: Graph  # the mean weight
    chances: np.ndarray  # of being an edge
    triangles: np.ndarray  # the mean weight of the triangles on the pair
    own_chances: np.ndarray  # that this very pair is an edge
    real_chances: np.ndarray  # that it is one, of any weight, if it is chosen for its own chance

    @staticmethod
    def joined(size: int, parts: Sequence[np.ndarray]) -> PairMeans:
        """The means from what `pool_strips` gave for all strips."""
        columns = np.hstack(parts)
        sources, targets, weights, *others = columns[:, np.argsort(columns[0], kind="stable")]
        graph = Graph(size, sources.astype(np.int32), targets.astype(np.int32), weights, weighted=True)
        return PairMeans(graph, *others)

    @property
    def triangle_total(self) -> float:
        return float(self.triangles.sum()) / 3


def pool_strips(
    likelihood: PairLikelihood,
    samples: Sequence[Sample],
    in_first_half: np.ndarray,
    triangle_total: float,
    tops: np.ndarray,
    seed: np.random.SeedSequence,
    settings: PoolingSettings,
) -> np.ndarray:
    """The pairs kept in the strips from `tops`, as (7, pairs): their ends, and the fields of `PairMeans`.

    The means are Rao–Blackwellised: a state gives each pair's chance, and the triangles on the pair are that
    chance times its paths of two steps in the state's graph. `in_first_half` (samples,) divides the samples
    into two halves that are as independent as they can be. `triangle_total` need only be rough.
    """
    rng = np.random.default_rng(seed)
    size = likelihood.size
    edge_count = 1 + np.mean([sample.graph.edge_count for sample in samples])
    edges_a_triangle = np.float32(min(edge_count / (3 * triangle_total + 1e-9), 1e30))
    # So that a vertex which is unlikely to have an edge still has a few pairs in the sample.
    degrees = np.mean([sample.graph.degrees() for sample in samples], axis=0)
    scarcity = np.zeros(padded(size), np.float32)
    scarcity[:size] = 1 / (degrees + settings.degree_offset)

    paths = 1 + np.sum(samples[0].graph.degrees() ** 2.0)
    samples = samples[: int(1 + settings.most_paths / paths)]
    in_first_half = in_first_half[: len(samples)]
    prepared = [(sample.state.arguments, sample.graph.adjacency()) for sample in samples]
    kept = [np.empty((7, 0))]
    for top in tops:
        chances, first_sums, triangles = _strip_sums(likelihood, prepared, in_first_half, top)
        weights = 1 if likelihood.weights is None else to_strip(size, likelihood.weights.means, top)
        chances /= len(samples)
        triangles *= weights / np.float32(len(samples))

        importance = chances * np.maximum(1, np.maximum.outer(scarcity[top : top + SIDE], scarcity[top:]))
        importance += triangles * edges_a_triangle
        inclusion = np.minimum(1, settings.pairs_an_edge * importance)
        chosen = toss_strip(size, inclusion, top, rng)
        sources, targets = np.array(chosen) + top

        unbiased = [part[chosen] / inclusion[chosen] for part in (chances * weights, chances, triangles)]
        real = chances_if_chosen(chances[chosen].astype(np.float64), first_sums[chosen], in_first_half)
        if likelihood.weights is not None:
            ratios = from_tiles(size, likelihood.ratios.tiles, sources, targets)
            real = with_light_edges(real, ratios, likelihood.weights.light_odds_ratio)
        kept.append(np.array([sources, targets, *unbiased, chances[chosen], real]))
    return np.hstack(kept)


def _strip_sums(likelihood: PairLikelihood, prepared: list, in_first_half: np.ndarray, top: int) -> tuple:
    """Three sums over the samples for a strip: the chances, those of the first half, and the triangles."""
    scratch, chances, first_sums, triangles = np.zeros((4, SIDE, padded(likelihood.size) - top), np.float32)
    for (state, drawn), first in zip(prepared, in_first_half, strict=True):
        strip_chances(*likelihood.arguments, *state, top, scratch)
        chances += scratch
        if first:
            first_sums += scratch
        _add_triangles(drawn.indptr, drawn.indices, drawn.data, top, scratch, triangles)
    return chances, first_sums, triangles


def chances_if_chosen(means: np.ndarray, first_sums: np.ndarray, in_first_half: np.ndarray) -> np.ndarray:
    """The chances without the winner's curse: choosing pairs by a sampled mean also picks its errors.

    A choice in proportion to the mean m finds it too high by its variance over m. The difference between
    two halves of the samples gives that variance.
    """
    first, second = np.count_nonzero(in_first_half), np.count_nonzero(~in_first_half)
    if not (first and second):
        return means
    variances = (first_sums - first * means) ** 2 / (first * second)
    return np.maximum(means - variances / means, 0)


@kernel()
def _add_triangles(
    starts: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    top: int,
    chances: np.ndarray,
    triangles: np.ndarray,
) -> None:
    """Add to a strip's `triangles` each pair's chance times its paths of two steps in a CSR graph."""
    for i in range(top, min(top + SIDE, len(starts) - 1)):
        chance_row, triangle_row = chances[i - top], triangles[i - top]
        for entry in range(starts[i], starts[i + 1]):
            k = neighbours[entry]
            onward = starts[k + 1] - 1
            while neighbours[onward] > i:  # rows are sorted, and this one holds i
                j = np.uint32(neighbours[onward] - top)
                triangle_row[j] += chance_row[j] * np.float32(weights[entry] * weights[onward])
                onward -= 1
