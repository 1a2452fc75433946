"""The warning that edges of many units stand out from the noise, under each method that takes weights."""

import numpy as np
import pytest

import raymotif
from raymotif.synthesis.heavy_edges import standing_out
from tests.paper.support import synthesise
from tests.support import SHARED, community_graph, needs_shared

PLAIN = community_graph(24)
QUICK = {"steps": 0, "repetitions": 1}
each_method = pytest.mark.parametrize("method", ["guided", "laplace", "paper"])


def about_heavy_edges(warnings):
    return [warning for warning in warnings if "heavy edges" in warning]


def warnings_of(source, method, **options):
    release = raymotif.release(source, 2, method=method, insecure_seed=1, ray="off", **QUICK, **options)
    return about_heavy_edges(release.receipt["warnings"])


@each_method
def test_a_contact_log_is_warned_of_until_the_advice_is_followed(method, tmp_path):
    contacts = np.where(np.arange(PLAIN.edge_count) % 10 == 0, 100, 1)
    rows = np.repeat(np.column_stack([PLAIN.sources, PLAIN.targets]), contacts, axis=0)
    np.savetxt(log := tmp_path / "log.csv", rows, "%d", ",", header="source,target", comments="")
    (warning,) = warnings_of(log, method, count=True)
    assert all(flag in warning for flag in ("--weight-unit", "--unweighted", "--epsilon"))
    assert not warnings_of(log, method, count=True, weight_unit=100)
    assert not warnings_of(log, method, unweighted=True)


@each_method
def test_the_same_edges_are_hidden_by_a_smaller_epsilon(method):
    graph = PLAIN.with_weights(50 * PLAIN.weights)
    clear, faint = (synthesise(graph, epsilon, method, **QUICK).warnings for epsilon in (2, 0.02))
    assert about_heavy_edges(clear)
    assert not about_heavy_edges(faint)


def test_an_unweighted_output_is_not_said_to_show_weights():
    graph = PLAIN.with_weights(50 * PLAIN.weights)
    results = (synthesise(graph, 20, "guided", unweighted_output=plain, **QUICK) for plain in (False, True))
    assert ["how heavy" in about_heavy_edges(result.warnings)[0] for result in results] == [True, False]


@needs_shared
@pytest.mark.parametrize(("name", "method"), [("primary-school", "laplace"), ("hospital", "guided")])
def test_real_contact_graphs_are_warned_of(name, method):
    assert warnings_of(SHARED / f"graphs/{name}.csv", method)


def test_noise_alone_next_to_never_stands_out():
    rng = np.random.default_rng(0)
    # At the promised rate of 1 in 10,000, three alarms in 1,000 have a chance of 0.0002.
    assert sum(standing_out(rng.laplace(scale=3, size=500), 3) > 0 for _ in range(1000)) <= 2


@pytest.mark.parametrize(("count", "scales"), [(1, 30), (1000, 12)])
def test_those_that_stand_out_are_counted(count, scales):
    noisy = np.random.default_rng(0).laplace(scale=3, size=50_000)
    noisy[:count] += 3 * scales
    assert standing_out(noisy, 3) == pytest.approx(count, abs=1, rel=0.03)
