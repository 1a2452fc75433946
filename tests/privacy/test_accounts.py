"""What a release spends is what its budget and its ledger count."""

from fractions import Fraction

import pytest

import raymotif
from raymotif.privacy.budget import Budget, Charge, share
from raymotif.privacy.units import BY_EDGE
from tests.paper.support import curator_of
from tests.support import random_graph


def test_two_charges_of_one_name_get_different_noise():
    curator = curator_of(random_graph(3, 1, 0))
    assert len({curator.spend(Charge("same", 1), [BY_EDGE])[1].below(10**30) for _ in range(3)}) == 3


def test_charges_of_delta_add_up():
    budget = Budget(1, 1e-6)
    budget.charge(Charge("first", 0.1, 6e-7))
    with pytest.raises(RuntimeError, match="does not fit"):
        budget.charge(Charge("second", 0.1, 6e-7))


def test_shares_are_rounded_down():
    for parts in range(1, 30):
        assert 1 - 1e-15 < parts * Fraction(share(1, 1, parts)) <= 1


def charged_release(method, **options):
    return raymotif.release(
        "graph.csv", 1.5, method=method, ray="off", ledger="ledger.db", dataset="graph", **options
    )


@pytest.mark.parametrize(
    ("method", "options"), [("laplace", {}), ("rr", {}), ("paper", {"delta": 4e-6, "steps": 1})]
)
def test_the_ledger_holds_the_sum_of_the_measurements_charges(workplace, method, options):
    charges = charged_release(method, **options).receipt["charges"]
    spent = {amount: sum(charge[amount] for charge in charges) for amount in ("epsilon", "delta")}
    assert spent == {"epsilon": 1.5, "delta": options.get("delta", 0)}
    assert raymotif.ledger_show("ledger.db")["datasets"][0]["spent"] == spent


def test_a_release_is_refused_when_only_delta_has_run_out(workplace):
    charged_release("paper", delta=6e-6, steps=1)
    with pytest.raises(raymotif.BudgetExhaustedError):
        charged_release("paper", delta=6e-6, steps=1)
