"""The shares of the output's edges and weight that are expected to be real, against the true ones."""

import numpy as np
import pytest

import raymotif
from benchmarks.planted import planted_graph
from benchmarks.real_shares import real_weight_share
from benchmarks.small_core import small_core
from raymotif.domain import GraphDomain
from raymotif.inference.core.pooling import chances_if_chosen
from raymotif.inference.core.weights import infer_weights
from raymotif.settings import Settings
from tests.guided.support import INFERENCE, declared, synthesis
from tests.support import community_graph, write_edges

EDGES, WEIGHT = "expected_real_edge_share", "expected_real_weight_share"


def with_contacts(graph):
    return graph.with_weights(np.ceil(np.random.default_rng(1).lognormal(1, 1.5, graph.edge_count)))


CONTACTS, CLASSES = with_contacts(community_graph(120, groups=4, inside=0.9, across=0.05)), np.arange(120) % 4
PLANTED, SPARSE_CLASSES = planted_graph(400, 3000, group_count=4)
SPARSE = with_contacts(PLANTED)


@pytest.mark.parametrize("attributes", [False, True], ids=["no attributes", "attributes"])
@pytest.mark.parametrize("rim", [False, True], ids=["all core", "with a rim"])
def test_the_share_of_weight_on_real_edges_is_as_expected(rim, attributes):
    graph, classes = (SPARSE, SPARSE_CLASSES) if rim else (CONTACTS, CLASSES)
    settings = small_core(120, first_wave=60, groups=4) if rim else Settings()
    result = synthesis(
        graph, 4, attributes=declared(classes) if attributes else (), steps=2, settings=settings
    )
    # The true share varies by about 0.02 with the rim's few heavy edges, and by 0.005 without a rim.
    tolerance = 0.08 if rim else 0.02
    assert result.details[WEIGHT] == pytest.approx(real_weight_share(result.graph, graph), abs=tolerance)


def test_an_unweighted_output_has_the_same_share_of_weight_as_of_edges():
    result = synthesis(CONTACTS, 4, unweighted_output=True, attributes=declared(CLASSES))
    assert result.details[WEIGHT] == result.details[EDGES]
    assert result.details[EDGES] == pytest.approx(result.graph.shared_with(CONTACTS).mean(), abs=0.1)


def test_only_a_weighted_graph_has_a_share_of_weight():
    assert WEIGHT not in synthesis(community_graph(30), 4, steps=0).details


def test_edges_far_lighter_than_a_unit_count_as_real():
    """Four edges in five are lighter than the noise."""
    graph = CONTACTS.with_weights(CONTACTS.weights / 80)
    results = [synthesis(graph, 8, seed, steps=2) for seed in range(4)]
    gaps = [result.details[EDGES] - result.graph.shared_with(graph).mean() for result in results]
    # Without the light edges it is −0.14. With them a lone chain gives 0.05, at a standard error of 0.025.
    assert -0.05 < np.mean(gaps) < 0.15


@pytest.mark.parametrize(("median", "least", "most"), [(0.5, 1.4, 3.5), (30, 1, 1.1)])
def test_light_edges_are_inferred_only_where_the_heavy_ones_point_to_them(median, least, most):
    rng, pairs = np.random.default_rng(0), 400 * 399 // 2
    weights = (rng.random(pairs) < 0.2) * rng.lognormal(np.log(median), 1.3, pairs)
    answers = (weights + rng.laplace(size=pairs)).astype(np.float32)
    *_, inferred = infer_weights(GraphDomain(400), answers, 1.0, INFERENCE.likelihood)
    assert least <= inferred.light_odds_ratio <= most


def test_choosing_pairs_by_their_sampled_chances_does_not_flatter_them():
    rng = np.random.default_rng(0)
    true = rng.uniform(0.05, 0.3, 100_000)
    samples, in_first_half = true * rng.uniform(0, 2, (3, len(true))), np.array([True, True, False])
    means = samples.mean(axis=0)
    chosen = rng.random(len(true)) < means
    judged = chances_if_chosen(means, samples[in_first_half].sum(axis=0), in_first_half)
    assert means[chosen].mean() > 1.08 * true[chosen].mean()
    assert judged[chosen].mean() == pytest.approx(true[chosen].mean(), rel=0.02)


def test_resampling_gives_the_share_and_the_warning_again(tmp_path):
    source, saved = write_edges(CONTACTS, tmp_path / "graph.csv"), tmp_path / "saved"
    quick = {"repetitions": 1, "steps": 2, "insecure_seed": 1, "ray": "off"}
    first = raymotif.release(source, 8, weight_unit=2, save_measurements=saved, **quick)
    again = raymotif.resample(saved, **quick)
    assert again.receipt[WEIGHT] == pytest.approx(real_weight_share(again.graph, CONTACTS), abs=0.05)
    heavy = [warning for warning in first.receipt["warnings"] if "heavy edges" in warning]
    assert len(heavy) == 1
    assert heavy[0] in again.receipt["warnings"]
