import json
import math
from pathlib import Path

import numpy as np
import pytest

import raymotif
from raymotif.errors import RaymotifError
from raymotif.graph import Graph
from raymotif.motifs import MOTIFS, TRIANGLE
from raymotif.options import ReleaseOptions
from raymotif.privacy.noise import Noise
from raymotif.privacy.paper.renyi import epsilon_of_draws
from raymotif.runtime.inline import InlineExecutor
from raymotif.strategies import method_named
from raymotif.strategies.paper.method import Paper
from tests.paper.support import curator_of, cut_error, synthesise
from tests.support import community_graph, random_graph, write_edges

GRAPH = community_graph(12, groups=2, inside=0.9)
RELEASE = "release graph.csv --ray off --output out.csv"


def test_the_command_writes_a_full_receipt_and_warns(command, workplace):
    result = command(RELEASE, "--method paper --epsilon 3 --steps 5 --ledger ledger.db --dataset graph")
    assert result.returncode == 0
    assert "no better than an empty graph" in result.stderr
    receipt = json.loads(Path("out.csv.receipt.json").read_text())
    assert [tuple(charge.values()) for charge in receipt["charges"]] == [
        ("total", 0.5, 0),
        ("caps", 0.5, 0),
        ("sensitivity", 0.5, 5e-7),
        ("anchors", 0.5, 0),
        ("steps", 0.75, 5e-7),
        ("selection", 0.25, 0),
    ]
    assert [receipt[key] for key in ("delta", "steps", "repetitions", "lost_repetitions")] == [1e-6, 5, 4, 0]
    assert receipt["lambda"] > 0
    assert raymotif.ledger_show("ledger.db")["datasets"][0]["spent"] == {"epsilon": 3, "delta": 1e-6}


@pytest.mark.parametrize("motif", MOTIFS)
@pytest.mark.parametrize("weighted", [False, True])
def test_it_spends_what_it_forecasts_and_lambda_fits_the_steps(motif, weighted):
    graph, options = random_graph(9, 0.6, 0, weighted), ReleaseOptions(0.7, "paper", motif, delta=1e-7)
    curator = curator_of(graph, epsilon=0.7, delta=1e-7)
    measured, charges = Paper().measure(curator, options), curator.budget.charges
    assert tuple(charges) == Paper().forecast(9, weighted, options).charges
    assert math.fsum(charge.epsilon for charge in charges) == pytest.approx(0.7)
    assert math.fsum(charge.delta for charge in charges) == 1e-7
    problem, steps = measured.problem, charges[-2]
    radius = problem.sensitivity / (problem.regulariser - problem.sensitivity) / 0.98
    assert 0.999 < epsilon_of_draws(radius, 4 * measured.course.steps, steps.delta) / steps.epsilon <= 1


@pytest.mark.parametrize(("motif", "expected"), [("triangle", 12 * (5 + 1)), ("wedge", 12 * 11), ("edge", 4)])
def test_the_sensitivity_of_a_clique_without_noise(motif, expected):
    measured = Paper().measure(curator_of(random_graph(7, 1, 0)), ReleaseOptions(1e11, "paper", motif))
    assert measured.problem.sensitivity == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("motif", MOTIFS.values(), ids=MOTIFS)
@pytest.mark.parametrize("weighted", [False, True])
def test_the_error_falls_as_epsilon_grows(motif, weighted):
    weights = np.random.default_rng(0).uniform(1, 3, GRAPH.edge_count)
    graph = GRAPH.with_weights(weights) if weighted else GRAPH
    low, high = (
        synthesise(graph, epsilon, motif=motif.name, repetitions=1, steps=400) for epsilon in (2, 3000)
    )
    assert cut_error(motif, graph, high.graph) < 0.7 * cut_error(motif, graph, low.graph)
    assert high.graph.weights.sum() == pytest.approx(graph.weights.sum(), rel=0.01)
    assert (low.graph.weights > 0).all()
    copied = motif.name != "edge" and (graph.pair_weights() > 0)[high.graph.pair_weights() > 0.5].mean() > 0.9
    expected = ["nearly a copy"] * int(copied) + ["heavy edges"] * (weighted and motif.name != "edge")
    assert all(words in warning for words, warning in zip(expected, high.warnings[1:], strict=True))


def test_a_graph_too_small_for_its_epsilon_gets_a_warning():
    assert "mostly safety margin" in synthesise(GRAPH, 1, steps=1).warnings[1]


def test_the_solvers_give_the_same_release():
    graph = random_graph(6, 0.7, 0)
    newton, scs = (synthesise(graph, 50, steps=3, repetitions=1, solver=name) for name in ("newton", "scs"))
    assert scs.graph.weights == pytest.approx(newton.graph.weights, rel=1e-3)


