"""Time and memory of reading an edge list, beside PyArrow's bare CSV reader on the same file."""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from raymotif.io import read_graph

KINDS = ("numbers", "numbers, weighted", "text")
EDGES_PER_VERTEX = 100
RUNS = 3


def write_edges(path: Path, edges: int, kind: str) -> None:
    """Distinct random pairs in random order, which is the worst order for caches and for sorting."""
    rng, count = np.random.default_rng(0), max(edges // EDGES_PER_VERTEX, 1000)
    first, gap = np.divmod(rng.choice(count * (count // 2 - 1), edges, replace=False), count // 2 - 1)
    ids = pa.array(np.arange(count)).cast(pa.string())
    if kind == "text":
        ids = pc.binary_join_element_wise("user", ids, "_")
    columns = {"source": ids.take(first), "target": ids.take((first + gap + 1) % count)}
    if kind.endswith("weighted"):
        columns["weight"] = pa.array(rng.integers(1, 1000, edges) / 100)
    with open(path, "wb") as file:
        file.write(",".join(columns).encode() + b"\n")
        csv.write_csv(pa.table(columns), file, csv.WriteOptions(include_header=False, quoting_style="none"))


def peak_bytes() -> int:
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def measure(path: Path, edges: int) -> tuple[float, float, int]:
    """The best time of each reader, taking turns, and the memory that one reading adds."""
    before, memory, ours, bare = peak_bytes(), 0, [], []
    for _ in range(RUNS):
        start = time.perf_counter()
        assert read_graph(path).graph.edge_count == edges
        ours.append(time.perf_counter() - start)
        memory = memory or peak_bytes() - before
        start = time.perf_counter()
        assert csv.read_csv(path).num_rows == edges
        bare.append(time.perf_counter() - start)
    return min(bare), min(ours), memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[2_500_000, 5_000_000, 10_000_000])
    sizes = parser.parse_args().edges
    print("| Ids | Edges | PyArrow (s) | raymotif (s) | Ratio | ns an edge | Peak bytes an edge |")
    print("|---|--:|--:|--:|--:|--:|--:|")
    # A fresh process for each step keeps one peak of memory from hiding another.
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with pool, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        for kind in KINDS:
            for edges in sizes:
                pool.submit(write_edges, path, edges, kind).result()
                bare, ours, memory = pool.submit(measure, path, edges).result()
                print(
                    f"| {kind} | {edges:,} | {bare:.2f} | {ours:.2f} | {ours / bare:.1f} "
                    f"| {1e9 * ours / edges:.0f} | {memory / edges:.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
