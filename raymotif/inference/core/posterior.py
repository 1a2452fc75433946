"""From sampled states to graphs: single draws, and the mean weights and triangles over all of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from raymotif.graph import Graph, pair_index
from raymotif.inference.core.chain import sample_states
from raymotif.inference.core.evidence import Evidence
from raymotif.inference.core.light_edges import with_light_edges
from raymotif.inference.core.pair_pass import strip_chances
from raymotif.inference.core.passes import ParallelMap, State
from raymotif.inference.tiles import SIDE, from_tiles, padded, to_strip
from raymotif.jit import kernel

_MOST_SNAPSHOTS, _STEPS_A_SNAPSHOT = 16, 30
_MOST_DRAWN_EDGES = 3e6  # by one chain
# The pooled estimate keeps up to this many pairs for each edge, for its chances and again for its triangles.
_PAIRS_AN_EDGE = 5
_MOST_PATHS = 4e9


@dataclass(frozen=True, eq=False, repr=False)
class Snapshot:
    state: State
    graph: Graph  # drawn from the state, each edge at its mean weight


@dataclass(frozen=True, eq=False, repr=False)
class Estimate:
    """Posterior means over a sample of the core's pairs, which holds every pair that matters by itself.

    The first three values are divided by the pair's chance of being in the sample, so that sums are right.
    """

    graph: Graph  # the mean weight
    chances: np.ndarray  # of being an edge
    triangles: np.ndarray  # the mean weight of the triangles on the pair
    own_chances: np.ndarray  # that this very pair is an edge
    real_chances: np.ndarray  # that it is one, of any weight, if it is chosen for its own chance


def take_snapshots(
    evidence: Evidence,
    dimensions: int,
    steps: int,
    seed: np.random.SeedSequence,
    helpers: ParallelMap | None = None,
) -> list[Snapshot]:
    """Run one chain."""
    rng, helpers = np.random.default_rng(seed), helpers or ParallelMap.none(evidence)
    count = min(_MOST_DRAWN_EDGES / evidence.edge_range[1], steps / _STEPS_A_SNAPSHOT)
    states = sample_states(evidence, dimensions, steps, int(np.clip(count, 2, _MOST_SNAPSHOTS)), rng, helpers)
    graphs = helpers.each(draw, [(state, int(rng.integers(2**63))) for state in states])
    return list(map(Snapshot, states, graphs))


def with_weight_noise(evidence: Evidence, graph: Graph, rng: np.random.Generator) -> Graph:
    """A snapshot's graph with its weights drawn too."""
    if evidence.weights is None:
        return graph
    spreads = evidence.weights.spreads[pair_index(evidence.size, graph.sources, graph.targets)]
    shapes = (graph.weights / np.maximum(spreads, 1e-6 * graph.weights)) ** 2
    return graph.with_weights(np.maximum(rng.gamma(shapes) / shapes, 1e-6) * graph.weights)


