"""The shares of real edges and of real weight that weighted releases expect, beside the true ones."""

from __future__ import annotations

import warnings
from collections.abc import Iterator

import numpy as np

import raymotif
from benchmarks.scoring import Reference, parser_with_shared, print_table
from raymotif.graph import Graph


def real_weight_share(released: Graph, original: Graph) -> float:
    """The share of the released weight that is on the original's edges. Negative weights count by size."""
    return float(np.average(released.shared_with(original), weights=np.abs(released.weights)))


def rows(reference: Reference, cases: list[str], seeds: range) -> Iterator[list[object]]:
    for name, epsilon, unit in (case.split(":") for case in cases):
        graph = reference.graph(name)
        shares = np.mean([_shares(graph, float(epsilon), float(unit), seed) for seed in seeds], axis=0)
        yield [reference.title(name), epsilon, unit, *(f"{share:.2f}" for share in shares)]


def _shares(graph: raymotif.LabelledGraph, epsilon: float, unit: float, seed: int) -> list[float]:
    with warnings.catch_warnings(action="ignore"):
        release = raymotif.release(graph, epsilon, weight_unit=unit, insecure_seed=seed, ray="off")
    return [
        release.receipt["expected_real_edge_share"],
        release.graph.shared_with(graph).mean(),
        release.receipt["expected_real_weight_share"],
        real_weight_share(release.graph, graph),
    ]


def main() -> None:
    usual = [f"{name}:2:{unit}" for name in ("primary-school", "hospital") for unit in (1, 10, 45)]
    usual += ["lesmis:2:1", "lesmis:1:1", "lesmis:2:5", "celegans:2:1", "celegans:1:1"]
    parser = parser_with_shared(__doc__)
    parser.add_argument("--cases", nargs="+", default=usual, metavar="GRAPH:EPSILON:UNIT")
    parser.add_argument("--seeds", type=int, default=2)
    given = parser.parse_args()
    header = [
        "Graph",
        "ε",
        "Weight unit",
        "Edges, expected",
        "Edges, true",
        "Weight, expected",
        "Weight, true",
    ]
    print_table(header, rows(given.shared, given.cases, range(1000, 1000 + given.seeds)))


if __name__ == "__main__":
    main()
