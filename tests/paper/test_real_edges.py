import numpy as np
import pytest

import raymotif
from benchmarks.real_shares import real_weight_share
from raymotif.graph import Graph
from raymotif.io import ReadOptions, read_graph
from raymotif.runtime.inline import InlineExecutor
from tests.paper.support import synthesise
from tests.support import SHARED, community_graph, needs_shared, random_graph, write_edges

KEY, WEIGHT_KEY = "expected_real_edge_share", "expected_real_weight_share"
PLAIN = community_graph(120)
COUNTS = PLAIN.with_weights(np.random.default_rng(0).geometric(0.15, PLAIN.edge_count))
QUICK = {"steps": 0, "repetitions": 1}
SETTINGS = {
    "laplace": {"method": "laplace"},
    "laplace, clipped": {"method": "laplace", "nonnegative": True},
    "paper": {"method": "paper", **QUICK},
    "rr": {"method": "rr"},
    "rr, clipped": {"method": "rr", "nonnegative": True},
    "paper, edge motif": {"method": "paper", "motif": "edge", **QUICK},
}
FOR_WEIGHTS = list(SETTINGS)[:3]


class FixedExecutor(InlineExecutor):
    """One whose descent ends at the given weights."""

    def __init__(self, weights):
        super().__init__()
        self._weights = weights

    def repeat_once(self, work, calls):
        return [self._weights]


def assert_close(graph, setting, epsilons=(1, 2, 4, 20)):
    for epsilon in epsilons:
        result = synthesise(graph, epsilon, **SETTINGS[setting])
        truth = (graph.pair_weights() > 0)[result.graph.pair_weights() != 0].mean()
        assert result.details[KEY] == pytest.approx(truth, abs=0.1), epsilon
        assert (WEIGHT_KEY in result.details) == graph.weighted
        if graph.weighted:
            assert result.details[WEIGHT_KEY] == pytest.approx(
                real_weight_share(result.graph, graph), abs=0.1
            )


def warns_of_a_copy(result):
    return any("nearly a copy" in warning for warning in result.warnings)


@pytest.mark.parametrize("setting", SETTINGS)
@pytest.mark.parametrize("density", [0.02, 0.3, 0.95])
def test_the_share_is_close_to_the_truth(setting, density):
    assert_close(random_graph(100, density, 0), setting, (1, 2, 4, 20, 3000, 1e12))


@pytest.mark.parametrize("setting", FOR_WEIGHTS)
def test_the_share_is_close_to_the_truth_for_weighted_input(setting):
    assert_close(COUNTS, setting, (1, 2, 4, 20, 3000, 1e12))


def test_the_share_of_weight_follows_where_paper_puts_its_weight():
    weights = COUNTS.pair_weights()
    for output in (weights + 0.01, weights + 1, weights[::-1] + 0.01):
        result = synthesise(COUNTS, 40, executor=FixedExecutor(output), **QUICK)
        assert result.details[WEIGHT_KEY] == pytest.approx(real_weight_share(result.graph, COUNTS), abs=0.1)


def test_edges_far_lighter_than_a_unit_count_once_the_noise_is_lighter_still():
    assert_close(COUNTS.with_weights(COUNTS.weights / 100), "laplace", [400])


@needs_shared
@pytest.mark.parametrize(
    ("name", "settings"), [("jazz", SETTINGS), ("usair", SETTINGS), ("celegans", FOR_WEIGHTS)]
)
def test_the_share_is_close_to_the_truth_on_real_graphs(name, settings):
    graph = read_graph(SHARED / f"graphs/{name}.csv", ReadOptions()).graph
    for setting in settings:
        assert_close(graph, setting)


@pytest.mark.parametrize(("graph", "method"), [(PLAIN, "laplace"), (COUNTS, "laplace"), (PLAIN, "rr")])
def test_a_copy_among_faint_pairs_is_called_one(graph, method):
    noisy, faint, exact = (synthesise(graph, epsilon, method) for epsilon in (2, 20, 1e12))
    assert faint.details[KEY] < 0.3
    assert np.array_equal(faint.graph.pair_weights() > 0.5, graph.pair_weights() > 0)
    assert exact.details[KEY] == 1  # so the warning is the release's, as for any method
    assert [warns_of_a_copy(result) for result in (noisy, faint, exact)] == [False, True, False]


@pytest.mark.parametrize("graph", [PLAIN, COUNTS], ids=["unweighted", "weighted"])
def test_paper_is_called_a_copy_only_if_its_heavy_pairs_are_the_edges(graph):
    def warns(weights):
        return warns_of_a_copy(synthesise(graph, 200, executor=FixedExecutor(weights + 0.01), **QUICK))

    true = graph.pair_weights()
    assert warns(true)
    assert not warns(true[::-1])
    assert not warns(true * (np.arange(len(true)) % 10 == 0))


@pytest.mark.parametrize("setting", SETTINGS)
def test_pure_noise_is_never_called_a_copy(setting):
    results = [
        synthesise(random_graph(12, 0.3, 0), 1e-4, seed=seed, **SETTINGS[setting]) for seed in range(15)
    ]
    assert all(0 <= result.details[KEY] < 0.7 and not warns_of_a_copy(result) for result in results)


def test_an_empty_output_has_no_real_edges():
    assert synthesise(Graph.from_pair_weights(4, np.zeros(6)), 1e12, "laplace").details[KEY] == 0


def test_paper_gives_no_share_where_nothing_released_counts_the_edges():
    assert not {KEY, WEIGHT_KEY} & set(synthesise(COUNTS, 2, **SETTINGS["paper, edge motif"]).details)


def test_the_receipt_has_the_share_and_the_warning_in_the_users_unit(tmp_path):
    path = write_edges(COUNTS.with_weights(60 * COUNTS.weights), tmp_path / "graph.csv")
    receipt = raymotif.release(path, 20, method="laplace", weight_unit=60, ray="off", insecure_seed=0).receipt
    assert receipt[KEY] == pytest.approx((PLAIN.pair_weights() > 0).mean(), abs=0.05)
    assert sum("nearly a copy" in warning for warning in receipt["warnings"]) == 1
