import math

import numpy as np
import pytest
from scipy import stats

from raymotif.graph import Graph
from raymotif.motifs import TRIANGLE, WEDGE
from raymotif.privacy.budget import Charge
from raymotif.privacy.noise import Noise
from raymotif.privacy.paper import bounds
from raymotif.privacy.paper.draws import Draws, affordable_radius, regulariser_for
from raymotif.privacy.paper.gap import GapProblem, solve_gap
from raymotif.privacy.paper.selection import Selection, gap_value
from raymotif.privacy.real_values import GRID, grid_rate, noise_margin
from raymotif.runtime.inline import InlineExecutor
from tests.paper.support import curator_of
from tests.support import random_graph

GRAPH = random_graph(6, 0.8, seed=1, weighted=True)
STEPS = Charge("steps", 1e9, 1e-6)


def assert_fits(sample, distribution, scale):
    """It fits at this scale, and not at one that is 30% off."""
    chances = [stats.kstest(sample, distribution(0, scale * off).cdf).pvalue for off in (1, 0.7, 1.3)]
    # The right noise fails as often as the level says, so the level is low and the samples are large.
    assert chances[0] > 1e-4 > max(chances[1:])


def problem_for(steps, repetitions=1, sensitivity=1.0):
    regulariser = regulariser_for(sensitivity, affordable_radius(STEPS, repetitions, steps))
    return GapProblem(TRIANGLE, 3, sensitivity, regulariser, "newton")


def test_normals_are_standard():
    assert_fits(Noise(0).normal(50_000), stats.norm, 1)


@pytest.mark.parametrize("epsilon", [1e-4, 0.2, 50, 1e5])
@pytest.mark.parametrize("chance", [0.03, 5e-7])
def test_the_margin_holds_for_the_integer_noise(epsilon, chance):
    """At worst the rounding has lost a whole step."""
    steps = noise_margin(epsilon, chance) * GRID - 1
    assert stats.dlaplace(grid_rate(epsilon)).cdf(math.floor(-steps)) <= chance


@pytest.fixture
def noise_of_one_scale(monkeypatch):
    """Each draw is the scale that was asked for, so one release shows both the noise and the margin."""
    monkeypatch.setattr(Noise, "laplace", lambda self, rate, count: np.full(count, round(1 / rate)))


def test_the_total_has_its_noise_and_its_margin(noise_of_one_scale):
    total = bounds.total_bound(curator_of(GRAPH), Charge("total", 2))
    assert total - GRAPH.weights.sum() == pytest.approx((1 + math.log(30)) / 2, rel=0.003)


@pytest.mark.parametrize(("motif", "unit"), [(TRIANGLE, 3), (WEDGE, 1)])
def test_the_leverage_has_its_noise_and_its_margin(noise_of_one_scale, motif, unit):
    released = bounds.leverage_bound(curator_of(GRAPH), Charge("sensitivity", 2, 1e-6), motif, 3)
    exact = bounds.leverage(motif, np.minimum(GRAPH.adjacency().toarray(), 3))
    assert (released - exact) / unit == pytest.approx((1 + math.log(1e6)) / 2 + 1, rel=0.003)


def test_caps_and_anchors_have_their_noise():
    graph = random_graph(250, 0.5, seed=0, weighted=True)
    weights, curator = graph.pair_weights(), curator_of(graph)
    caps = bounds.weight_caps(curator, Charge("caps", 2), total=3 * len(weights))
    # On the grid the scale is just over 1/ε, and rounding may lose a step. So many pairs show that.
    margin = math.log(60 * 250**2) / (GRID * grid_rate(2)) + 1 / GRID
    assert_fits(caps - weights - 3 - margin, stats.laplace, 1 / 2)
    noises = np.array(bounds.noisy_anchors(curator, Charge("anchors", 2), 3, 4)) - np.minimum(weights, 3)
    assert_fits(noises.ravel(), stats.laplace, 4 / 2)
    assert np.abs(np.corrcoef(noises) - np.eye(4)).max() < 0.05


def test_bounds_keep_their_floors_under_the_worst_noise(monkeypatch):
    monkeypatch.setattr(Noise, "laplace", lambda self, rate, count: np.full(count, -(10**9)))
    curator, charge = curator_of(GRAPH), Charge("any", 1, 1e-6)
    assert bounds.total_bound(curator, charge) > 0
    assert bounds.weight_caps(curator, charge, total=30) == pytest.approx(2)
    assert bounds.leverage_bound(curator, charge, TRIANGLE, 3) == 3


