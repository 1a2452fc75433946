"""An empirical audit: tell two neighbouring graphs apart, and bound from below the ε that this shows.

The first half of the trials picks a statistic and a threshold, and the second half scores them. A mechanism
that keeps its promise gets a bound above its ε with a chance of at most 1 − CONFIDENCE.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field, replace
from typing import Any
from unittest import mock

import numpy as np
import pyarrow as pa
from scipy import stats

import raymotif
from benchmarks.curators import curator_for
from benchmarks.small_core import small_core
from raymotif.attributes import Attribute
from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.motifs import EDGE, TRIANGLE
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.mechanisms import cuts, ladder, waves
from raymotif.privacy.noise import Noise
from raymotif.privacy.paper import bounds
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.group_totals import GroupTotals
from raymotif.privacy.queries.mixing_table import MixingTable
from raymotif.privacy.queries.pairs import PairAnswers, PairPresence, PairWeights
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.privacy.query import Query
from raymotif.settings import Settings
from raymotif.strategies.guided import measuring

CONFIDENCE = 0.99
SIZE = 8
# Each vertex has a value of its own.
OWN_VALUES = (Attribute.of("vertex", range(SIZE)),)

# From a graph, ε and a seed (None for secure noise) to statistics that might give the graph away.
Observer = Callable[[Graph, float, int | None], Sequence[float]]


@dataclass(frozen=True)
class Neighbours:
    name: str
    without: Graph
    with_change: Graph
    settings: Settings = field(default_factory=Settings)  # of `guided`

    def pair_statistics(self, weights: np.ndarray) -> list[float]:
        low, high = self.without.pair_weights(), self.with_change.pair_weights()
        triangles = TRIANGLE.matrix(Graph.from_pair_weights(SIZE, weights).adjacency().toarray()).sum()
        return [weights[low != high].sum(), _evidence(weights, low, high), triangles]


@dataclass(frozen=True)
class Audit:
    subject: str
    neighbours: Neighbours
    observe: Observer
    delta: float = 0.0

    def lower_bound(self, epsilon: float, trials: int, seeded: bool = True) -> float:
        without, with_change = self.observations(epsilon, trials, seeded)
        return epsilon_lower_bound(without, with_change, self.delta)

    def observations(self, epsilon: float, trials: int, seeded: bool = True) -> list[np.ndarray]:
        """For each of the two graphs, a row of statistics for each trial."""
        sides = []
        for side, graph in enumerate((self.neighbours.without, self.neighbours.with_change)):
            seeds = [2 * trial + side if seeded else None for trial in range(trials)]
            sides.append(np.array([self.observe(graph, epsilon, seed) for seed in seeds]))
        return sides


def epsilon_lower_bound(first: np.ndarray, second: np.ndarray, delta: float = 0.0) -> float:
    """Rows are trials and columns are statistics. The intervals are Clopper and Pearson's."""
    half, tail = len(first) // 2, (1 - CONFIDENCE) / 2

    def bounds_at(likely: np.ndarray, unlikely: np.ndarray, thresholds: np.ndarray) -> np.ndarray:
        hits, false_hits = ((side[:, None] >= thresholds).sum(axis=0) for side in (likely, unlikely))
        least = np.nan_to_num(stats.beta.ppf(tail, hits, len(likely) - hits + 1))
        most = np.nan_to_num(stats.beta.isf(tail, false_hits + 1, len(unlikely) - false_hits), nan=1)
        return np.log(np.maximum(least - delta, 1e-300) / most)

    candidates = []
    for likely, unlikely in [*zip(second.T, first.T, strict=True), *zip(-first.T, -second.T, strict=True)]:
        thresholds = np.quantile(likely[:half], np.linspace(0, 0.98, 50), method="lower")
        promise = bounds_at(likely[:half], unlikely[:half], thresholds)
        held_out = bounds_at(likely[half:], unlikely[half:], thresholds[[promise.argmax()]])
        candidates.append((promise.max(), held_out[0]))
    return max(0.0, float(max(candidates, key=lambda candidate: candidate[0])[1]))


