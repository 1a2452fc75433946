"""Two approaches that Peng and Xu discuss and raymotif does not offer, beside the methods that it does."""

from __future__ import annotations

import itertools
import time
import warnings
from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import softmax

import raymotif
from benchmarks.curators import curator_for
from benchmarks.scoring import Reference, parser_with_shared, print_table
from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.io import LabelledGraph
from raymotif.motifs import TRIANGLE
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.mechanisms.ladder import most_shared_neighbours
from raymotif.privacy.noise import Noise
from raymotif.privacy.paper.bounds import leverage_bound
from raymotif.triangles import Pattern

HANDFUL, TINY_GRAPHS, TINY_DENSITY = 7, 4, 0.6
METHODS = ("guided", "rr", "laplace")
TINY_EPSILONS, MATRIX_EPSILONS = (1, 2, 4, 8, 16, 32), (1, 4, 16)
DELTA, BOUND_SHARE = 1e-6, 0.2


def every_cut_of_every_graph(size: int) -> np.ndarray:
    """Indexed by the cut and the graph. Bit k of a graph's number says whether it has pair k."""
    graphs = np.arange(2 ** GraphDomain(size).pair_count)
    sides = np.arange(1, 2 ** (size - 1))[:, None] >> np.arange(size) & 1
    cuts = np.zeros((len(sides), len(graphs)), np.int8)
    for i, j, k in itertools.combinations(range(size), 3):
        pairs = (1 << GraphDomain(size).pair_index(np.array([i, i, j]), np.array([j, k, k]))).sum()
        present = (graphs & pairs == pairs).astype(np.int8)
        for cut in np.flatnonzero(np.ptp(sides[:, [i, j, k]], axis=1)):
            cuts[cut] += present
    return cuts


def worst_gaps(cuts: np.ndarray, number: int) -> np.ndarray:
    """The largest error in any cut that each graph makes, if the graph `number` is the truth."""
    gaps = np.zeros(cuts.shape[1], np.int8)
    for cut in cuts:
        np.maximum(gaps, np.abs(cut - cut[number]), out=gaps)
    return gaps


def exponential_chances(gaps: np.ndarray, size: int, epsilon: float) -> np.ndarray:
    """The exponential mechanism. One edge moves a cut, and so each gap, by at most `size` − 2."""
    return softmax(-epsilon / (2 * (size - 2)) * gaps)


def _number(graph: Graph) -> int:
    return int((1 << GraphDomain(graph.vertex_count).pair_index(graph.sources, graph.targets)).sum())


def random_graph(size: int, density: float, seed: int) -> LabelledGraph:
    """G(n, p): each pair is an edge with the same chance."""
    present = np.random.default_rng(seed).random(GraphDomain(size).pair_count) < density
    return LabelledGraph(
        Graph.from_pair_weights(size, present).unweighted(), [f"{k:05}" for k in range(size)]
    )


def _error(
    graph: LabelledGraph, epsilon: float, seed: int, motif: str = "triangle", **options: object
) -> float:
    release = raymotif.release(graph, epsilon, motif=motif, ray="off", insecure_seed=seed, **options)
    return raymotif.evaluate(graph, release, motif=motif).cut_error


def exponential(reference: Reference, graphs: Sequence[str], seeds: int) -> None:
    def costs() -> Iterator[list[object]]:
        for size in range(5, HANDFUL + 1):
            began = time.process_time()
            gaps = worst_gaps(every_cut_of_every_graph(size), 0)
            yield [size, len(gaps), time.process_time() - began]

    print_table(["Vertices", "Graphs to score", "Processor seconds"], costs())
    cuts = every_cut_of_every_graph(HANDFUL)
    tiny = [random_graph(HANDFUL, TINY_DENSITY, seed) for seed in range(TINY_GRAPHS)]
    scored = [(worst_gaps(cuts, _number(graph)), cuts[:, _number(graph)].max()) for graph in tiny]

    def row(epsilon: float) -> list[object]:
        exact = [exponential_chances(gaps, HANDFUL, epsilon) @ gaps / largest for gaps, largest in scored]
        runs = list(enumerate(tiny * seeds))
        ours = ([_error(graph, epsilon, seed, method=method) for seed, graph in runs] for method in METHODS)
        return [epsilon, *(f"{np.mean(errors):.2f}" for errors in (exact, *ours))]

    print(f"Mean cut error on {TINY_GRAPHS} random graphs of {HANDFUL} vertices:\n")
    print_table(["ε", "Exponential", *(f"`{method}`" for method in METHODS)], map(row, TINY_EPSILONS))


def motif_graph(graph: LabelledGraph) -> LabelledGraph:
    """Each edge weighs as many triangles as it is in. Its edge cuts are twice the triangle cuts."""
    triangles = Pattern.of(graph).two_step(graph.weights)
    return graph.labelling(Graph.from_pairs(graph.vertex_count, graph.sources, graph.targets, triangles))


def motif_graph_unit(most_shared: float) -> float:
    """An edge makes at most ℓ triangles, and each of them adds 1 to three pairs."""
    return 3 * max(most_shared, 1)


def private_unit(graph: Graph, epsilon: float, seed: int) -> tuple[float, float]:
    """The weight that one edge can move, except with the chance `DELTA`, and the ε that is left.

    No ℓ is above n − 2, which costs nothing to know. It is used where even the margin of a bound is larger.
    """
    charge, most = Charge("ℓ", BOUND_SHARE * epsilon, DELTA), graph.vertex_count - 2
    if -np.log(DELTA) / charge.epsilon >= most:
        return motif_graph_unit(most), epsilon
    bound = leverage_bound(curator_for(graph, Budget(epsilon, DELTA), Noise(seed)), charge, TRIANGLE, 1)
    return motif_graph_unit(min(bound, most)), epsilon - charge.epsilon


def motif_matrix(reference: Reference, graphs: Sequence[str], seeds: int) -> None:
    def errors(graph: LabelledGraph, epsilon: float, seed: int) -> list[float]:
        weights, (unit, left) = motif_graph(graph), private_unit(graph, epsilon, seed)
        free_unit = motif_graph_unit(most_shared_neighbours(graph))
        return [
            _error(weights, left, seed, "edge", method="laplace", weight_unit=unit),
            _error(weights, left, seed, "edge", weight_unit=unit),
            _error(weights, epsilon, seed, "edge", weight_unit=free_unit),
            _error(graph, epsilon, seed),
        ]

    def row(name: str, epsilon: float) -> list[object]:
        means = np.mean([errors(reference.graph(name), epsilon, seed) for seed in range(seeds)], axis=0)
        return [reference.title(name), epsilon, *(f"{mean:.2f}" for mean in means)]

    header = ["Graph", "ε", "Matrix by `laplace`", "Matrix by `guided`", "The same, ℓ free", "`guided`"]
    print_table(header, (row(name, epsilon) for name in graphs for epsilon in MATRIX_EPSILONS))


def main() -> None:
    parts = {"exponential": exponential, "matrix": motif_matrix}
    parser = parser_with_shared(__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--graphs", nargs="+", default=["jazz", "usair"], help="for the matrix; unweighted")
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    warnings.simplefilter("ignore", raymotif.PrivacyWarning)
    for part in given.parts:
        parts[part](given.shared, given.graphs, given.seeds)


if __name__ == "__main__":
    main()
