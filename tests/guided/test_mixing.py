"""Public attributes steer the model, and the output mixes as the input does."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.curators import curator_for
from benchmarks.planted import planted_graph
from benchmarks.small_core import small_core
from raymotif.analysis.group_mixing import assortativity
from raymotif.inference.attributes.mixing import Mixing
from raymotif.inference.core.likelihood import core_likelihood
from raymotif.inference.core.sampling import run_chain
from raymotif.inference.leiden import modularity
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget
from raymotif.privacy.noise import Noise
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.mixing_table import MixingTable
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.runtime.inline import InlineExecutor
from raymotif.settings import Settings
from raymotif.settings.synthesis import StepSettings
from raymotif.strategies.guided.method import Guided
from raymotif.synthesis.swaps import swapped
from tests.guided.support import INFERENCE, cut_error, declared, measurements, synthesis
from tests.support import community_graph, random_graph

GRAPH, CLASSES = planted_graph(600, 15_000, group_count=8, seed=0)
COIN = np.random.default_rng(0).integers(2, size=600)


def alike_share(graph, values):
    return np.average(values[graph.sources] == values[graph.targets], weights=graph.weights)


@pytest.mark.parametrize("form", ["plain", "weighted", "unweighted output"])
@pytest.mark.parametrize("rim", [False, True], ids=["all core", "with a rim"])
def test_each_assortativity_is_kept_where_the_answers_lose_it(form, rim):
    weights = np.random.default_rng(0).geometric(0.7, GRAPH.edge_count)
    graph = GRAPH.with_weights(weights) if form == "weighted" else GRAPH
    columns, plain = (CLASSES, CLASSES % 2, COIN), form == "unweighted output"
    options = {"attributes": declared(*columns), "settings": small_core(150, 100, 4) if rim else Settings()}
    released = synthesis(graph, 0.7, unweighted_output=plain, steps=2, **options).graph
    measured = measurements(graph, 0.7, **options)
    # The tables' own noise, of scale 0.003 in the share, is judged apart from how closely they are met.
    for values, table in zip(columns, measured.all(MixingTable), strict=True):
        tabled = table.value[: table.query.width].sum() / table.value.sum()
        assert tabled == pytest.approx(alike_share(graph, values), abs=0.03)
        assert alike_share(released, values) == pytest.approx(tabled, abs=0.015)
    assert released.weighted != plain
    assert len(set(zip(released.sources, released.targets, strict=True))) == released.edge_count
    assert np.all(released.sources < released.targets)


def test_a_telling_attribute_lowers_the_cut_error_and_finds_more_real_edges():
    graph, classes = community_graph(128, groups=8, inside=0.8, across=0.02), np.arange(128) % 8
    errors = []
    for seed in range(5):  # the gain is about a third, and varies by a fifth from one release to the next
        without, steered = (
            synthesis(graph, 0.7, seed, attributes=given, steps=2).graph for given in ((), declared(classes))
        )
        assert assortativity(without, classes) < assortativity(graph, classes) - 0.05
        assert steered.shared_with(graph).mean() > 2 * without.shared_with(graph).mean()
        errors.append([cut_error(graph, without), cut_error(graph, steered)])
    without, steered = np.mean(errors, axis=0)
    assert steered < 0.9 * without


# The limits are 3.5 standard errors. An effect that took up the disagreement would give about 0.9 and −0.25.
@pytest.mark.parametrize(("excess", "limit"), [(0.5, 0.4), (2, 0.15)])
def test_a_coin_earns_no_homophily_where_the_measured_total_disagrees_with_the_answers(excess, limit):
    # Without the degrees, which are where the total comes from and so could not disagree with it.
    measured = measurements(GRAPH, 0.5, attributes=declared(COIN))
    measured = replace(measured, items=tuple(one for one in measured if one is not measured[Degrees]))
    likelihood = core_likelihood(measured, None, INFERENCE)
    likelihood = replace(likelihood, edge_range=(excess * GRAPH.edge_count,) * 2)
    last = run_chain(likelihood, 14, 200, np.random.SeedSequence(0), INFERENCE).samples[-1]
    assert abs(assortativity(last.graph, COIN)) < limit


def test_tables_are_measured_only_where_they_are_sharper_and_all_charges_add_up():
    def charges(epsilon, *columns):
        curator = curator_for(GRAPH, Budget(epsilon), Noise(0), declared(*columns))
        Guided().measure(curator, ReleaseOptions(epsilon))
        assert sum(charge.epsilon for charge in curator.budget.charges) == pytest.approx(epsilon)
        return {charge.name: charge.epsilon for charge in curator.budget.charges}

    assert list(charges(1, CLASSES, COIN)) == ["edge count", "mixing table 1", "mixing table 2", "pairs"]
    assert list(charges(8, CLASSES)) == ["edge count", "pairs"]
    assert list(charges(1, np.zeros(600, int))) == ["pairs"]
    assert charges(1, *[COIN] * 40)["pairs"] > 0.84


@pytest.mark.parametrize("epsilon", [1e-6, 1, 1e12])
@pytest.mark.parametrize("rim", [False, True], ids=["all core", "with a rim"])
@pytest.mark.parametrize("density", [0, 0.3])
def test_odd_attributes_and_extreme_inputs_give_a_sound_graph(epsilon, rim, density):
    attributes = declared(np.arange(40) // 2, np.arange(40) == 0, np.zeros(40, int))
    settings = small_core(12, first_wave=6, groups=3) if rim else Settings()
    with np.errstate(invalid="raise", divide="raise"):
        released = synthesis(
            random_graph(40, density, 0), epsilon, attributes=attributes, steps=1, settings=settings
        ).graph
    assert np.all((released.weights > 0) & np.isfinite(released.weights))


def test_measurements_with_attributes_and_no_tables_still_give_a_graph():
    measured = measurements(GRAPH, 4, attributes=declared(CLASSES))
    bare = replace(measured, items=(measured[PairAnswers],))
    released = Guided().synthesise(bare, ReleaseOptions(4, repetitions=1, steps=0), InlineExecutor()).graph
    assert assortativity(released, CLASSES) == pytest.approx(assortativity(GRAPH, CLASSES), abs=0.1)


def test_swaps_keep_degrees_and_groups_and_stay_out_of_the_core():
    core = np.arange(100)
    graph = GRAPH.only(np.arange(GRAPH.edge_count) % 5 == 0).outside(core)
    none = graph.only(np.zeros(graph.edge_count, bool))
    mixing = Mixing(COIN, 1, np.array([0.8, 0.2]))
    after = swapped(graph, none, [mixing], CLASSES, core, np.random.default_rng(0), StepSettings())
    assert np.mean(COIN[after.sources] == COIN[after.targets]) == pytest.approx(0.8, abs=0.01)
    assert np.array_equal(after.degrees(), graph.degrees())
    assert modularity(after.adjacency(), CLASSES) == pytest.approx(modularity(graph.adjacency(), CLASSES))
    assert not after.within(core).any()
