"""The error of `query`, how often its intervals hold the truth, and for how many sets it beats a release."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence

import numpy as np

import raymotif
from benchmarks.scoring import Reference, parser_with_shared, print_table
from raymotif.io import LabelledGraph
from raymotif.options import ReleaseOptions
from raymotif.queries.asking import answer, prepare
from raymotif.releasing.request import Request

GRAPHS = ("jazz", "usair", "caltech", "polblogs")
MOTIFS = ("triangle", "wedge", "edge")
GROUP_SIZE, SETS_OF_A_KIND, RELEASES = 20, 64, 3
MOST_SETS = 4096

Sets = Sequence[Sequence[str]]


def random_sets(graph: LabelledGraph, size: int, count: int) -> Sets:
    rng = np.random.default_rng(size)
    return [
        graph.ids.take(rng.choice(graph.vertex_count, size, replace=False)).to_pylist() for _ in range(count)
    ]


def cuts_of(graph: LabelledGraph, sets: Sets, motif: str = "triangle") -> np.ndarray:
    return np.array([one.cut for one in raymotif.cut(graph, sets, motif=motif).sets])


def queried(
    graph: LabelledGraph, sets: Sets, epsilon: float, runs: int, motif: str = "triangle"
) -> np.ndarray:
    """The cuts, low ends and high ends, each by run and set. The noise is the secure one."""
    prepared = prepare(Request(graph, ReleaseOptions(epsilon, motif=motif)), sets, None, lambda notice: None)
    found = [[(one.cut, *one.interval) for one in answer(prepared).sets] for _ in range(runs)]
    return np.moveaxis(np.array(found, float), 2, 0)


def intervals(reference: Reference, graphs: Sequence[str], epsilon: float, runs: int) -> None:
    def row(name: str, motif: str) -> list[object]:
        graph = reference.graph(name)
        half = random_sets(graph, graph.vertex_count // 2, 1)
        (true,) = cuts_of(graph, half, motif)
        cuts, low, high = queried(graph, half, epsilon, runs, motif)
        shares = np.median(np.abs(cuts - true)) / true, np.median(high - low) / 2 / true
        covered = np.mean((low <= true) & (true <= high))
        return [
            reference.title(name),
            motif,
            int(true),
            *(f"{100 * s:.2g}%" for s in shares),
            f"{covered:.1%}",
        ]

    print(f"One random half of the vertices at ε = {epsilon:g}, asked {runs:,} times:\n")
    header = ["Graph", "Motif", "True cut", "Median error", "Interval, ±", "Holds the truth"]
    print_table(header, (row(name, motif) for name in graphs for motif in MOTIFS))


def _query_error(graph: LabelledGraph, sets: Sets, epsilon: float, count: int, answers: int) -> float:
    """The median error of queries that ask about `count` sets at once."""
    asked = [sets[k % len(sets)] for k in range(count)]
    cuts = queried(graph, asked, epsilon, -(-answers // count))[0]
    return float(np.median(np.abs(cuts - np.resize(cuts_of(graph, sets), count))))


def _break_even(graph: LabelledGraph, sets: Sets, epsilon: float, to_beat: float, answers: int) -> int:
    """The largest number of sets for which a query still wins, by bisection to within a tenth."""
    wins, loses = 0, MOST_SETS + 1
    while loses > max(wins + 1, 1.1 * wins):
        count = max(wins + 1, int((max(wins, 1) * loses) ** 0.5))
        if _query_error(graph, sets, epsilon, count, answers) < to_beat:
            wins = count
        else:
            loses = count
    return wins


def against_releases(reference: Reference, graphs: Sequence[str], epsilon: float, runs: int) -> None:
    def rows(name: str) -> Iterator[list[object]]:
        graph = reference.graph(name)
        releases = [raymotif.release(graph, epsilon, ray="off").graph for _ in range(RELEASES)]
        for kind, size in (("halves", graph.vertex_count // 2), (f"{GROUP_SIZE} vertices", GROUP_SIZE)):
            sets = random_sets(graph, size, SETS_OF_A_KIND)
            true = cuts_of(graph, sets)
            error = float(np.median([np.abs(cuts_of(release, sets) - true) for release in releases]))
            count = _break_even(graph, sets, epsilon, error, max(1, runs // 5))
            yield [reference.title(name), kind, int(np.median(true)), round(error), count]

    print(f"Triangle cuts of random sets at ε = {epsilon:g}:\n")
    header = ["Graph", "Sets", "Median cut", "Median error of a release", "A query is better up to, sets"]
    print_table(header, (row for name in graphs for row in rows(name)))


def main() -> None:
    parts = {"intervals": intervals, "releases": against_releases}
    parser = parser_with_shared(__doc__)
    parser.add_argument("--parts", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--graphs", nargs="+", default=GRAPHS, help="unweighted ones")
    parser.add_argument("--epsilon", type=float, default=1.0)
    parser.add_argument(
        "--runs", type=int, default=1000, help="for each interval; a fifth for each comparison"
    )
    given = parser.parse_args()
    warnings.simplefilter("ignore", raymotif.PrivacyWarning)
    for part in given.parts:
        parts[part](given.shared, given.graphs, given.epsilon, given.runs)


if __name__ == "__main__":
    main()
