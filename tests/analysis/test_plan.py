import json

import pytest

import raymotif
from raymotif.options import METHOD_NAMES
from tests.analysis.brute_force import labelled
from tests.support import community_graph


@pytest.mark.parametrize("method", METHOD_NAMES)
def test_the_planned_charges_are_those_of_the_release(method):
    options = {"method": method, "repetitions": 1, "steps": 2}
    planned = raymotif.plan(30, 2, **options)
    receipt = raymotif.release(labelled(community_graph(30)), 2, ray="off", **options).receipt
    assert planned.to_dict()["charges"] == receipt["charges"]
    assert (planned.epsilon, planned.delta) == (receipt["epsilon"], receipt["delta"])


@pytest.mark.parametrize(("epsilon", "surest"), [(0.1, "52.5%"), (2, "88.1%"), (8, "99.97%"), (50, "void")])
def test_epsilon_is_explained_in_one_sentence(epsilon, surest):
    meaning = raymotif.plan(100, epsilon, method="rr").epsilon_meaning
    assert surest in meaning
    assert ". " not in meaning


def test_a_dense_method_on_a_large_graph_is_foreseen_to_be_refused(command):
    done = command("plan", "--vertex-count", 100_000, "--epsilon", 2, "--method", "laplace")
    assert done.code == 0
    assert "would be refused" in done.out
    assert "Suggested method: guided" in done.out


def test_rr_is_suggested_only_where_it_has_no_noise_and_can_run():
    def suggested(*arguments, **options):
        return raymotif.plan(*arguments, method="laplace", **options).suggested_method

    assert suggested(100, 9) == "rr"
    assert suggested(100, 8) == suggested(100, 9, weighted=True) == suggested(10**5, 99) == "guided"


def test_the_command_prints_the_default_plan_as_json(command):
    planned = json.loads(command("plan", "--vertex-count", 5000, "--epsilon", 2, "--json").out)
    assert planned["method"] == "guided"
    assert sum(charge["epsilon"] for charge in planned["charges"]) == pytest.approx(2)
    assert planned["noise"]
    assert planned["memory_bytes"] > raymotif.plan(500, 2).memory_bytes


@pytest.mark.parametrize(
    ("count", "epsilon", "cause"),
    [(1, 2, "--vertex-count"), (10**30, 2, "limit"), (9, 0, "--epsilon"), (9, "nan", "--epsilon")],
)
def test_refusals_name_the_cause(command, count, epsilon, cause):
    done = command("plan", "--vertex-count", count, "--epsilon", epsilon)
    assert done.code == 2
    assert cause in done.err