def _evidence(seen: np.ndarray, low: np.ndarray, high: np.ndarray) -> float:
    """The log likelihood ratio of `high` to `low` under Laplace noise, up to its scale."""
    return round(float((np.abs(seen - low) - np.abs(seen - high)).sum()), 6)


def _toggling(name: str, edges: list[tuple[int, int]], pair: tuple[int, int]) -> Neighbours:
    return Neighbours(name, *(Graph.from_pairs(SIZE, *np.array(some).T) for some in (edges, [*edges, pair])))


COMMON = _toggling("many common neighbours", [(end, k) for end in (0, 1) for k in range(2, SIZE)], (0, 1))
# Vertices 3 and 4 tie for the last place in the core, and the edge breaks the tie.
CORE_EDGE = _toggling(
    "a vertex at the core's edge",
    [*((hub, k) for hub in range(3) for k in range(hub + 1, 5)), (0, 5)],
    (4, 5),
)
CORE_EDGE = replace(CORE_EDGE, settings=small_core(4, 2, 2))
SHARED_ONE_MORE = _toggling("one more common neighbour", [(0, 2), (1, 2), (0, 3), (1, 3), (0, 4)], (1, 4))
_WEIGHTS = np.full(GraphDomain(SIZE).pair_count, 3.0)
SPREAD = Neighbours(
    "a unit spread over four weights",
    Graph.from_pair_weights(SIZE, _WEIGHTS),
    Graph.from_pair_weights(SIZE, _WEIGHTS + (np.arange(len(_WEIGHTS)) < 4) / 4),
)
ONE_WEIGHT = Neighbours(
    "a unit on one weight",
    SPREAD.without,
    Graph.from_pair_weights(SIZE, _WEIGHTS + (np.arange(len(_WEIGHTS)) == 0)),
)


def whole_release(method: str, neighbours: Neighbours) -> Audit:
    """Through the public API, seeing only what is published."""

    def observe(graph: Graph, epsilon: float, seed: int | None) -> list[float]:
        weights = {"weight": graph.weights} if graph.weighted else {}
        table = pa.table({"source": graph.sources, "target": graph.targets, **weights})
        options = {"method": method, "repetitions": 1, "steps": 2, "insecure_seed": seed, "ray": "off"}
        with warnings.catch_warnings(action="ignore"):
            release = raymotif.release(
                table, epsilon, vertices=range(SIZE), settings=neighbours.settings, **options
            )
        seen = neighbours.pair_statistics(release.graph.pair_weights())
        return [*seen, release.receipt.get("expected_cut_error", 0), release.receipt.get("lambda", 0)]

    return Audit(f"`{method}`, whole", neighbours, observe, delta=1e-6 if method == "paper" else 0.0)


def _whole_query(graph: Graph, epsilon: float, seed: int | None) -> list[float]:
    table = pa.table({"source": graph.sources, "target": graph.targets})
    with warnings.catch_warnings(action="ignore"):
        (answer,) = raymotif.query(table, [0], epsilon=epsilon, insecure_seed=seed, vertices=range(SIZE)).sets
    return [answer.cut, answer.interval.high - answer.cut]


def _alone(
    subject: str,
    neighbours: Neighbours,
    look: Callable[[Curator, Charge], Sequence[float]],
    attributes: tuple[Attribute, ...] = (),
) -> Audit:
    def observe(graph: Graph, epsilon: float, seed: int | None) -> Sequence[float]:
        return look(
            curator_for(graph, Budget(epsilon, 0.5), Noise(seed), attributes), Charge("audit", epsilon, 1e-6)
        )

    return Audit(subject, neighbours, observe)


def _degree_evidence(seen: np.ndarray, neighbours: Neighbours) -> float:
    return _evidence(seen, neighbours.without.strengths(), neighbours.with_change.strengths())


