"""The time and memory of default releases, and of the kernel, beside bare matrix products. Needs Linux."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np
import psutil
import pyarrow as pa
import pyarrow.csv
from threadpoolctl import threadpool_limits

from benchmarks.scoring import parser_with_shared, print_table
from raymotif.estimate.chain import NARROW, WIDE
from raymotif.estimate.pair_pass import by_columns, score_pass
from raymotif.estimate.tiles import SIDE, to_tiles
from raymotif.graph import pair_count
from raymotif.jit import frozen, kernel

_SIZE = 4096
_EXAMPLE = Path(__file__).resolve().parents[1] / "examples/communities.csv"


def unit_seconds() -> float:
    matrix = np.random.default_rng(0).random((_SIZE, _SIZE), np.float32)
    return min(timeit.repeat(lambda: matrix @ matrix, number=1, repeat=3))


@kernel()
def _bare_products(left: np.ndarray, right: np.ndarray, columns: np.ndarray) -> None:
    """The three products that `score_pass` makes for each tile."""
    tile, product = np.empty((SIDE, SIDE), np.float32), np.empty((SIDE, right.shape[1]), np.float32)
    for top in range(0, len(left), SIDE):
        for first in range(top, len(left), SIDE):
            np.dot(left[top : top + SIDE], columns[first // SIDE], tile)
            np.dot(tile, right[first : first + SIDE], product)
            np.dot(tile.T, right[top : top + SIDE], product)


def kernel_row(dimensions: int) -> list[float]:
    rng = np.random.default_rng(0)
    left, right = rng.standard_normal((2, _SIZE, dimensions + 2), np.float32)
    tiles = frozen(to_tiles(_SIZE, (rng.random(pair_count(_SIZE)) < 0.1).astype(np.uint8)))
    columns, tilts, no_curvature = by_columns(right), np.ones(_SIZE, np.float32), np.zeros((3, 0), np.float32)
    passes = (
        lambda: score_pass(tiles, np.float32(0.1), np.float32(7), tilts, left, right, columns, no_curvature),
        lambda: _bare_products(left, right, columns),
    )
    fused, bare = (1000 * min(timeit.repeat(one, number=1, repeat=20)) for one in passes)
    return [dimensions, fused, bare, fused / bare]


def release(source: Path, folder: Path, ray: str = "local") -> tuple[float, float]:
    """The command's seconds, and the peak GiB of all its processes, with shared pages counted once."""
    options = ["--epsilon", "2", "--output", str(folder / "out.csv"), "--ray", ray, "--force", "--quiet"]
    began, peak = time.perf_counter(), 0
    with psutil.Popen([sys.executable, "-m", "raymotif", "release", str(source), *options]) as command:
        while True:
            with suppress(psutil.Error):
                family = [command, *command.children(recursive=True)]
                peak = max(peak, sum(_proportional_bytes(process) for process in family))
            with suppress(psutil.TimeoutExpired):
                if status := command.wait(timeout=1):
                    raise subprocess.CalledProcessError(status, "raymotif release")
                return time.perf_counter() - began, peak / 2**30


def _proportional_bytes(process: psutil.Process) -> int:
    with suppress(psutil.Error):
        return process.memory_full_info().pss
    return 0


def generated(edge_count: int, path: Path) -> Path:
    """Ten edges a vertex and heavy-tailed degrees. Most edges stay inside groups of 200."""
    size, rng = edge_count // 10, np.random.default_rng(0)
    popularity = np.cumsum(np.minimum(1 + rng.pareto(1.5, size), 100))

    def among(low: np.ndarray, high: np.ndarray) -> np.ndarray:
        return np.searchsorted(popularity, rng.uniform(low, high))

    first = among(np.zeros(2 * edge_count), popularity[-1])
    limits, inside = np.append(0, popularity[199::200]), rng.random(len(first)) < 0.7
    second = among(limits[first // 200] * inside, np.where(inside, limits[first // 200 + 1], popularity[-1]))
    keys = (np.minimum(first, second) * size + np.maximum(first, second))[first != second]
    keys = keys[np.sort(np.unique(keys, return_index=True)[1])][:edge_count]
    pyarrow.csv.write_csv(pa.table({"source": keys // size, "target": keys % size}), path)
    return path


def main() -> None:
    parser = parser_with_shared(__doc__)
    parser.add_argument("--graphs", nargs="*", default=["jazz", "chameleon", "facebook"])
    parser.add_argument(
        "--edges", nargs="*", type=int, default=[100_000, 1_000_000], help="multiples of 2,000"
    )
    given = parser.parse_args()
    with threadpool_limits(1):
        unit = unit_seconds()
        print(f"A unit, one product of two {_SIZE}-square float32 matrices on one thread, is {unit:.2f} s.\n")
        print_table(
            ["Dimensions", "A pass, ms", "Its products, ms", "Ratio"], map(kernel_row, (NARROW, WIDE))
        )

    def rows(folder: Path) -> Iterator[list[object]]:
        release(_EXAMPLE, folder, ray="off")  # compiles the kernels
        sources = {given.shared.title(name): given.shared.path(name) for name in given.graphs}
        sources |= {f"generated, {m:,} edges": generated(m, folder / f"{m}.csv") for m in given.edges}
        for name, source in sources.items():
            seconds, memory = release(source, folder)
            yield [name, seconds, seconds / unit, memory]

    with tempfile.TemporaryDirectory() as folder:
        print_table(["Graph", "Seconds", "Units", "Peak GiB"], rows(Path(folder)))


if __name__ == "__main__":
    main()
