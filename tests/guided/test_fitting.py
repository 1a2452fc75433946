from dataclasses import replace

import numpy as np
import pytest

from raymotif.graph import Graph
from raymotif.inference.core.motif_total import MotifTotal
from raymotif.motifs import MOTIFS, TRIANGLE
from raymotif.runtime.inline import InlineExecutor
from raymotif.sdp.motif_forms import sparse_form
from raymotif.settings.synthesis import DescentSettings, ErrorSettings
from raymotif.synthesis.expected_error import expected_error, telling_cuts
from raymotif.synthesis.fitting import Fit, fit_weights
from raymotif.synthesis.gradients import edge_gradient
from raymotif.synthesis.repetitions import best_fit
from raymotif.synthesis.support import starting_graph
from raymotif.synthesis.target import Target
from raymotif.triangles import Pattern
from tests.guided.support import cut_error
from tests.support import community_graph, random_graph

DESCENT, ERROR, SURE = DescentSettings(), ErrorSettings(), MotifTotal(np.ones(1), largest_scale=1.3)
EVERY_MOTIF = pytest.mark.parametrize("motif", MOTIFS.values(), ids=MOTIFS)


@EVERY_MOTIF
def test_the_sparse_form_and_gradient_are_the_dense_ones(motif):
    graph = random_graph(25, 0.3, 0, weighted=True)
    w, pattern = graph.adjacency().toarray(), Pattern.of(graph)
    left = np.random.default_rng(0).standard_normal((25, 5))
    right = left * [1, 1, -1, -1, 0.3]
    form, paths = sparse_form(graph, pattern, motif)
    assert form @ np.eye(25) == pytest.approx(motif.matrix(w), rel=1e-5, abs=1e-9)
    dense = motif.gradient(w, left @ right.T)[graph.sources, graph.targets]
    assert edge_gradient(graph, pattern, motif, left, right, paths) == pytest.approx(
        dense, rel=1e-3, abs=1e-3
    )


@EVERY_MOTIF
def test_the_descent_lowers_the_true_error_of_a_sample(motif):
    graph, rng = community_graph(90), np.random.default_rng(0)
    target = Target.of(motif, graph, np.ones(graph.edge_count))
    start = starting_graph(target, graph.edge_count * 2 // 3, rng, DESCENT)
    before, after = (fit_weights(InlineExecutor(), target, start, steps, rng, DESCENT) for steps in (0, 80))
    errors = [cut_error(graph, Graph.from_table(one.graph), motif) for one in (before, after)]
    assert start.edge_count == graph.edge_count * 2 // 3
    assert after.error < before.error
    assert errors[1] < 0.95 * errors[0]


def test_the_repetition_with_the_lowest_sdp_value_is_kept():
    graph = community_graph(12)

    class WithKnownFits(InlineExecutor):
        def repeat(self, work, calls):
            return [Fit(graph.with_weights(graph.weights * k).to_table(), k) for k in (3, 1, 2)]

    target = Target.of(TRIANGLE, graph, np.ones(graph.edge_count))
    best = best_fit(WithKnownFits(), target, 5, 1, np.random.SeedSequence(0).spawn(3), DESCENT)
    assert set(best.weights) == {1}


def test_the_expected_error_is_the_cut_error_against_a_draw_and_finds_the_best_scale():
    draw, other = community_graph(seed=0), community_graph(seed=1)

    def score(output, may_scale):
        cuts = telling_cuts(InlineExecutor(), output, [draw], TRIANGLE, 1, np.random.default_rng(0), ERROR)
        return expected_error(cuts, SURE, may_scale, ERROR)

    assert score(other, may_scale=False).error == pytest.approx(cut_error(draw, other), rel=0.1)
    scaled = score(draw.with_weights(draw.weights * 2), may_scale=True)
    assert scaled.scale == pytest.approx(1 / 8, abs=0.001)
    assert scaled.error < 0.005


def test_the_scale_leans_against_understating_a_cut_where_all_triangles_are_modelled():
    ours, theirs = [[[130.0, 70, 100, 100]]], [[[100.0, 100, 100, 100]]]
    cuts = np.array(ours + theirs)
    even = expected_error(cuts, SURE, may_scale=True, settings=ERROR)
    leaning = expected_error(cuts, replace(SURE, modelled=60.0), may_scale=True, settings=ERROR)
    assert (even.scale, even.error) == pytest.approx((1, 0.3))
    assert 1.02 < leaning.scale < 1.06
    assert leaning.error == pytest.approx(0.3, rel=0.1)
