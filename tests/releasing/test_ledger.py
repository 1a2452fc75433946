import json
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

import raymotif
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from raymotif.stored import ledger_file
from raymotif.stored.ledger import Account, LedgerEntry
from tests.releasing.support import CHARGED, charges, contents, receipt_of
from tests.support import community_graph, write_edges

pytestmark = pytest.mark.usefixtures("workplace")
RELEASE = "release graph.csv --method rr --ray off --ledger ledger.db --dataset graph"


def test_show_lists_the_limit_the_charges_and_what_remains(command):
    assert command("ledger init ledger.db --dataset other --epsilon 1").returncode == 0
    assert "Remaining for graph: ε = 3," in command(RELEASE, "--epsilon 2 --output out.csv").stdout
    graph, other = json.loads(command("ledger show ledger.db --json").stdout)["datasets"]
    assert [graph[part]["epsilon"] for part in ("limit", "spent", "remaining")] == [5, 2, 3]
    assert [charge["method"] for charge in graph["charges"]] == ["rr"]
    assert (other["remaining"], other["charges"]) == ({"epsilon": 1, "delta": 0}, [])
    assert "ε = 2, δ = 0 by rr" in command("ledger show ledger.db").stdout


def test_a_charge_has_a_random_id_and_says_what_it_was_for(command, workplace):
    Path("set.txt").write_text("v00001\nv00002\n")
    weighted = "--method laplace --epsilon 1 --insecure-seed 1 --count --weight-unit 3"
    command(RELEASE, weighted, "--output a.csv --label", Path("For the board'); --"))
    command(RELEASE, weighted, "--output a.csv --force")
    command("query graph.csv --set set.txt --epsilon 1 --ledger ledger.db --dataset graph --label forms")
    first, second, query = raymotif.ledger_show("ledger.db")["datasets"][0]["charges"]
    assert len({first["id"], second["id"], query["id"]}) == 3
    assert [charge["label"] for charge in (first, second, query)] == ["For the board'); --", None, "forms"]
    assert (first["output"], query["output"]) == (str(workplace / "a.csv"), None)
    assert first["protected_unit"] == receipt_of("a.csv")["protected_unit"] != query["protected_unit"]
    shown = command("ledger show ledger.db").stdout
    assert all(first[key] in shown for key in ("label", "output", "protected_unit"))
    assert "board" not in json.dumps(receipt_of("a.csv"))


def test_a_label_must_be_a_line_and_needs_a_ledger(command):
    refused = command(RELEASE, "--epsilon 1 --output a.csv --label", Path("two\nlines"))
    assert (refused.returncode, charges()) == (2, [])
    assert "--label must be one line" in refused.stderr
    unledgered = command("release graph.csv --method rr --ray off --epsilon 1 --output a.csv --label x")
    assert "--label has no effect" in unledgered.stderr


def test_an_output_whose_name_is_not_unicode_is_charged():
    raymotif.release("graph.csv", 1, method="rr", ray="off", output="caf\udce9.csv", **CHARGED)
    assert charges() == [1]


def test_an_overdraft_exits_3_and_says_what_remains(command):
    command(RELEASE, "--epsilon 3.5 --output first.csv")
    before = contents()
    refused = command(RELEASE, "--epsilon 2 --output second.csv")
    assert refused.returncode == 3
    assert "ε = 1.5, δ = 1e-05 remaining" in refused.stderr
    assert contents() == before


def test_decimal_charges_use_up_a_limit_exactly():
    account = Account.at("ledger.db", "tenths")
    account.open(0.3)
    for _ in range(3):  # as floats they add up to more than 0.3
        account.charge(LedgerEntry(0.1, 0, "rr", True))
    with pytest.raises(raymotif.BudgetExhaustedError, match="used up"):
        account.charge(LedgerEntry(1e-300, 0, "rr", True))


def test_delta_is_limited_too():
    account = Account.at("ledger.db", "graph")
    account.charge(LedgerEntry(1, 1e-5, "paper", True))
    with pytest.raises(raymotif.BudgetExhaustedError, match="δ = 0 remaining"):
        account.charge(LedgerEntry(1, 1e-9, "paper", True))


def test_the_charge_is_committed_before_noise_and_outlasts_a_failure(monkeypatch):
    seen = []

    def first_draw(*arguments):
        seen.append(charges())
        raise MemoryError

    monkeypatch.setattr(Noise, "flips", first_draw)
    with pytest.raises(MemoryError):
        raymotif.release("graph.csv", 2, method="rr", ray="off", **CHARGED)
    assert seen == [[2]]
    assert charges() == [2]


