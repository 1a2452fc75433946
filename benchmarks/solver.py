"""The log-det SDP: Newton beside CVXPY with SCS, and how a warm step grows with n."""

from __future__ import annotations

import argparse
import statistics
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.linalg import lapack
from scipy.spatial.distance import squareform
from threadpoolctl import threadpool_limits

from benchmarks.scoring import print_table
from raymotif.motifs import TRIANGLE
from raymotif.privacy.paper.draws import tolerance_for
from raymotif.sdp import log_det
from raymotif.sdp.scs import solve_with_scs

COMPARED_SIZE = 60
AGREEMENT = 1e-5
# About the radius of a default release at ε = 256.
RADIUS = 0.13


def gap(n: int, norm: float, progress: float = 0.0) -> np.ndarray:
    """D for four planted communities, from a uniform graph that has gone `progress` of the way to them."""
    first, second = np.triu_indices(n, 1)
    chance = np.where(first % 4 == second % 4, 0.5, 0.05)
    private = (np.random.default_rng(0).random(len(chance)) < chance).astype(float)

    def difference(share: float) -> np.ndarray:
        current = share * private + (1 - share) * private.mean()
        return TRIANGLE.matrix(squareform(current)) - TRIANGLE.matrix(squareform(private))

    return difference(progress) * norm / np.abs(np.linalg.eigvalsh(difference(0))).max()


def timed(call: Callable[[], Any], runs: int) -> tuple[float, Any]:
    """The median processor time in milliseconds, and the result."""
    times = []
    for _ in range(runs):
        start = time.process_time()
        result = call()
        times.append(1000 * (time.process_time() - start))
    return statistics.median(times), result


def compared(norm: float) -> list[object]:
    """Both start cold. SCS is timed at the loosest of its settings that agrees with Newton."""
    d = gap(COMPARED_SIZE, norm)
    newton_time, solution = timed(partial(log_det.solve, d, 1e-7), runs=51)
    for accuracy in (1e-4, 1e-5, 1e-6, 1e-7, 1e-8, 1e-9):
        _, answer = timed(partial(solve_with_scs, d, accuracy), runs=1)
        if answer and (difference := float(np.abs(answer[0] - solution.matrix()).max())) <= AGREEMENT:
            scs_time, _ = timed(partial(solve_with_scs, d, accuracy), runs=3)
            return [norm, solution.iterations, newton_time, scs_time, scs_time / newton_time, difference]
    raise SystemExit(f"SCS never came within {AGREEMENT:g} of Newton at ‖D‖ = {norm:g}.")


def warm_step(n: int) -> list[object]:
    tolerance, runs = tolerance_for(RADIUS), 3 if n > 500 else 15
    cold, moved = log_det.solve(gap(n, 1), tolerance), gap(n, 1, progress=0.01)
    step_time, warm = timed(partial(log_det.solve, moved, tolerance, cold.dual), runs)
    slack = np.asfortranarray(np.diag(warm.dual) - moved)
    cholesky_time, _ = timed(partial(lapack.dpotrf, slack, lower=True), 3 * runs)
    return [n, cold.iterations, warm.iterations, step_time, cholesky_time, step_time / cholesky_time]


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    with threadpool_limits(1):
        print(f"Cold solves at n = {COMPARED_SIZE}, on one thread:\n")
        print_table(
            ["‖Δ‖/λ", "Iterations", "Newton, ms", "SCS, ms", "Times faster", "Largest difference in X"],
            map(compared, (0.1, 1.0, 10.0)),
        )
        print("A warm step at ‖Δ‖ = λ, after the graph has moved 1% of the way to the private one:\n")
        print_table(
            ["n", "Cold iterations", "Warm iterations", "Warm step, ms", "Cholesky, ms", "Choleskys a step"],
            map(warm_step, (60, 200, 500, 1000, 2000)),
        )


if __name__ == "__main__":
    main()