def guided_measurements(neighbours: Neighbours) -> Audit:
    """All that `guided` learns of a graph. The rest of a release is made from this alone."""
    graphs = neighbours.without, neighbours.with_change

    def log_likelihood_ratio(curator: Curator, charge: Charge) -> list[float]:
        """It is exact for the degrees, the pair answers and the waves' counts, and so the strongest test."""
        options = ReleaseOptions(charge.epsilon, motif="edge", insecure_seed=0, settings=neighbours.settings)
        measured = measuring.measure(curator, options)
        answers, core = measured[PairAnswers], measured.core
        truths = [graph.induced(core).pair_weights() for graph in graphs]
        seen = (
            answers.value if measured.domain.weighted else np.unpackbits(answers.value, count=len(truths[0]))
        )
        ratio = answers.noise.epsilon * _evidence(seen, *truths)
        if degrees := measured.get(Degrees):
            ratio += _degree_evidence(degrees.value, neighbours) / degrees.noise.scale
        if counts := measured.get(WaveCounts):
            earlier, members = (
                counts.query.waves < counts.query.waves[:, None],
                np.eye(2)[counts.query.groups],
            )
            truths = [(graph.outside(core).adjacency().toarray() * earlier) @ members for graph in graphs]
            ratio += counts.noise.epsilon * _evidence(counts.value, *truths)
        return [ratio]

    return _alone("all measurements of `guided`", neighbours, log_likelihood_ratio)


def _waves_evidence(curator: Curator, charge: Charge) -> list[float]:
    """All that a survey says of the pair (0, 1), wherever it might: in the core, and at either end."""
    survey, alone = waves.PairSurvey(curator, charge, np.arange(2), SIZE), np.arange(SIZE)
    answer = np.unpackbits(survey.answers.value)[0]
    counts = np.vstack([survey.ask(np.array([vertex]), alone) for vertex in range(2)])
    return [answer + np.clip(counts[0, 1], 0, 1) + np.clip(counts[1, 0], 0, 1), answer]


def _counts_evidence(curator: Curator, charge: Charge) -> list[float]:
    """The same for a pair outside the core."""
    survey, alone = waves.PairSurvey(curator, charge, np.arange(2, 4), SIZE), np.arange(SIZE)
    counts = np.clip(np.vstack([survey.ask(np.array([vertex]), alone) for vertex in range(2)]), 0, 1)
    return [counts[0, 1] + counts[1, 0], counts[1, 0]]


def _totals_evidence(curator: Curator, charge: Charge) -> list[float]:
    totals = curator.measure(GroupTotals(np.arange(SIZE), SIZE, np.arange(2)), charge).value
    return [np.clip(totals[:, :2, :2], 0, 1).sum(), np.clip(totals[0, 0, 1], 0, 1)]


def _edge_cut_evidence(curator: Curator, charge: Charge) -> list[float]:
    """The cut of a single vertex is its degree."""
    answers = cuts.noisy_cuts(curator, EDGE, np.arange(SIZE)[:, None], SIZE)
    return [_degree_evidence(np.array(answers.cuts), COMMON)]


_FIRST_VERTEX = [np.array([0])]
QUERIED_CUT = _alone(
    "`query`: a triangle cut",
    COMMON,
    lambda *paid: cuts.ladder_cuts(*paid, TRIANGLE, _FIRST_VERTEX, SIZE - 2),
)


def _mixing_evidence(curator: Curator, charge: Charge) -> list[float]:
    """The cell of the values 0 and 1, which the vertices 0 and 1 alone have."""
    table = curator.measure(MixingTable(0, SIZE), charge).value
    return [np.clip(table[SIZE], 0, 1)]


