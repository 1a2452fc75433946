"""How the error grows with the size and density of a random graph and falls with ε, beside the bounds."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

import raymotif
from benchmarks.alternatives import random_graph
from benchmarks.scoring import print_table
from raymotif.privacy.mechanisms.ladder import most_shared_neighbours


class Point(NamedTuple):
    vertices: int = 100
    density: float = 0.4
    epsilon: float = 1.0


# The lower bound holds for densities up to a half that are well above √(ln n / n).
SWEEPS = {
    "vertices": (50, 100, 200, 400),
    "density": (0.25, 0.3, 0.4, 0.5),
    "epsilon": (0.25, 0.5, 1.0, 2.0, 4.0),
}
AXES = {"vertices": "Vertices, n", "density": "Density, p", "epsilon": "ε"}
METHODS = ("guided", "rr", "laplace", "paper")
# Of the number of vertices, the number of edges, the most neighbours that two vertices share, and ε.
BOUNDS: dict[str, Callable[[int, int, int, float], float]] = {
    "upper bound": lambda n, m, shared, epsilon: (m * shared) ** 0.5 * n / epsilon**1.5,
    "lower bound": lambda n, m, shared, epsilon: (m * n) ** 0.5 * shared / epsilon,
}

Curves = Mapping[str, Mapping[str, np.ndarray]]  # by sweep and by method or bound, a row for each seed


@cache
def value(curve: str, point: Point, seed: int) -> float:
    """A bound without its constant, or the most triangles by which a method gets any cut wrong."""
    graph = random_graph(point.vertices, point.density, seed)
    if curve in BOUNDS:
        return BOUNDS[curve](point.vertices, graph.edge_count, most_shared_neighbours(graph), point.epsilon)
    shorter = {"repetitions": 1} if curve == "paper" else {}  # its four would take most of the time
    release = raymotif.release(graph, point.epsilon, method=curve, ray="off", insecure_seed=seed, **shorter)
    scores = raymotif.evaluate(graph, release).to_dict()
    return scores["cut_error"] * scores["largest_cut"]


def measure(methods: Sequence[str], seeds: int) -> Curves:
    def rows(sweep: str, curve: str) -> np.ndarray:
        points = [Point(**{sweep: place}) for place in SWEEPS[sweep]]
        return np.array([[value(curve, point, seed) for point in points] for seed in range(seeds)])

    return {sweep: {curve: rows(sweep, curve) for curve in (*methods, *BOUNDS)} for sweep in SWEEPS}


def slope(places: Sequence[float], rows: np.ndarray) -> str:
    """The power that fits best, and its standard error over the seeds."""
    powers = np.polyfit(np.log(places), np.log(rows).T, 1)[0]
    error = f" ± {powers.std(ddof=1) / len(powers) ** 0.5:.2f}" if len(powers) > 1 else ""
    return f"{powers.mean():.2f}{error}".replace("-", "−")


def plot(curves: Curves, file: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.9), layout="constrained")
    for axes, (sweep, places) in zip(
        figure.subplots(1, len(SWEEPS), sharey=True), SWEEPS.items(), strict=True
    ):
        means = {curve: np.exp(np.log(rows).mean(axis=0)) for curve, rows in curves[sweep].items()}
        methods, centre = (
            [curve for curve in means if curve not in BOUNDS],
            places.index(getattr(Point(), sweep)),
        )
        for method in methods:
            axes.loglog(places, means[method], "o-", label=method)
        for bound, style in zip(BOUNDS, ("--", ":"), strict=True):
            shifted = means[bound] * means[methods[0]][centre] / means[bound][centre]
            axes.loglog(places, shifted, style, color="black", label=f"{bound}, slope only")
        axes.set_xlabel(AXES[sweep])
        axes.set_xticks(places, [f"{place:g}" for place in places])
        axes.set_xticks([], minor=True)
    figure.axes[0].set_ylabel("Worst error of a cut, in triangles")
    figure.legend(
        *axes.get_legend_handles_labels(), loc="outside lower center", ncols=len(means), frameon=False
    )
    figure.savefig(file, dpi=100, metadata={"Software": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=METHODS)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--plot", default="docs/growth.png", metavar="FILE")
    given = parser.parse_args()
    warnings.simplefilter("ignore", raymotif.PrivacyWarning)
    curves = measure(given.methods, given.seeds)
    print_table(
        ["The error grows as this power of", "n", "p", "ε"],
        (
            [f"The {curve}" if curve in BOUNDS else f"`{curve}`"]
            + [slope(places, curves[sweep][curve]) for sweep, places in SWEEPS.items()]
            for curve in (*BOUNDS, *given.methods)
        ),
    )
    plot(curves, given.plot)


if __name__ == "__main__":
    main()