def test_draws_have_the_covariance_of_the_sdp_and_run_out():
    problem, executor, current = problem_for(1500), InlineExecutor(), np.ones(15)
    (drawer,) = Draws(curator_of(GRAPH), STEPS, problem, 1, 1500).hand_out(executor)
    draws = np.array([drawer.draw(executor, current) for _ in range(1500)])
    x = solve_gap(problem, problem.target(GRAPH), current, 1e-9, None).matrix()
    assert np.linalg.cond(x) > 10
    whitened = np.linalg.solve(np.linalg.cholesky(x), draws.T)
    assert np.abs(np.cov(whitened) - np.eye(12)).max() < 0.13
    with pytest.raises(RuntimeError, match="no draws left"):
        drawer.draw(executor, current)


def test_repetitions_draw_apart_and_are_handed_out_once():
    draws, executor = Draws(curator_of(GRAPH), STEPS, problem_for(1, 2), 2, 1), InlineExecutor()
    first, second = (drawer.draw(executor, np.ones(15)) for drawer in draws.hand_out(executor))
    assert not np.isclose(first, second).any()
    with pytest.raises(RuntimeError, match="handed out before"):
        draws.hand_out(executor)


def test_draws_refuse_a_lambda_that_the_charge_does_not_cover():
    with pytest.raises(RuntimeError, match="λ is too small"):
        Draws(curator_of(GRAPH), Charge("steps", 1, 1e-6), problem_for(10), 1, 10)


def test_choose_is_exponential_in_the_cost():
    noise, costs = Noise(0), [10**30 + cost for cost in (3, 0, 1, 5)]
    counts = np.bincount([noise.choose(costs, 0.5) for _ in range(3000)])

    def chance(rate):
        weights = np.exp(-rate * np.array([3, 0, 1, 5]))
        return stats.chisquare(counts, 3000 * weights / weights.sum()).pvalue

    assert chance(0.5) > 0.01 > max(chance(0.35), chance(0.65))


def test_selection_weighs_the_sdp_value_and_the_penalty_as_charged(monkeypatch):
    heard = []
    monkeypatch.setattr(
        Noise, "choose", lambda self, costs, rate: heard.append(rate * np.array(costs)) or np.argmin(costs)
    )
    problem, executor = problem_for(1, sensitivity=7.0), InlineExecutor()
    candidates = [np.zeros(15), np.minimum(GRAPH.pair_weights(), 3)]
    selection = Selection(curator_of(GRAPH), Charge("selection", 0.5), problem)
    x = solve_gap(problem, problem.target(GRAPH), candidates[0], 1e-9, None).matrix()
    value = -2 * (problem.target(GRAPH) * x[:6, 6:]).sum() + problem.regulariser * np.linalg.slogdet(x)[1]
    penalty = value / 2  # so that the exact candidate wins, whichever graph was drawn
    assert selection.choose(executor, candidates, [0, penalty]) == 1
    assert len(heard) == 1
    (costs,) = heard
    assert costs == pytest.approx(0.5 * np.array([value, penalty]) / (2 * 1.02 * 7), abs=0.003)
    with pytest.raises(RuntimeError, match="made before"):
        selection.choose(executor, candidates, [0, 20])


def test_scs_is_finished_by_newton_and_may_fail(monkeypatch):
    newton, current = problem_for(1, sensitivity=10.0), np.ones(15)
    scs, target = GapProblem(**vars(newton) | {"solver": "scs"}), newton.target(GRAPH)
    exact = solve_gap(newton, target, current, 1e-12, None).dual
    assert solve_gap(scs, target, current, 1e-12, None).dual == pytest.approx(exact, rel=1e-11)
    # So loose a tolerance leaves the start as it is, which shows whose start it was.
    assert solve_gap(scs, target, current, 0.4, None).dual == pytest.approx(exact, rel=1e-4)
    assert solve_gap(newton, target, current, 0.4, None).dual != pytest.approx(exact, rel=1e-4)
    monkeypatch.setattr("raymotif.sdp.scs.solve_with_scs", lambda d: None)
    assert gap_value(scs, target, current) == gap_value(newton, target, current)


def test_an_empty_graph_has_a_target_of_full_size():
    assert problem_for(1).target(Graph.from_pair_weights(5, np.zeros(10))).tolist() == [[0] * 5] * 5
