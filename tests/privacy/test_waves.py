"""No pair is measured twice by the core and its waves, and their noise is what the one charge pays for."""

import numpy as np
import pytest
from scipy import stats

import raymotif
from benchmarks.curators import curator_for
from benchmarks.small_core import small_core
from raymotif.graph import Graph
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.mechanisms.waves import PairSurvey
from raymotif.privacy.noise import Noise
from raymotif.privacy.noise_models import Laplace
from raymotif.privacy.queries.group_totals import GroupTotals
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.strategies.guided import measuring
from tests.paper.support import curator_of
from tests.privacy.test_measurements import N, neighbours
from tests.privacy.test_noise import assert_fits_only
from tests.support import assert_same_measurements, random_graph, write_edges

CHARGE = Charge("test", 0.8)


@pytest.fixture
def noiseless(monkeypatch):
    monkeypatch.setattr(Noise, "laplace", lambda self, rate, count: np.zeros(count, int))
    monkeypatch.setattr(Noise, "flips", lambda self, epsilon, count: np.zeros(count, bool))
    monkeypatch.setattr(Laplace, "applied", lambda self, exact, source: exact)
    monkeypatch.setattr(PairAnswers, "arranged", lambda self, noisy: noisy)


def transcript(graph, core, questions):
    """Every true answer, to questions that are held fixed."""
    survey = PairSurvey(curator_of(graph), CHARGE, core, 3)
    return np.concatenate([survey.answers.value, *(survey.ask(*one).ravel() for one in questions)])


def largest_change(graph, core, questions):
    own = transcript(graph, core, questions)
    return max(np.abs(transcript(other, core, questions) - own).sum() for other in neighbours(graph))


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_whatever_is_asked_a_neighbour_moves_the_answers_by_one(noiseless, seed, weighted):
    """Even a caller that moves vertices between groups, from wave to wave, gets no pair twice."""
    rng = np.random.default_rng(seed)
    core = np.sort(rng.permutation(N)[: seed % N])
    order = np.split(rng.permutation(N), np.sort(rng.choice(np.arange(1, N), 3, replace=False)))
    questions = [(wave, rng.integers(3, size=N)) for wave in order]
    assert 0.9 < largest_change(random_graph(N, seed / 7, seed, weighted), core, questions) < 1 + 1e-9


@pytest.mark.parametrize("weighted", [False, True])
def test_the_questions_of_a_real_release_move_by_one(weighted, request, monkeypatch):
    graph, questions, ask = random_graph(N, 0.5, 0, weighted), [], PairSurvey.ask

    def overheard(survey, wave, groups):
        questions.append((wave.copy(), groups.copy()))
        return ask(survey, wave, groups)

    with monkeypatch.context() as patch:
        patch.setattr(PairSurvey, "ask", overheard)
        measured = measuring.measure(
            curator_of(graph), ReleaseOptions(2, insecure_seed=0, settings=small_core(4, 2, 3))
        )
    assert sorted(np.concatenate([wave for wave, _ in questions])) == list(range(N))
    request.getfixturevalue("noiseless")
    assert 0.9 < largest_change(graph, measured.core, questions) < 1 + 1e-9


def test_single_waves_miss_no_edge(noiseless):
    graph = random_graph(N, 0.6, 1)
    questions = [(np.array([vertex]), np.arange(N) % 3) for vertex in range(N)]
    assert transcript(graph, np.array([1, 2, 5]), questions).sum() == graph.edge_count


@pytest.mark.parametrize("again", [[0], [3, 3], [-N], [3, 3 - N]])
def test_a_vertex_is_never_asked_twice(again):
    survey, groups = (
        PairSurvey(curator_of(random_graph(N, 0.5, 0)), CHARGE, np.arange(2), 3),
        np.zeros(N, int),
    )
    survey.ask(np.array([0, 1]), groups)
    try:
        survey.ask(np.array(again), groups)
    except RuntimeError as error:
        assert "asked twice" in str(error)
    else:
        raise AssertionError("it was answered")


@pytest.mark.parametrize("group", [-1, 3])
def test_a_count_cannot_spill_into_another_row(group):
    survey = PairSurvey(curator_of(random_graph(N, 1, 0)), CHARGE, np.arange(2), 3)
    survey.ask(np.array([0]), np.full(N, -1))
    with pytest.raises(RuntimeError, match="has no group"):
        survey.ask(np.array([3, 4]), np.full(N, group))


