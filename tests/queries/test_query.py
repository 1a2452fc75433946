"""`query` as its users meet it: the ledger, bad input, and what the answers do not show."""

import json
import os
import signal
from pathlib import Path

import networkx
import numpy as np
import pyarrow as pa
import pytest

import raymotif
from raymotif.cli import main
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from tests.support import SHARED, community_graph, needs_shared, random_graph, write_edges

CHARGED = "--ledger ledger.db --dataset graph"
EXACT = 1e9


@pytest.fixture(autouse=True)
def sets(workplace):
    Path("half.txt").write_text("".join(f"v{vertex:05}\n" for vertex in range(0, 30, 2)))
    Path("strangers.txt").write_text("nobody\nnoone\n")
    Path("empty.txt").write_text("")
    write_edges(random_graph(30, 0.3, 0, weighted=True), "weighted.csv")


def charges():
    return raymotif.ledger_show("ledger.db")["datasets"][0]["charges"]


@pytest.mark.parametrize("motif", ["triangle", "wedge", "edge"])
def test_without_noise_to_speak_of_a_query_is_a_cut(motif):
    labels = {f"v{vertex:05}": vertex % 4 for vertex in range(30)}
    asked = {"sets": "half.txt", "labels": labels, "motif": motif}
    exact = [(one.name, one.cut) for one in raymotif.cut("graph.csv", **asked).sets]
    answers = raymotif.query("graph.csv", epsilon=EXACT, **asked).sets
    assert [(one.name, one.cut) for one in answers] == exact
    assert [one.interval for one in answers] == [(cut, cut) for _, cut in exact]


def test_json_holds_these_keys_and_no_others(command):
    shown = json.loads(command("query graph.csv --set half.txt --epsilon 2 --json").stdout)
    (one,) = shown.pop("sets")
    assert list(one) == ["name", "cut", "interval"]
    assert 0 <= one["interval"][0] <= one["cut"] <= one["interval"][1]
    assert shown.pop("protected_unit").startswith("any one edge")
    assert shown == {
        "format_version": 1,
        "motif": "triangle",
        "epsilon": 2,
        "private": True,
        "confidence": 0.95,
    }


def test_the_whole_epsilon_is_on_the_ledger_before_any_noise(monkeypatch):
    seen, stream = [], Noise.stream
    monkeypatch.setattr(Noise, "stream", lambda *given: seen.append(charges()) or stream(*given))
    raymotif.query("graph.csv", "half.txt", epsilon=1.5, ledger="ledger.db", dataset="graph")
    assert [[(c["epsilon"], c["delta"], c["method"], c["private"]) for c in then] for then in seen] == [
        [(1.5, 0, "query", True)]
    ] * 2


def test_the_measurements_spend_what_the_ledger_is_charged(monkeypatch):
    spent, spend = [], Curator.spend
    monkeypatch.setattr(Curator, "spend", lambda *given: spent.append(given[1]) or spend(*given))
    raymotif.query("graph.csv", "half.txt", epsilon=1.5)
    assert sum(charge.epsilon for charge in spent) == pytest.approx(1.5)


def test_an_overdraft_exits_3_and_shows_nothing(command):
    first, second = (command("query graph.csv --set half.txt --epsilon 3", CHARGED) for _ in range(2))
    assert (first.returncode, second.returncode, second.stdout, len(charges())) == (0, 3, "", 1)
    assert "ε = 2, δ = 1e-05 remaining" in second.stderr
    assert "The query needs ε = 3" in second.stderr
    assert "by query" in command("ledger show ledger.db").stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("graph.csv", "no set to measure"),
        ("graph.csv --set absent.txt", "absent.txt"),
        ("graph.csv --set half.txt --set empty.txt", "empty.txt"),
        ("graph.csv --labels half.txt", "no vertex or no label"),
        ("graph.csv --set strangers.txt", "No id of any set is in the graph"),
        ("graph.csv --set half.txt --set strangers.txt --vertices half.txt", "No id of strangers.txt"),
        ("absent.csv --set half.txt", "absent.csv"),
        ("graph.csv --set half.txt --motif 4-clique", "--motif must be one of"),
        ("graph.csv --set half.txt --epsilon nan", "--epsilon must be"),
        ("graph.csv --set half.txt --set strangers.txt --epsilon 1e-6", "for each of the 2 sets"),
        ("weighted.csv --set half.txt", "Give --unweighted"),
        ("weighted.csv --set half.txt --motif wedge", "Give --unweighted"),
        ("weighted.csv --set half.txt --motif edge --weight-unit 1e-12", "Raise --weight-unit"),
    ],
)
def test_bad_input_costs_nothing_and_quotes_nothing_of_the_graph(words, cause, command):
    done = command("query --epsilon 1", CHARGED, words)
    assert (done.returncode, done.stdout, charges()) == (2, "", [])
    assert cause in done.stderr
    assert "v000" not in done.stderr.partition("Error:")[2]


def test_a_ledger_without_a_dataset_is_refused(command):
    assert command("query graph.csv --set half.txt --epsilon 1 --ledger ledger.db").returncode == 2


