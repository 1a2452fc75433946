"""The posterior's means, its samples of whole graphs, and its diagnostics."""

import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from benchmarks.planted import inside_share, planted_graph
from benchmarks.small_core import small_core
from raymotif.inference.core.likelihood import core_likelihood
from raymotif.inference.core.sampling import run_chain
from raymotif.inference.diagnostics import TRACED, diagnose
from raymotif.settings import Settings
from tests.guided.support import INFERENCE, measurements, posterior_of, synthesis
from tests.support import community_graph

SMALL = community_graph(80, groups=4)
SPARSE, _ = planted_graph(3000, 7500, group_count=4)
IN_WAVES = small_core(150, first_wave=100, groups=4)


def with_weights(graph):
    return graph.with_weights(np.random.default_rng(0).geometric(0.3, graph.edge_count))


def correlated(memory, chains=4, steps=4000):
    """Traces of autoregressive chains of unit variance, whose autocorrelation time is known."""
    kicks = np.random.default_rng(0).standard_normal((chains, steps, len(TRACED)))
    return 100 + lfilter([(1 - memory**2) ** 0.5], [1, -memory], kicks, axis=1)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("rim", [False, True], ids=["all core", "with a rim"])
def test_samples_are_whole_graphs_that_average_to_the_mean(rim, weighted):
    graph = SPARSE if rim else SMALL
    graph = with_weights(graph) if weighted else graph
    posterior = posterior_of(measurements(graph, 4, settings=IN_WAVES))
    samples, means = posterior.sample(20, np.random.default_rng(0)), posterior.mean()
    assert {(one.vertex_count, one.weighted) for one in samples} == {(graph.vertex_count, weighted)}
    assert weighted or all(set(one.weights) == {1} for one in samples)

    inside = np.mean([one.induced(posterior.members).weights.sum() for one in samples])
    outside = np.mean([one.outside(posterior.members).weights.sum() for one in samples])
    assert inside == pytest.approx(means.core.graph.weights.sum(), rel=0.05)
    assert outside == pytest.approx(means.rim.total_weight if rim else 0, rel=0.02)
    assert inside + outside == pytest.approx(graph.weights.sum(), rel=0.15)


def test_samples_do_not_sharpen_the_groups_as_the_output_does():
    posterior = posterior_of(measurements(SPARSE, 4, settings=IN_WAVES))
    (sample,), groups = posterior.sample(1, np.random.default_rng(0)), posterior.mean().rim.groups
    output = synthesis(SPARSE, 4, settings=IN_WAVES, unweighted_output=True).graph
    assert inside_share(sample, groups) == pytest.approx(inside_share(SPARSE, groups), abs=0.04)
    assert inside_share(output, groups) > inside_share(sample, groups) + 0.03


def test_samples_differ_even_where_they_share_a_state_and_follow_from_the_generator():
    posterior = posterior_of(measurements(SMALL, 2), chains=2)
    count = 2 * posterior.diagnostics().states
    first, again = (posterior.sample(count, np.random.default_rng(5)) for _ in range(2))
    assert len({state.left.tobytes() for state in posterior.chains.states}) == count / 2
    assert len({one.targets.tobytes() for one in first}) == count
    assert [one.to_table() for one in first] == [one.to_table() for one in again]


@pytest.mark.parametrize("memory", [0, 0.8])
def test_converged_chains_have_an_r_hat_near_1_and_the_effective_size_of_theory(memory):
    found = diagnose(correlated(memory), states=8)
    for name in TRACED:
        assert found.split_r_hat[name] == pytest.approx(1, abs=0.015)
        assert found.effective_sample_size[name] == pytest.approx(
            16_000 * (1 - memory) / (1 + memory), rel=0.3
        )


@pytest.mark.parametrize(
    ("chains", "offsets"),
    [(4, np.array([0, 0, 0, 3])[:, None]), (1, np.linspace(0, 4, 4000))],
    ids=["one chain is elsewhere", "a lone chain drifts"],
)
def test_disagreement_is_flagged_in_the_total_that_has_it(chains, offsets):
    traces = correlated(0.5, chains)
    traces[:, :, 0] += offsets
    found, (moved, other) = diagnose(traces, states=8), TRACED
    assert found.split_r_hat[other] < 1.02 < 1.4 < found.split_r_hat[moved]
    assert found.effective_sample_size[moved] < 20 < 500 < found.effective_sample_size[other]
    assert found.relative_spread[moved] == pytest.approx(0.014, rel=0.15)


def test_real_chains_agree_unless_they_sample_different_posteriors():
    """Under faint answers the prior learns nothing, so the chains mix well."""
    likelihood = core_likelihood(measurements(SMALL, 0.3), None, INFERENCE)
    denser = replace(likelihood, edge_range=(2 * likelihood.edge_range[1],) * 2)
    first, second, third = (
        run_chain(one, 14, 1500, seed, INFERENCE).traces
        for one, seed in zip(
            (likelihood, likelihood, denser), np.random.SeedSequence(0).spawn(3), strict=True
        )
    )
    assert diagnose(np.array([first, second]), 32).split_r_hat["edge_count"] < 1.1
    assert diagnose(np.array([first, third]), 32).split_r_hat["edge_count"] > 2


def test_chains_that_stand_still_are_judged_by_where_they_stand():
    together, apart = (diagnose(np.ones((2, 400, 2)) * np.array([5, at])[:, None, None], 4) for at in (5, 9))
    assert together.split_r_hat["edge_count"] == 1
    assert 10 < apart.split_r_hat["edge_count"] < np.inf


@pytest.mark.parametrize("steps", [3, 100])
def test_the_receipt_has_the_diagnostics_as_strict_json(steps):
    settings = Settings().changed({"inference.chain.most_steps": steps})
    found = synthesis(SMALL, 2, repetitions=2, steps=0, settings=settings).details["diagnostics"]
    assert json.loads(json.dumps(found, allow_nan=False)) == found
    assert (found["chains"], found["states"]) == (2, 6 if steps == 100 else 4)
    for figure in ("split_r_hat", "effective_sample_size", "relative_spread"):
        assert [found[figure][name] is None for name in TRACED] == [steps == 3] * 2