def test_a_seed_repeats_and_secure_noise_does_not():
    first, again, secure, other = (synthesise(GRAPH, 4, seed=seed, steps=3) for seed in (1, 1, None, None))
    assert np.array_equal(first.graph.weights, again.graph.weights)
    assert not np.array_equal(secure.graph.weights, other.graph.weights)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("motif", MOTIFS)
@pytest.mark.parametrize(
    ("graph", "epsilon", "options"),
    [
        (random_graph(2, 1, 0), 1, {}),
        (random_graph(5, 0, 0), 1, {}),
        (Graph.from_pair_weights(4, np.zeros(6)), 1e12, {}),
        (GRAPH, 1e-6, {"steps": 20}),
        (GRAPH, 1e12, {"steps": 20, "delta": 0.999}),
        (GRAPH, 2, {"steps": 20, "step_size": 1e300}),
        (GRAPH, 2, {"steps": 20, "step_size": 1e-300}),
        (GRAPH.with_weights(np.full(GRAPH.edge_count, 1e9)), 1, {"steps": 5}),
        (GRAPH.with_weights(np.full(GRAPH.edge_count, 1e-200)), 1, {"steps": 5}),
    ],
)
def test_extreme_inputs_give_a_finite_graph(graph, epsilon, options, motif):
    weights = synthesise(graph, epsilon, motif=motif, repetitions=2, **options).graph.weights
    assert 0 < weights.min() <= weights.max() < np.inf


class LosingExecutor(InlineExecutor):
    def __init__(self, lost):
        super().__init__()
        self.lost, self.results = lost, None

    def repeat_once(self, work, calls):
        self.results = super().repeat_once(work, calls)
        return [None if index in self.lost else result for index, result in enumerate(self.results)]


def test_a_lost_repetition_is_dropped_and_reported():
    executor = LosingExecutor({0, 1, 3})
    synthesis = synthesise(GRAPH, 4, executor=executor, steps=3)
    assert np.array_equal(synthesis.graph.pair_weights(), executor.results[2])
    assert synthesis.details == synthesise(GRAPH, 4, steps=3).details | {"lost_repetitions": 3}
    assert "Lost 3 of 4 repetitions. Their budget stays spent" in synthesis.warnings[-1]
    with pytest.raises(RaymotifError, match="Every repetition was lost"):
        synthesise(GRAPH, 4, executor=LosingExecutor({0, 1, 2, 3}), steps=3)


def test_at_a_large_epsilon_the_best_repetition_is_chosen():
    class SpoilingExecutor(InlineExecutor):
        def repeat_once(self, work, calls):
            return [GRAPH.pair_weights() * scale for scale in (0.5, 1.5, 1, 0.8)]

    assert cut_error(TRIANGLE, GRAPH, synthesise(GRAPH, 1e4, executor=SpoilingExecutor()).graph) == 0


def test_tasks_draw_no_noise_and_may_run_twice(monkeypatch):
    class RetryingExecutor(InlineExecutor):
        def run(self, task, *arguments):
            with monkeypatch.context() as patch:
                patch.delattr(Noise, "_bytes")
                task(*arguments)
                return task(*arguments)

        def repeat_once(self, work, calls):
            return [work(self, *arguments) for arguments in calls]

    retried, plain = (
        synthesise(GRAPH, 4, executor=executor, steps=5)
        for executor in (RetryingExecutor(), InlineExecutor())
    )
    assert np.array_equal(retried.graph.weights, plain.graph.weights)


@pytest.mark.parametrize(
    ("flags", "vertices", "words"),
    [
        ("--method paper --epsilon 1 --delta 0", 4, "needs a --delta above 0"),
        ("--method paper --epsilon 1 --solver scs", 202, "Use --solver newton"),
        ("--method paper --epsilon 1e-6 --delta 1e-200 --steps 9000", 4, "lower --steps"),
        ("--method paper --epsilon 1", 2002, "GB of memory. Use --method guided"),
        ("--method laplace --epsilon 1", 6002, "GB of memory. Use --method guided"),
        ("--method rr --epsilon 1", 6002, "GB of memory. Use --method guided"),
    ],
)
def test_refusals_come_before_any_charge(command, workplace, flags, vertices, words):
    write_edges(Graph.from_pairs(vertices, np.arange(vertices - 1), np.arange(1, vertices)), "graph.csv")
    result = command(RELEASE, flags, "--ledger ledger.db --dataset graph")
    assert (result.returncode, words in result.stderr) == (2, True), result.stderr
    assert raymotif.ledger_show("ledger.db")["datasets"][0]["charges"] == []


@pytest.mark.parametrize(("method", "limit"), [("paper", 2000), ("laplace", 6000), ("rr", 6000)])
def test_the_stated_size_is_accepted(method, limit):
    assert method_named(method).forecast(limit, False, ReleaseOptions(1, method)).refusal is None