def test_secure_answers_differ_and_seeded_ones_say_that_they_are_not_private(command):
    assert len({raymotif.query("graph.csv", "half.txt", epsilon=0.1).sets[0].interval for _ in range(5)}) > 1
    words = "query graph.csv --set half.txt --epsilon 1 --insecure-seed 1"
    first, second = (command(words, CHARGED) for _ in range(2))
    assert first.stdout == second.stdout
    assert "NOT private" in first.stdout
    assert [charge["private"] for charge in charges()] == [False, False]


@pytest.mark.parametrize("motif", ["triangle", "wedge", "edge"])
def test_answers_depend_on_the_graph_through_the_charges_alone(motif, monkeypatch):
    """When every charge buys a look at the same decoy, two different inputs must give the same answers."""
    spend, decoy = Curator.spend, random_graph(60, 0.3, 9)
    monkeypatch.setattr(Curator, "spend", lambda *given: (decoy, spend(*given)[1]))

    def answers(graph):
        table = pa.table({"source": graph.sources, "target": graph.targets})
        sets = [{0, 40}, {40, 41}, {2}, {3}, {4}]
        return raymotif.query(table, sets, epsilon=0.5, motif=motif, insecure_seed=1, vertices=range(60))

    assert answers(community_graph(50)) == answers(random_graph(3, 1, 0))


@pytest.mark.parametrize("motif", ["triangle", "wedge", "edge"])
def test_an_absent_id_is_answered_as_a_vertex_without_edges(motif):
    graph, asked = networkx.complete_graph(5), {"epsilon": 0.5, "motif": motif, "insecure_seed": 3}
    with pytest.warns(raymotif.PrivacyWarning, match="set 2 has 1 id that the graph lacks"):
        absent = raymotif.query(graph, [{0, 1}, {9}], **asked)
    graph.add_nodes_from(range(5, 50))
    assert raymotif.query(graph, [{0, 1}, {9}], **asked) == absent


def test_a_list_of_vertices_is_answered_even_without_edges():
    answers = raymotif.query(networkx.empty_graph(3), [0], epsilon=EXACT, vertices=range(3))
    assert answers.sets[0].cut == 0


def test_an_escaped_id_is_found_whatever_else_the_graph_has():
    for others in ([], [("'=b", "y"), ("'=c", "y")]):
        graph = networkx.Graph([("=a", "x"), *others])
        found = raymotif.query(graph, ["'=a", "'=b", "'=c"], epsilon=EXACT, motif="edge")
        assert found.sets[0].cut == 1 + len(others)


def test_a_name_shows_no_folder_and_stays_text(command, workplace):
    Path("ann").mkdir()
    Path("ann/half.txt").write_text("v00001\n")
    uri = (workplace / "half.txt").as_uri()
    done = command("query graph.csv --epsilon 1 --json --set", workplace / "ann/half.txt", "--set", uri)
    assert [one["name"] for one in json.loads(done.stdout)["sets"]] == ["half.txt", "half.txt (2)"]
    page = raymotif.query("graph.csv", {"<b>/x": "half.txt"}, epsilon=1)._repr_html_()
    assert "&lt;b&gt;/x" in page


def test_a_job_keeps_notices_out_of_its_log(command, monkeypatch):
    words = "query graph.csv --set half.txt --set strangers.txt --epsilon 1"
    assert "nobody" in command(words).stderr
    monkeypatch.setenv("RAY_JOB_CONFIG_JSON_ENV_VAR", "{}")
    done = command(words)
    assert (done.returncode, "nobody" in done.stderr, "lacks" in done.stderr) == (0, False, False)
    assert command(words, CHARGED).returncode == 2


@pytest.mark.parametrize("unit", [0.01, 3])
def test_weights_get_noise_of_one_unit_over_epsilon(unit):
    """Sets that share no vertex have a sensitivity of 2 together, however many they are."""
    true, leaves = 100 * unit, np.arange(1, 1001)
    star = pa.table({"source": 0 * leaves, "target": leaves, "weight": np.full(1000, float(true))})
    asked = {"epsilon": 2, "motif": "edge", "weight_unit": unit, "insecure_seed": 0}
    answers = raymotif.query(star, [[leaf] for leaf in leaves], **asked).sets
    assert np.mean([abs(one.cut - true) for one in answers]) == pytest.approx(unit, rel=0.1)
    assert 0.95 <= np.mean([one.interval.low <= true <= one.interval.high for one in answers]) < 1


def test_ctrl_c_after_paying_waits_for_the_answers(monkeypatch, capsys):
    stream = Noise.stream
    monkeypatch.setattr(Noise, "stream", lambda *given: os.kill(os.getpid(), signal.SIGINT) or stream(*given))
    with pytest.raises(SystemExit) as ending:
        main(["query", "graph.csv", "--set", "half.txt", "--epsilon", "1"])
    assert (ending.value.code, "half.txt" in capsys.readouterr().out) == (130, True)


@needs_shared
def test_half_of_caltech_is_answered_to_within_one_percent():
    graph, half = raymotif.inspect(SHARED / "graphs/caltech.csv").graph, range(384)
    true = raymotif.cut(graph, half).sets[0].cut
    answers = [raymotif.query(graph, half, epsilon=1, insecure_seed=seed).sets[0] for seed in range(21)]
    assert np.median([abs(one.cut - true) for one in answers]) < 0.01 * true
