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
import pyarrow.csv
from threadpoolctl import threadpool_limits

from benchmarks.graph_files import save_graph
from benchmarks.planted import planted_graph
from benchmarks.scoring import parser_with_shared, print_table
from raymotif.domain import GraphDomain
from raymotif.inference.core.pair_pass import by_columns, score_pass
from raymotif.inference.core.passes import State
from raymotif.inference.tiles import SIDE, to_tiles
from raymotif.jit import frozen, kernel
from raymotif.settings.core import LatentSettings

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
    tiles = frozen(to_tiles(_SIZE, (rng.random(GraphDomain(_SIZE).pair_count) < 0.1).astype(np.uint8)))
    codes, columns = np.empty((0, _SIZE), np.int32), by_columns(right)
    state = State(np.ones(_SIZE, np.float32), left, right, codes.astype(np.float32))
    given = tiles, np.float32(0.1), np.float32(7), frozen(codes), *state.arguments, frozen(right)
    passes = (
        lambda: score_pass(*given, False, np.arange(0, _SIZE, SIDE)),
        lambda: _bare_products(left, right, columns),
    )
    fused, bare = (1000 * min(timeit.repeat(one, number=1, repeat=20)) for one in passes)
    return [dimensions, fused, bare, fused / bare]


def release(source: Path, folder: Path, ray: str = "local", *more: str) -> tuple[float, float]:
    """The command's seconds, and the peak GiB of all its processes, with shared pages counted once."""
    options = [
        "--epsilon",
        "2",
        "--output",
        str(folder / "out.csv"),
        "--ray",
        ray,
        "--force",
        "--quiet",
        *more,
    ]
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


def planted_row(edge_count: int, folder: Path, unit: float) -> list[object]:
    """Ten edges a vertex, heavy-tailed degrees, and 80% of the edges inside 20 groups."""
    graph, groups = planted_graph(edge_count // 10, edge_count)
    save_graph(graph, None, source := folder / "planted.csv")
    seconds, memory = release(source, folder)
    made = pyarrow.csv.read_csv(folder / "out.csv")
    inside = np.mean(groups[made["source"].to_numpy()] == groups[made["target"].to_numpy()])
    return [f"generated, {edge_count:,} edges", seconds, seconds / unit, memory, f"{inside:.0%}"]


def main() -> None:
    parser = parser_with_shared(__doc__)
    parser.add_argument("--graphs", nargs="*", default=["jazz", "facebook"])
    parser.add_argument(
        "--edges", nargs="*", type=int, default=[1_000_000, 10_000_000], help="of generated graphs"
    )
    given = parser.parse_args()
    with threadpool_limits(1):
        unit = unit_seconds()
        print(f"A unit, one product of two {_SIZE}-square float32 matrices on one thread, is {unit:.2f} s.\n")
        print_table(
            ["Dimensions", "A pass, ms", "Its products, ms", "Ratio"],
            map(kernel_row, (LatentSettings.narrow_dimensions, LatentSettings.wide_dimensions)),
        )

    def rows(folder: Path) -> Iterator[list[object]]:
        release(_EXAMPLE, folder, "off")  # compiles the kernels
        for name in given.graphs:
            seconds, memory = release(given.shared.path(name), folder)
            yield [given.shared.title(name), seconds, seconds / unit, memory, ""]
        yield from (planted_row(edge_count, folder, unit) for edge_count in given.edges)

    with tempfile.TemporaryDirectory() as folder:
        print_table(["Graph", "Seconds", "Units", "Peak GiB", "Edges inside the groups"], rows(Path(folder)))


if __name__ == "__main__":
    main()
