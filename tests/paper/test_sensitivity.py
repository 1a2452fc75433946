"""The claims that the privacy of `paper` rests on, over small graphs and their neighbours."""

import itertools

import numpy as np
import pytest
from scipy.linalg import eigh

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.motifs import EDGE, MOTIFS, TRIANGLE, WEDGE
from raymotif.privacy.paper import bounds
from raymotif.privacy.paper.draws import regulariser_for, tolerance_for
from raymotif.privacy.paper.gap import GapProblem, solve_gap
from raymotif.privacy.paper.selection import gap_value
from raymotif.privacy.units import BY_WEIGHT
from tests.paper.support import neighbouring_pairs

CLIP = 2.5
both_kinds = pytest.mark.parametrize("weighted", [False, True])
every_motif = pytest.mark.parametrize("motif", MOTIFS.values(), ids=MOTIFS)


def clip_for(weighted):
    return CLIP if weighted else 1


def sensitivity(motif, graph, clip):
    """The least s that a release can use without ℓ̃ having failed."""
    if motif is EDGE:
        return bounds.EDGE_SENSITIVITY
    exact = bounds.leverage(motif, bounds.clipped_matrix(graph, clip))
    return bounds.ENTRIES_AN_INSTANCE * (exact + bounds.Leverage(motif, clip).sensitivities[BY_WEIGHT])


@pytest.mark.parametrize("motif", [TRIANGLE, WEDGE], ids=["triangle", "wedge"])
def test_leverage_is_the_most_that_one_unit_adds(motif):
    for graph, _ in itertools.islice(neighbouring_pairs(True), 0, None, 20):
        w, gains = graph.adjacency().toarray(), []
        for i, j in itertools.combinations(range(len(w)), 2):
            more = w.copy()
            more[[i, j], [j, i]] += 1
            gains.append((motif.matrix(more) - motif.matrix(w)).sum() / 6)
        assert bounds.leverage(motif, w) == pytest.approx(max(gains))


@both_kinds
@pytest.mark.parametrize("motif", [TRIANGLE, WEDGE], ids=["triangle", "wedge"])
def test_leverage_moves_by_its_sensitivity_and_no_more(motif, weighted):
    clip = clip_for(weighted)
    moves = [
        np.ptp([bounds.leverage(motif, bounds.clipped_matrix(graph, clip)) for graph in pair])
        for pair in neighbouring_pairs(weighted)
    ]
    assert max(moves) == pytest.approx(bounds.Leverage(motif, clip).sensitivities[BY_WEIGHT])


@both_kinds
@every_motif
def test_the_objective_matrix_moves_by_at_most_s(motif, weighted):
    clip = clip_for(weighted)
    target = GapProblem(motif, clip, 1, 1, "newton").target
    ratios = [
        2 * np.abs(target(graph) - target(other)).sum() / sensitivity(motif, graph, clip)
        for graph, other in neighbouring_pairs(weighted)
    ]
    assert 0.7 < max(ratios) <= 1 + 1e-12


@both_kinds
@every_motif
@pytest.mark.parametrize("radius", [0.01, 0.9])
def test_the_covariance_and_the_score_stay_within_their_bounds(motif, weighted, radius):
    rng, clip = np.random.default_rng(0), clip_for(weighted)
    distances, score_moves = [], []
    for pair in itertools.islice(neighbouring_pairs(weighted), 0, None, 3):
        s = sensitivity(motif, pair[0], clip)
        problem = GapProblem(motif, clip, s, regulariser_for(s, radius), "newton")
        # From far below λ to far above it, where X is nearly singular.
        scale = (problem.regulariser * 10 ** rng.uniform(-2, 2)) ** (1 / motif.edges)
        current = scale * rng.random(GraphDomain(pair[0].vertex_count).pair_count)
        targets = [problem.target(graph) for graph in pair]
        x, other = (solve_gap(problem, a, current, tolerance_for(radius), None).matrix() for a in targets)
        distances.append(np.linalg.norm(eigh(other, x, eigvals_only=True) - 1))
        score_moves.append(np.ptp([gap_value(problem, a, current) for a in targets]))
    assert radius / 20 < max(distances) <= radius
    assert 0.4 < max(score_moves) <= 1.01


def test_the_solvers_errors_fit_in_the_margin_of_lambda():
    for radius in np.geomspace(1e-9, 0.99, 50):
        exact = 1 / (regulariser_for(1, radius) - 1)
        error = tolerance_for(radius) / (1 - 2 * tolerance_for(radius))
        assert error + (1 + error) * (exact + (1 + exact) * error) < radius


def test_without_the_clip_one_unit_could_move_leverage_without_limit():
    graph, other = (Graph.from_pair_weights(3, np.array([100.0, added, 0])) for added in (0, 1))
    for clip, move in [(np.inf, 100), (CLIP, CLIP)]:
        first, second = (bounds.leverage(TRIANGLE, bounds.clipped_matrix(g, clip)) for g in (graph, other))
        assert second - first == move
