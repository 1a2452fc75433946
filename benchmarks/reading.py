"""Time and memory of reading an edge list, beside PyArrow's bare CSV reader on the same file."""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from collections.abc import Callable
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


def timed(read: Callable[[Path], object], path: Path) -> tuple[float, float]:
    """Seconds on the clock, and of all threads' CPU time, which other work on the machine changes less."""
    clock, cpu = time.perf_counter(), time.process_time()
    read(path)
    return time.perf_counter() - clock, time.process_time() - cpu


def measure(path: Path, edges: int) -> tuple[np.ndarray, np.ndarray, int]:
    """The best times of each reader, taking turns, and the memory that one reading adds."""
    before = peak_bytes()
    assert read_graph(path).graph.edge_count == edges
    memory = peak_bytes() - before
    bare, ours = np.min([(timed(csv.read_csv, path), timed(read_graph, path)) for _ in range(RUNS)], axis=0)
    return bare, ours, memory


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, nargs="+", default=[1_000_000, 3_000_000, 10_000_000])
    sizes = parser.parse_args().edges
    print("| Ids | Edges | PyArrow (s) | raymotif (s) | Ratio | CPU ratio | CPU ns an edge | Bytes an edge |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    # A fresh process for each step keeps one peak of memory from hiding another.
    pool = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1)
    with pool, tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.csv"
        for kind in KINDS:
            for edges in sizes:
                pool.submit(write_edges, path, edges, kind).result()
                bare, ours, memory = pool.submit(measure, path, edges).result()
                print(
                    f"| {kind} | {edges:,} | {bare[0]:.2f} | {ours[0]:.2f} | {ours[0] / bare[0]:.1f} "
                    f"| {ours[1] / bare[1]:.1f} | {1e9 * ours[1] / edges:.0f} | {memory / edges:.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
