from dataclasses import replace

import cvxpy as cp
import numpy as np
import pytest
from scipy.spatial.distance import squareform

from raymotif.domain import GraphDomain
from raymotif.motifs import MOTIFS, TRIANGLE, WEDGE
from raymotif.options import ReleaseOptions
from raymotif.privacy.paper.gap import GapProblem, solve_gap
from raymotif.runtime.inline import InlineExecutor
from raymotif.strategies.paper import schedule
from raymotif.strategies.paper.method import Paper
from raymotif.strategies.paper.projection import project
from raymotif.strategies.paper.repetition import Course, drawn_gradient
from tests.paper.support import curator_of, cut_error, synthesise
from tests.support import community_graph, random_graph


@pytest.mark.parametrize("seed", range(12))
def test_the_projection_agrees_with_cvxpy(seed):
    rng = np.random.default_rng(seed)
    moved, caps = rng.lognormal(0, 1.5, 15), rng.uniform(0.1, 3, 15)
    total = caps.sum() * (seed + 0.1) / 12
    x = cp.Variable(15)
    problem = cp.Problem(cp.Minimize(cp.sum(cp.kl_div(x, moved))), [cp.sum(x) == total, x <= caps])
    problem.solve(cp.SCS, eps=1e-9)
    assert np.exp(project(np.log(moved), total, caps)) == pytest.approx(x.value, abs=1e-5)


@pytest.mark.parametrize("spread", [0, 1, 1e5])
@pytest.mark.parametrize("fullness", [1e-9, 0.5, 1])
def test_the_projection_is_feasible_at_the_extremes(spread, fullness):
    rng = np.random.default_rng(0)
    logarithms, caps = spread * rng.standard_normal(200), rng.uniform(0.1, 3, 200)
    total = fullness * caps.sum()
    weights = np.exp(project(logarithms, total, caps))
    assert weights.sum() == pytest.approx(total, rel=1e-9)
    assert (weights <= caps * (1 + 1e-12)).all()
    assert np.exp(project(logarithms, total, None)).sum() == pytest.approx(total)


@pytest.mark.parametrize("motif", MOTIFS.values(), ids=MOTIFS)
def test_the_mean_step_is_the_gradient_of_the_score(motif):
    rng, problem = np.random.default_rng(0), GapProblem(motif, 3, 1, 5, "newton")
    target, (weights, anchor) = problem.target(random_graph(5, 0.7, 0, weighted=True)), rng.random((2, 10))
    course = Course(motif, GraphDomain(5), 1, None, rng.random(10), 1, 1)

    def score(at):
        return 5 * solve_gap(problem, target, at, 1e-10, None).value + course.penalty(at, anchor)

    # The gradient is quadratic in z, so its mean is its sum over the columns of a root of X.
    root = solve_gap(problem, target, weights, 1e-10, None).correlate(np.eye(10))
    mean = sum(drawn_gradient(motif, weights, z) for z in root.T) + course.penalty_gradient(weights, anchor)
    differences = [(score(weights + nudge) - score(weights - nudge)) / 2e-5 for nudge in 1e-5 * np.eye(10)]
    assert mean == pytest.approx(differences, abs=1e-5)


@pytest.mark.parametrize("motif", [TRIANGLE, WEDGE], ids=["triangle", "wedge"])
def test_the_quadratic_term_is_just_enough_for_convexity(motif):
    """X of all −1 across its blocks bends the objective most, at the caps."""
    caps, z = np.full(15, 1.5), -2 * (1 - np.eye(6))
    domain = GraphDomain(6)
    course = Course(motif, domain, 1, caps, schedule.curvature_under(domain, caps, motif), 1, 1)

    def gradient(at):
        return squareform(motif.gradient(squareform(at), z), checks=False) + course.penalty_gradient(at, 0)

    hessian = np.array([(gradient(caps + nudge) - gradient(caps - nudge)) / 2 for nudge in np.eye(15)])
    assert np.linalg.eigvalsh(hessian)[0] == pytest.approx(0, abs=1e-9)


def test_the_schedule_follows_the_formulas():
    caps, options = np.full(45, 2.0), ReleaseOptions(3, "paper")
    domain = GraphDomain(10)
    reach = schedule.reach_under(domain, caps, schedule.curvature_under(domain, caps, TRIANGLE), TRIANGLE, 5)
    assert reach == schedule.Reach(motif=8 * 3 * 2 * 2, quadratic=8 * 2 * 2, leverage=5)
    assert schedule.step_count(10, 60, reach, options) == np.ceil(60 * (3 * 96 + 32) / (50 * np.log(1e7)))
    assert schedule.step_count(10, 1e9, reach, options) == schedule.MOST_DEFAULT_STEPS
    bound = (96 + 32 * 4 / 3) * np.log(10)
    assert schedule.step_size(10, 24, reach, options) == pytest.approx(np.sqrt(2 * np.log(10) / 24) / bound)


@pytest.mark.parametrize("motif", MOTIFS.values(), ids=MOTIFS)
def test_the_draws_alone_lower_the_error(motif, monkeypatch):
    """With no quadratic term and no caps, nothing but the draws says where the edges are.

    λ is above 2s at any ε, so it takes heavy edges for so small a graph to stand out from it.
    """
    cliques = community_graph(12, groups=2, inside=1, across=0)
    graph, step_size = cliques.with_weights(np.full(30, 20)), 4e-3 / 20 ** (motif.edges - 1)

    def error():
        options = ReleaseOptions(1e9, "paper", motif.name, repetitions=1, steps=500, step_size=step_size)
        measured = Paper().measure(curator_of(graph), options)
        blind = replace(measured, course=replace(measured.course, curvature=0.0, caps=None))
        return cut_error(motif, graph, Paper().synthesise(blind, options, InlineExecutor()).graph)

    at_start = cut_error(motif, graph, synthesise(graph, 1e9, motif=motif.name, steps=0).graph)
    informed = error()
    monkeypatch.setattr("raymotif.sdp.log_det.Point.correlate", lambda self, normals: normals)
    uninformed = error()
    assert informed < 0.4 * min(at_start, uninformed)
