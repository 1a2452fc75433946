"""The log-det SDP as it is written, by CVXPY and SCS: slow, and independent of the Newton solver."""

from __future__ import annotations

import warnings
from contextlib import suppress

import cvxpy as cp
import numpy as np
import scs


def solve_with_scs(d: np.ndarray, accuracy: float = 1e-7) -> tuple[np.ndarray, np.ndarray] | None:
    """X (2n, 2n) and the dual y (n,) of the problem in `log_det`, with no certificate. None if SCS fails."""
    n = len(d)
    x = cp.Variable((2 * n, 2 * n), symmetric=True)
    unit_diagonal = cp.diag(x) == 1
    objective = 2 * cp.sum(cp.multiply(d, x[:n, n:])) + cp.log_det(x)
    problem = cp.Problem(cp.Maximize(objective), [unit_diagonal])
    # How the solve went depends on D, which may be private, so nothing about it is shown.
    with warnings.catch_warnings(action="ignore"), suppress(cp.SolverError):
        data, chain, inverse = problem.get_problem_data(cp.SCS)
        answer = chain.solve_via_data(problem, data, solver_opts={"eps": accuracy})
        if answer["info"]["status_val"] == scs.SIGINT:  # SCS catches Ctrl-C, and CVXPY calls that a failure
            raise KeyboardInterrupt
        problem.unpack_results(answer, chain, inverse)
    if x.value is None:
        return None
    return x.value, np.reshape(unit_diagonal.dual_value, (2, n)).mean(axis=0)