def pool_strips(
    evidence: Evidence,
    snapshots: Sequence[Snapshot],
    in_first_half: np.ndarray,
    triangle_total: float,
    tops: np.ndarray,
    seed: np.random.SeedSequence,
) -> np.ndarray:
    """The pairs that the estimate keeps in the strips from `tops`, as columns for `join_strips`.

    The triangles on a pair are its chance times its paths of two steps in the drawn graph. `in_first_half`
    divides the snapshots into two halves that are as independent as they can be.
    """
    rng, size = np.random.default_rng(seed), evidence.size
    edge_count = 1 + np.mean([snapshot.graph.edge_count for snapshot in snapshots])
    # So that a vertex which is unlikely to have an edge still has a few pairs in the sample.
    scarcity = np.zeros(padded(size), np.float32)
    scarcity[:size] = 1 / (np.mean([snapshot.graph.degrees() for snapshot in snapshots], axis=0) + 0.05)
    paths = 1 + np.sum(snapshots[0].graph.degrees() ** 2.0)
    snapshots = snapshots[: int(1 + _MOST_PATHS / paths)]  # dense graphs need few
    prepared = [(snapshot.state.arguments, snapshot.graph.adjacency()) for snapshot in snapshots]
    in_first_half = in_first_half[: len(snapshots)]
    kept = [np.empty((7, 0))]
    for top in tops:
        scratch, chances, first_sums, triangles = np.zeros((4, SIDE, padded(size) - top), np.float32)
        for (state, drawn), first in zip(prepared, in_first_half, strict=True):
            strip_chances(*evidence.ratios, *state, top, scratch)
            chances += scratch
            if first:
                first_sums += scratch
            _add_triangles(drawn.indptr, drawn.indices, drawn.data, top, scratch, triangles)
        weights = 1 if evidence.weights is None else to_strip(size, evidence.weights.means, top)
        chances /= len(snapshots)
        triangles *= weights / np.float32(len(snapshots))
        keep = chances * np.maximum(1, np.maximum.outer(scarcity[top : top + SIDE], scarcity[top:]))
        keep += triangles * np.float32(min(edge_count / (3 * triangle_total + 1e-9), 1e30))
        keep = np.minimum(1, _PAIRS_AN_EDGE * keep)
        rows, columns = _hits(keep, top, size, rng)
        values = [
            part[rows, columns] / keep[rows, columns] for part in (chances * weights, chances, triangles)
        ]
        own = chances[rows, columns]
        real = _chances_if_chosen(own.astype(np.float64), first_sums[rows, columns], in_first_half)
        if evidence.weights is not None:
            ratios = from_tiles(size, evidence.tiles, rows + top, columns + top)
            real = with_light_edges(real, ratios, evidence.weights.light_odds_ratio)
        kept.append(np.array([rows + top, columns + top, *values, own, real]))
    return np.hstack(kept)


def _chances_if_chosen(means: np.ndarray, first_sums: np.ndarray, in_first_half: np.ndarray) -> np.ndarray:
    """The chances without the winner's curse: choosing pairs by a sampled mean also picks its errors.

    A choice in proportion to the mean m finds it too high by its variance over m. The difference between
    two halves of the samples gives that variance.
    """
    first, second = np.count_nonzero(in_first_half), np.count_nonzero(~in_first_half)
    if not (first and second):
        return means
    variances = (first_sums - first * means) ** 2 / (first * second)
    return np.maximum(means - variances / means, 0)


def join_strips(size: int, parts: Sequence[np.ndarray]) -> Estimate:
    columns = np.hstack(parts)
    sources, targets, weights, *others = columns[:, np.argsort(columns[0], kind="stable")]
    graph = Graph(size, sources.astype(np.int32), targets.astype(np.int32), weights, weighted=True)
    return Estimate(graph, *others)


def draw(evidence: Evidence, state: State, seed: int) -> Graph:
    size, arguments, rng, found = evidence.size, state.arguments, np.random.default_rng(seed), []
    for top in range(0, size, SIDE):
        chances = np.empty((SIDE, padded(size) - top), np.float32)
        strip_chances(*evidence.ratios, *arguments, top, chances)
        found.append(np.array(_hits(chances, top, size, rng)) + top)
    sources, targets = np.hstack(found)
    weights = None if evidence.weights is None else evidence.weights.means[pair_index(size, sources, targets)]
    return Graph.from_pairs(size, sources, targets, weights)


def _hits(
    chances: np.ndarray, top: int, size: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Toss a coin for each pair of a strip."""
    rows, columns = np.divmod(
        np.flatnonzero(rng.random(chances.shape, np.float32) < chances), chances.shape[1]
    )
    real = (rows < columns) & (columns < size - top)
    return rows[real], columns[real]


@kernel()
def _add_triangles(
    starts: np.ndarray,
    neighbours: np.ndarray,
    weights: np.ndarray,
    top: int,
    chances: np.ndarray,
    triangles: np.ndarray,
) -> None:
    for i in range(top, min(top + SIDE, len(starts) - 1)):
        chance_row, triangle_row = chances[i - top], triangles[i - top]
        for entry in range(starts[i], starts[i + 1]):
            k = neighbours[entry]
            onward = starts[k + 1] - 1
            while neighbours[onward] > i:  # rows are sorted, and this one holds i
                j = np.uint32(neighbours[onward] - top)
                triangle_row[j] += chance_row[j] * np.float32(weights[entry] * weights[onward])
                onward -= 1