def test_a_vertex_cannot_stand_twice_in_the_core():
    with pytest.raises(RuntimeError, match="stands twice"):
        PairSurvey(curator_of(random_graph(N, 1, 0)), CHARGE, np.array([0, 1, 1 - N]), 3)


@pytest.mark.parametrize("weighted", [False, True])
def test_each_count_has_noise_of_its_own_at_the_charged_epsilon(weighted):
    empty = Graph.from_pairs(4000, np.empty(0, int), np.empty(0, int), np.empty(0) if weighted else None)
    survey = PairSurvey(curator_of(empty), CHARGE, np.arange(3), 4)
    noise = np.array([survey.ask(wave, np.zeros(4000, int)) for wave in np.arange(4000).reshape(4, -1)])
    assert np.abs(np.corrcoef(noise.reshape(4, -1)) - np.eye(4)).max() < 0.1
    if weighted:
        assert_fits_only(noise.ravel(), lambda off: stats.laplace(0, off / CHARGE.epsilon))
    else:
        assert_fits_only(noise.ravel(), lambda off: stats.dlaplace(CHARGE.epsilon / off))


@pytest.mark.parametrize("weighted", [False, True])
def test_the_measurement_holds_the_counts_that_were_given(weighted):
    survey = PairSurvey(curator_of(random_graph(N, 0.5, 0, weighted)), CHARGE, np.arange(2), 3)
    waves, groups = [np.array([0, 5]), np.array([1, 2, 6]), np.array([3, 4])], np.arange(N) % 3
    given = np.vstack([survey.ask(wave, groups) for wave in waves])
    counts = survey.counts(groups)
    assert np.array_equal(counts.value[np.concatenate(waves)], given)
    assert counts.query.waves.tolist() == [0, 1, 1, 2, 2, 0, 1]


def test_the_group_totals_have_their_noise():
    graph, groups, core = random_graph(240, 0.2, 0), np.arange(240) % 120, np.arange(100)
    true = np.zeros((2, 120, 120))
    for source, target in zip(graph.sources, graph.targets, strict=True):
        true[(int(target >= 100), *sorted(groups[[source, target]]))] += 1
    errors = curator_of(graph).measure(GroupTotals(groups, 120, core), CHARGE).value - true
    upper = np.triu(np.ones(true.shape, bool))
    assert not errors[~upper].any()
    assert_fits_only(errors[upper], lambda off: stats.laplace(0, off / CHARGE.epsilon))


@pytest.mark.parametrize("weighted", [False, True])
def test_what_is_measured_in_waves_follows_from_the_charges_alone(weighted, monkeypatch):
    spend, decoy = Curator.spend, random_graph(40, 0.3, 9, weighted)
    monkeypatch.setattr(Curator, "spend", lambda *given: (decoy, spend(*given)[1]))
    options = ReleaseOptions(2, insecure_seed=1, settings=small_core(12, 6, 3))
    first, second = (
        measuring.measure(curator_for(graph, Budget(2), Noise(1)), options)
        for graph in (random_graph(40, 0.1, 0, weighted), random_graph(40, 0.9, 1, weighted))
    )
    assert first[WaveCounts].value.shape == (40, 3)
    assert_same_measurements(first, second)


def test_waves_that_fail_halfway_are_not_drawn_again_on_that_charge(tmp_path, monkeypatch):
    asked, ask = [], PairSurvey.ask

    def failing(survey, wave, groups):
        asked.extend(wave)
        if len(asked) > 20:
            raise MemoryError
        return ask(survey, wave, groups)

    monkeypatch.setattr(PairSurvey, "ask", failing)
    path, ledger = write_edges(random_graph(40, 0.3, 0), tmp_path / "graph.csv"), tmp_path / "ledger.db"
    raymotif.ledger_init(ledger, "graph", 3)
    options = {"output": tmp_path / "out.csv", "ledger": ledger, "dataset": "graph", "ray": "off"}
    options["settings"] = small_core(12, 6, 3)
    with pytest.raises((MemoryError, raymotif.RaymotifError)):
        raymotif.release(path, 2, **options)
    with pytest.raises(raymotif.BudgetExhaustedError):
        raymotif.release(path, 2, **options)
    assert len(asked) == len(set(asked)) == 21
    assert raymotif.ledger_show(ledger)["datasets"][0]["spent"]["epsilon"] == 2
