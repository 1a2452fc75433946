import numpy as np
import pytest
from scipy.linalg import eigh

from raymotif.sdp import log_det
from raymotif.sdp.scs import solve_with_scs
from tests.support import community_graph


def gap(n, norm, seed=0):
    upper = np.triu(np.random.default_rng(seed).standard_normal((n, n)), 1)
    return (upper + upper.T) * norm / np.linalg.norm(upper + upper.T, 2)


def objective(d, x):
    return 2 * (d * x[: len(d), len(d) :]).sum() + np.linalg.slogdet(x)[1]


def relative_distance(x, other):
    return np.linalg.norm(eigh(other, x, eigvals_only=True) - 1)


@pytest.mark.parametrize(("n", "norm"), [(2, 1), (6, 0.05), (9, 1), (12, 5)])
def test_newton_agrees_with_scs(n, norm):
    d = gap(n, norm)
    solution, (x, dual) = log_det.solve(d, 1e-10), solve_with_scs(d, accuracy=1e-9)
    assert np.abs(solution.matrix() - x).max() < 1e-5
    assert solution.value == pytest.approx(objective(d, x), abs=1e-5)
    assert solution.dual == pytest.approx(dual, rel=1e-4)


@pytest.mark.parametrize("norm", [1e-9, 0.3, 30, 1e4])
def test_the_answer_meets_the_optimality_conditions_at_any_scale(norm):
    d = gap(25, norm)
    solution = log_det.solve(d, 1e-8)
    x = solution.matrix()
    slack = np.diag(np.tile(solution.dual, 2)) - np.block([[0 * d, d], [d, 0 * d]])
    assert x.diagonal() == pytest.approx(1, abs=1e-7)
    assert np.abs(slack @ x - np.eye(50)).max() < 1e-8
    assert solution.value == pytest.approx(objective(d, x), rel=1e-6, abs=1e-9)


def test_the_decrement_certifies_the_matrix_and_the_value():
    tightest = 0
    for seed in range(30):
        d = gap(3 + seed % 9, 2.0 ** (seed % 7 - 2), seed)
        exact = log_det.solve(d, 1e-11)
        for tolerance in (0.3, 0.1, 0.004):
            rough = log_det.solve(d, tolerance)
            bound = rough.decrement / (1 - 2 * rough.decrement)
            distance = max(
                relative_distance(exact.matrix(), rough.matrix()),
                relative_distance(rough.matrix(), exact.matrix()),
            )
            assert rough.decrement <= tolerance
            assert distance <= bound + 1e-10
            assert -1e-10 <= rough.value - exact.value <= rough.decrement**2 + 1e-10
            tightest = max(tightest, distance / (bound + 1e-9))
    assert tightest > 0.9


def test_a_warm_start_saves_iterations_and_a_bad_one_does_no_harm():
    d = gap(30, 8)
    moved = d + gap(30, 0.01, seed=1)
    cold = log_det.solve(moved, 1e-5)
    assert log_det.solve(moved, 1e-5, log_det.solve(d, 1e-5).dual).iterations <= 2 < cold.iterations
    for start in (np.zeros(30), np.full(30, np.nan), np.full(30, 1e6)):
        assert log_det.solve(moved, 1e-5, start).dual == pytest.approx(cold.dual, rel=1e-4)


@pytest.mark.parametrize("norm", [1e6, 1e8])
def test_a_huge_gap_is_solved_without_crawling(norm):
    w = community_graph(12, groups=2, inside=0.9).adjacency().toarray()
    d = (1 - np.eye(12)) * w.sum() / (12 * 11) - w
    assert log_det.solve(d * norm / np.linalg.norm(d, 2), 1e-5).iterations < 60


def test_a_tolerance_beyond_floating_point_fails_without_a_figure():
    with pytest.raises(log_det.NumericalError, match=r"^\D*$"):
        log_det.solve(gap(20, 3), 1e-30)
