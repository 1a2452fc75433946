import math

import numpy as np
import pytest
from scipy import stats

import raymotif
from raymotif.motifs import TRIANGLE
from tests.paper.support import synthesise
from tests.support import random_graph, write_edges

both_baselines = pytest.mark.parametrize("method", ["laplace", "rr"])


@pytest.mark.parametrize("weighted", [False, True])
def test_laplace_adds_noise_of_scale_one_over_epsilon(weighted):
    graph = random_graph(120, 0.3, 0, weighted)
    noise = synthesise(graph, 0.5, "laplace").graph.pair_weights() - graph.pair_weights()
    right, *wrong = (stats.kstest(noise, stats.laplace(0, 2 * off).cdf).pvalue for off in (1, 0.7, 1.3))
    assert right > 0.01 > max(wrong)


def test_rr_flips_edges_and_gaps_alike_and_debiases():
    graph, flip = random_graph(200, 0.3, 0), 1 / (1 + math.e)
    truth, released = graph.pair_weights(), synthesise(graph, 1, "rr").graph.pair_weights()
    assert np.unique(released) == pytest.approx((np.array([0, 1]) - flip) / (1 - 2 * flip))
    for present in (False, True):
        flipped = (released[truth == present] > 0) != present
        assert stats.binomtest(flipped.sum(), len(flipped), flip).pvalue > 0.01


@both_baselines
def test_triangles_are_unbiased_unless_clipped(method):
    graph = random_graph(20, 0.3, 0)

    def triangles(released):
        return TRIANGLE.matrix(released.adjacency().toarray()).sum()

    signed, clipped = (
        [triangles(synthesise(graph, 2, method, seed, nonnegative=clip).graph) for seed in range(150)]
        for clip in (False, True)
    )
    assert stats.ttest_1samp(signed, triangles(graph)).pvalue > 0.01
    assert stats.ttest_1samp(clipped, triangles(graph), alternative="greater").pvalue < 1e-6


@both_baselines
def test_nonnegative_only_clips_and_says_what_it_costs(method):
    graph = random_graph(20, 0.3, 0)
    signed, clipped = (synthesise(graph, 1, method, nonnegative=clip) for clip in (False, True))
    assert signed.graph.weights.min() < 0
    assert np.array_equal(clipped.graph.pair_weights(), np.maximum(signed.graph.pair_weights(), 0))
    assert (signed.warnings, "too large" in clipped.warnings[0]) == ((), True)


@both_baselines
def test_a_huge_epsilon_returns_the_graph_and_a_tiny_one_stays_finite(method):
    graph = random_graph(20, 0.3, 0)
    assert np.array_equal(synthesise(graph, 1e12, method).graph.pair_weights(), graph.pair_weights())
    assert 1e5 < np.abs(synthesise(graph, 1e-6, method).graph.weights).mean() < 1e7


def test_weights_come_back_in_the_users_units_and_rr_refuses_them(tmp_path):
    graph = random_graph(60, 1, 0, weighted=True)
    path = write_edges(graph, tmp_path / "graph.csv")
    release = raymotif.release(path, 4, method="laplace", weight_unit=10, ray="off", insecure_seed=0)
    assert np.abs(release.graph.to_scipy() - graph.adjacency()).sum() / (60 * 59) == pytest.approx(
        2.5, rel=0.1
    )
    assert release.receipt["charges"] == [{"name": "pairs", "epsilon": 4, "delta": 0}]
    with pytest.raises(raymotif.InputError, match="this graph is weighted"):
        raymotif.release(path, 4, method="rr", ray="off")