WHOLE_RELEASES = [
    *(whole_release("guided", neighbours) for neighbours in (COMMON, SPREAD, CORE_EDGE)),
    *(whole_release("paper", neighbours) for neighbours in (COMMON, SPREAD)),
    *(whole_release("laplace", neighbours) for neighbours in (COMMON, SPREAD)),
    whole_release("rr", COMMON),
    Audit("`query`, whole", COMMON, _whole_query),
]
DEGREES = _alone(
    "degrees",
    COMMON,
    lambda curator, charge: [_degree_evidence(curator.measure(Degrees(), charge).value, COMMON)],
)
ALL_CORE, WEIGHTED, WITH_A_RIM = map(guided_measurements, (COMMON, ONE_WEIGHT, CORE_EDGE))
CORE_PAIR = _alone("waves: a pair in the core", COMMON, _waves_evidence)
COUNTED_PAIR = _alone("waves: a counted pair", COMMON, _counts_evidence)
MEASUREMENTS = [
    DEGREES,
    ALL_CORE,
    WEIGHTED,
    WITH_A_RIM,
    CORE_PAIR,
    COUNTED_PAIR,
    _alone("group totals", COMMON, _totals_evidence),
    _alone("mixing table", COMMON, _mixing_evidence, OWN_VALUES),
    _alone("triangle total", COMMON, lambda *paid: [ladder.measure_triangle_total(*paid).value]),
    QUERIED_CUT,
    _alone("`query`: edge cuts", COMMON, _edge_cut_evidence),
    _alone(
        "`query`: bound on ℓ",
        SHARED_ONE_MORE,
        lambda *paid: [cuts.width_bound(*paid, TRIANGLE, _FIRST_VERTEX)],
    ),
    _alone("total weight", SPREAD, lambda *paid: [bounds.total_bound(*paid)]),
    _alone("`paper`: caps", ONE_WEIGHT, lambda *paid: [bounds.weight_caps(*paid, 1)[0]]),
    _alone("`paper`: ℓ̃", ONE_WEIGHT, lambda *paid: [bounds.leverage_bound(*paid, TRIANGLE, 4)]),
    _alone("`paper`: anchors", ONE_WEIGHT, lambda *paid: [sum(bounds.noisy_anchors(*paid, 4, 2))[0]]),
]


@contextmanager
def understated(factor: float, *kinds: type[Query]) -> Iterator[None]:
    """These queries state that fraction of their true sensitivities."""

    def sensitivity(query: Query, *arguments: Any) -> float:
        return true(query, *arguments) * (factor if isinstance(query, kinds) else 1)

    true = Query.sensitivity
    with mock.patch.object(Query, "sensitivity", sensitivity):
        yield


def half_the_pair_noise() -> AbstractContextManager[None]:
    return understated(0.5, PairAnswers, PairPresence, PairWeights)


def degrees_at_sensitivity_one() -> AbstractContextManager[None]:
    return understated(0.5, Degrees)


def half_the_count_noise() -> AbstractContextManager[None]:
    return understated(0.5, WaveCounts)


@contextmanager
def core_pairs_counted_too() -> Iterator[None]:
    with mock.patch.object(Graph, "outside", lambda graph, core: graph):
        yield


@contextmanager
def triangle_cuts_at_sensitivity_one() -> Iterator[None]:
    with mock.patch.object(cuts, "ladder_offset", lambda _, __, *paid: ladder.ladder_offset(1, 1, *paid)):
        yield


PLANTED_FAULTS = [
    (half_the_pair_noise, whole_release("rr", COMMON)),
    (half_the_pair_noise, whole_release("laplace", COMMON)),
    (half_the_pair_noise, whole_release("guided", COMMON)),
    (degrees_at_sensitivity_one, DEGREES),
    (half_the_pair_noise, ALL_CORE),
    (half_the_pair_noise, WEIGHTED),
    (half_the_count_noise, WITH_A_RIM),
    (half_the_count_noise, COUNTED_PAIR),
    (core_pairs_counted_too, CORE_PAIR),
    (triangle_cuts_at_sensitivity_one, QUERIED_CUT),
]
