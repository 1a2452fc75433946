"""How well evaluate, communities and sparsify do on real graphs, each beside a baseline."""

from __future__ import annotations

import multiprocessing
import statistics
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import raymotif
from benchmarks.reading import peak_bytes
from benchmarks.scoring import Reference, parser_with_shared, print_table
from raymotif.analysis.agreement import matched_share
from raymotif.analysis.vertex_sets import read_labels
from raymotif.graph import Graph
from raymotif.io import LabelledGraph

EPSILON = 2
SEEDS = range(3)
RELEASES = [
    *((name, "guided") for name in ("jazz", "usair", "caltech", "email-eu-core", "polblogs", "chameleon")),
    ("jazz", "laplace"),
    ("usair", "rr"),
    ("celegans", "laplace"),
]
LARGE = "email-enron"
WELL_CONNECTED = 20

Rows = Iterator[list[object]]


def released(reference: Reference, name: str, method: str, seed: int = 0) -> LabelledGraph:
    """One repetition is enough to have a real release to work on."""
    shorter = {"repetitions": 1} if method == "guided" else {}
    options = {"method": method, "ray": "off", "insecure_seed": seed, **shorter}
    return raymotif.release(reference.path(name), EPSILON, **options).graph


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[Any, float]:
    """The result and the processor time, which a busy machine hardly changes."""
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def search(reference: Reference) -> None:
    def rows() -> Rows:
        for name, method in RELEASES:
            graph = released(reference, name, method)
            theirs, their_time = timed(reference.cut_error, name, graph)
            ours, our_time = timed(raymotif.evaluate, reference.path(name), graph)
            error, bound = ours.cut_error, ours.cut_error_upper_bound
            yield [
                reference.title(name),
                method,
                theirs,
                error,
                f"{error / theirs:.3f}",
                bound,
                their_time,
                our_time,
            ]

    raymotif.evaluate(reference.path("jazz"), reference.path("jazz"))  # loads the compiled kernels
    header = ["Graph", "Release", "Independent", "`evaluate`", "Ratio", "Upper bound"]
    print_table([*header, "Independent (s)", "`evaluate` (s)"], rows())


def half_rewired(graph: LabelledGraph) -> LabelledGraph:
    """A stand-in for a release, which on a large graph would take longer than all the rest."""
    rng, targets = np.random.default_rng(0), graph.targets.copy()
    moved = rng.random(graph.edge_count) < 0.5
    targets[moved] = rng.permutation(targets[moved])
    pairs = np.unique(np.sort([graph.sources, targets], axis=0), axis=1)
    return graph.labelling(Graph.from_pairs(graph.vertex_count, *pairs[:, pairs[0] != pairs[1]]))


def _large_evaluation(original: Path, synthetic: Path) -> list[object]:
    found, seconds = timed(raymotif.evaluate, original, synthetic)
    found.to_html()
    return [found.cut_error, found.cut_error_upper_bound, seconds, peak_bytes() / 2**30]


def memory(reference: Reference) -> None:
    synthetic = half_rewired(reference.graph(LARGE))
    # A fresh process, so that the peak is that of the evaluation alone.
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("forkserver"))
    with pool, tempfile.TemporaryDirectory() as folder:
        synthetic.write(path := Path(folder, "synthetic.csv"))
        figures = pool.submit(_large_evaluation, reference.path(LARGE), path).result()
    header = ["Graph", "Independent", "`evaluate`", "Upper bound", "`evaluate` (s)", "Peak memory (GiB)"]
    print_table(header, [[reference.title(LARGE), reference.cut_error(LARGE, synthetic), *figures]])


def communities(reference: Reference) -> None:
    original, leaning = reference.graph("polblogs"), read_labels(reference.path("polblogs.labels"))
    true = np.array([int(leaning[vertex]) for vertex in original.vertices()])
    groups = original.degrees() >= WELL_CONNECTED, original.degrees() > 0

    def row(name: str, graphs: list[LabelledGraph]) -> list[object]:
        splits = [raymotif.communities(graph, 2).to_arrow()["label"].to_numpy() for graph in graphs]
        shares = [[matched_share(true[group], split[group]) for split in splits] for group in groups]
        return [name, *(spread(values, "{:.1%}") for values in shares)]

    def rows() -> Rows:
        yield row("The original", [original])
        for method in ("guided", "rr"):
            yield row(f"`{method}`", [released(reference, "polblogs", method, seed) for seed in SEEDS])

    print_table(
        [
            f"Communities ({reference.title('polblogs')}) from",
            f"Degree {WELL_CONNECTED} or more",
            "All vertices",
        ],
        rows(),
    )


def uniform_sample(graph: LabelledGraph, edges: int, seed: int) -> LabelledGraph:
    kept = np.random.default_rng(seed).choice(graph.edge_count, edges, replace=False)
    weights = graph.weights[kept] * graph.edge_count / edges
    sample = Graph.from_pairs(graph.vertex_count, graph.sources[kept], graph.targets[kept], weights)
    return graph.labelling(sample)


def sparsify(reference: Reference) -> None:
    def row(name: str, share: float) -> list[object]:
        graph = reference.graph(name)
        edges = int(share * graph.edge_count)
        uniform = [uniform_sample(graph, edges, seed) for seed in SEEDS]
        ours = [raymotif.sparsify(graph, edges, seed=seed).graph for seed in SEEDS]
        errors = [[reference.cut_error(name, one) for one in made] for made in (uniform, ours)]
        return [reference.title(name), f"{share:.0%}", *(spread(values, "{:.3f}") for values in errors)]

    cases = [("jazz", 0.6), ("jazz", 0.3), ("usair", 0.6)]
    print_table(["Graph", "Edges kept", "Uniform sample", "`sparsify`"], (row(*case) for case in cases))


def spread(values: list[float], form: str) -> str:
    mean, least, most = (form.format(pick(values)) for pick in (statistics.mean, min, max))
    return mean if len(values) == 1 else f"{mean} ({least} to {most})"


def main() -> None:
    parts = {part.__name__: part for part in (search, memory, communities, sparsify)}
    parser = parser_with_shared(__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts), help="the tables to print")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", raymotif.PrivacyWarning)  # seeded releases of public graphs
    for name in arguments.only:
        if parts[name] in (search, memory) and not arguments.shared.independent:
            print(f"The table `{name}` is left out: it holds `evaluate` against an independent scorer.\n")
        else:
            parts[name](arguments.shared)


if __name__ == "__main__":
    main()
