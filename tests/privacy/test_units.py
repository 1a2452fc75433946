"""Under a privacy unit for which it has no proof, a measurement is refused and nothing is spent."""

import pytest

import raymotif
from raymotif.motifs import EDGE, TRIANGLE
from raymotif.options import METHOD_NAMES, ReleaseOptions
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.mechanisms import cuts
from raymotif.privacy.mechanisms.ladder import measure_triangle_total
from raymotif.privacy.mechanisms.waves import PairSurvey
from raymotif.privacy.noise import Noise
from raymotif.privacy.paper.bounds import noisy_anchors
from raymotif.privacy.paper.draws import Draws
from raymotif.privacy.paper.gap import GapProblem
from raymotif.privacy.paper.selection import Selection
from raymotif.privacy.queries.pairs import PairPresence
from raymotif.privacy.units import NoProofError, PrivacyUnit
from raymotif.strategies import method_named
from tests.privacy.test_measurements import ATTRIBUTES, CORE, SETS, STATISTICS, N
from tests.support import random_graph, write_edges

CHARGE = Charge("test", 1, 1e-6)
PROBLEM = GapProblem(TRIANGLE, 1, 1, 1e9, "newton")
OF_PRESENCE = {
    "pair presence": lambda curator: curator.measure(PairPresence(), CHARGE),
    "ladder": lambda curator: measure_triangle_total(curator, CHARGE),
    "ladder cuts": lambda curator: cuts.ladder_cuts(curator, CHARGE, TRIANGLE, SETS, N),
    "triangle query": lambda curator: cuts.noisy_cuts(curator, TRIANGLE, SETS, N),
}
MEASUREMENTS = {
    **OF_PRESENCE,
    **{query.name: lambda curator, query=query: curator.measure(query, CHARGE) for query in STATISTICS},
    "waves": lambda curator: PairSurvey(curator, CHARGE, CORE, 2),
    "edge query": lambda curator: cuts.noisy_cuts(curator, EDGE, SETS, N),
    "anchors": lambda curator: noisy_anchors(curator, CHARGE, 1, 2),
    "draws": lambda curator: Draws(curator, CHARGE, PROBLEM, 1, 1),
    "selection": lambda curator: Selection(curator, CHARGE, PROBLEM),
    **{
        name: lambda curator, name=name: method_named(name).measure(curator, ReleaseOptions(1, name))
        for name in METHOD_NAMES
    },
}


def curator_under(unit, weighted):
    graph = random_graph(N, 0.5, 0, weighted)
    return Curator(graph, PrivacyUnit(unit), Budget(1, 1e-6), Noise(0), ATTRIBUTES)


@pytest.mark.parametrize("name", MEASUREMENTS)
def test_a_unit_without_a_proof_is_refused_before_the_charge(name):
    unproved = [("person", False), ("person", True), ("edge", True), ("weight", False)]
    for unit, weighted in unproved + [("weight", True)] * (name in OF_PRESENCE):
        curator = curator_under(unit, weighted)
        with pytest.raises(NoProofError, match=f"no proof for the privacy unit '{unit}'"):
            MEASUREMENTS[name](curator)
        assert not curator.budget.charges
    MEASUREMENTS[name](curator := curator_under("edge", False))
    assert curator.budget.charges


@pytest.mark.parametrize(
    ("weighted", "name", "words"), [(False, "edge", "one edge"), (True, "weight", "size 3;")]
)
def test_the_curator_the_receipt_and_the_ledger_have_one_unit(weighted, name, words, workplace, monkeypatch):
    units, spend = [], Curator.spend
    monkeypatch.setattr(Curator, "spend", lambda *given: units.append(given[0].unit) or spend(*given))
    write_edges(random_graph(N, 0.9, 0, weighted), "graph.csv")
    options = {"method": "laplace", "ledger": "ledger.db", "dataset": "graph", "ray": "off"}
    receipt = raymotif.release("graph.csv", 1, weight_unit=3 if weighted else 1, **options).receipt
    (charge,) = raymotif.ledger_show("ledger.db")["datasets"][0]["charges"]
    assert units == [PrivacyUnit(name, 3 if weighted else 1)]
    assert (receipt["protect"], receipt["weight_unit"]) == (name, units[0].weight)
    assert words in receipt["protected_unit"] == charge["protected_unit"]