def test_ledger_and_receipt_do_not_depend_on_the_edges_or_the_ids():
    write_edges(community_graph(30, inside=0.9, seed=1), "other.csv", prefix="w")
    Path("other.db").write_bytes(Path("ledger.db").read_bytes())
    for source, ledger in (("graph.csv", "ledger.db"), ("other.csv", "other.db")):
        raymotif.release(
            source, 2, method="rr", ray="off", ledger=ledger, dataset="graph", output=f"x{source}"
        )
    one, other = receipt_of("xgraph.csv"), receipt_of("xother.csv")
    assert {key for key in one | other if one[key] != other[key]} <= {"expected_real_edge_share"}
    dumps = []
    for ledger in ("ledger.db", "other.db"):
        with closing(sqlite3.connect(ledger)) as database:
            # Midnight may have come between, the id is random, and the outputs have their own names.
            database.execute("UPDATE charges SET day = '', charge_id = '', output = ''")
            dumps.append(list(database.iterdump()))
    assert dumps[0] == dumps[1]


def test_the_share_of_real_edges_follows_from_the_noisy_answers_alone(monkeypatch):
    write_edges(community_graph(30, inside=0.9, seed=1), "other.csv", prefix="w")
    spend, decoy = Curator.spend, community_graph(30, seed=2)
    monkeypatch.setattr(Curator, "spend", lambda *given: (decoy, spend(*given)[1]))
    one, other = (
        raymotif.release(source, 2, method="rr", ray="off", insecure_seed=1).receipt
        for source in ("graph.csv", "other.csv")
    )
    assert one == other
    assert 0 < one["expected_real_edge_share"] < 1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("init ledger.db --dataset graph --epsilon 9", "never changed"),
        ("init ledger.db --dataset new --epsilon 0", "positive"),
        ("init ledger.db --dataset new --epsilon nan", "positive"),
        ("init ledger.db --dataset new --epsilon 1 --delta 1", "below 1"),
        ("init graph.csv --dataset new --epsilon 1", "not a raymotif ledger"),
        ("init nowhere/ledger.db --dataset new --epsilon 1", "folder that exists"),
        ("init mock://bucket/ledger.db --dataset new --epsilon 1", "file locks"),
        ("show absent.db", "does not exist"),
        ("show graph.csv", "not a raymotif ledger"),
    ],
)
def test_refusals_change_nothing(command, arguments, cause):
    before = contents()
    refused = command("ledger", arguments)
    assert (refused.returncode, contents()) == (2, before)
    assert cause in refused.stderr


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        ("PRAGMA user_version = 3", "Upgrade raymotif"),
        ("PRAGMA application_id = 0", "not a raymotif ledger"),
        ("DROP TABLE charges", "damaged"),
        ("PRAGMA user_version = 0", "damaged"),
        ("INSERT INTO charges VALUES (1, 'graph', '-9', '0', 'rr', 1, '', 'a', '', '', '')", "damaged"),
    ],
)
def test_a_newer_or_damaged_ledger_is_refused(damage, cause):
    with closing(sqlite3.connect("ledger.db", isolation_level=None)) as database:
        database.execute(damage)
    with pytest.raises(raymotif.InputError, match=cause):
        Account.at("ledger.db", "graph").charge(LedgerEntry(1, 0, "rr", True))


def test_a_dataset_name_stays_text():
    name = "x'); DROP TABLE charges; --"
    raymotif.ledger_init("ledger.db", name, 1)
    Account.at("ledger.db", name).charge(LedgerEntry(1, 0, "rr", True))
    assert (charges(name), charges()) == ([1], [])


def test_a_ledger_that_stays_locked_is_reported(impatient_sqlite):
    path = Account.at("ledger.db", "graph").ledger
    with ledger_file.transaction(path, "write"), pytest.raises(raymotif.RaymotifError, match="locked"):
        Account(path, "graph").charge(LedgerEntry(1, 0, "rr", True))


# Each waits just before its charge, when all have passed the early check and seen the budget there.
# They are forks, so that the libraries are imported once.
RACE = """
import multiprocessing, sys
import pandas, raymotif.releasing.stages
from raymotif.cli import main
from raymotif.stored.ledger import Account

forking = multiprocessing.get_context("fork")
all_ready, charge = forking.Barrier(8), Account.charge

def together(*arguments):
    all_ready.wait(300)
    charge(*arguments)

Account.charge = together
racers = [forking.Process(target=main, args=([*sys.argv[1:], f"out{k}.csv"],)) for k in range(8)]
for racer in racers:
    racer.start()
for racer in racers:
    racer.join()
print(sorted(racer.exitcode for racer in racers))
"""


def test_eight_processes_racing_for_the_last_of_a_budget_never_overdraw_it():
    words = [sys.executable, "-c", RACE, *RELEASE.split(), "--epsilon", "2", "--quiet", "--output"]
    race = subprocess.run(words, capture_output=True, text=True)
    assert json.loads(race.stdout) == [0, 0, 3, 3, 3, 3, 3, 3], race.stderr
    assert charges() == [2, 2]
    assert len(list(Path().glob("out?.csv"))) == 2
