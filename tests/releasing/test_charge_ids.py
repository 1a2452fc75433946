"""A resumed release is published only under a ledger that holds its very own charge."""

import os
import shutil

import pytest

import raymotif
from tests.releasing.interrupting import GUIDED, RELEASE, RR
from tests.releasing.support import QUICK, charges, write_manifest
from tests.support import community_graph, write_edges

pytestmark = pytest.mark.usefixtures("output_folder")


def restore_and_release_others(command, method, count):
    """The ledger forgets the unfinished release, and is charged the same for others."""
    os.replace("ledger.db", "true.db")
    shutil.copy("backup.db", "ledger.db")
    write_edges(community_graph(12), "other.csv")
    for number in range(count):
        assert (
            command(RELEASE.replace("graph.csv", "other.csv"), method, f"--output {number}.csv").returncode
            == 0
        )


@pytest.fixture(autouse=True)
def backup(workplace):
    shutil.copy("ledger.db", "backup.db")


@pytest.mark.parametrize("method", [GUIDED, RR])
def test_an_equal_charge_does_not_pass_for_it(command, cut_short, for_nothing, method):
    cut_short(RELEASE, method)
    restore_and_release_others(command, method, 1)
    assert "lacked this release's charge" in for_nothing(RELEASE, method).stderr
    assert charges() == [2, 2]


def test_it_is_not_published_beyond_the_limit(command, cut_short, for_nothing):
    cut_short(RELEASE, RR)
    restore_and_release_others(command, RR, 2)
    refused = command(RELEASE, RR)
    assert (refused.returncode, os.path.exists("out/a.csv"), charges()) == (3, False, [2, 2])
    assert "put back the one that holds the charge" in refused.stderr
    os.replace("true.db", "ledger.db")
    for_nothing(RELEASE, RR)
    assert charges() == [2]


@pytest.mark.parametrize("first_ledger", ["ledger.db", None], ids=["restored", "added later"])
def test_a_batch_that_resumes_from_its_measurements_enters_their_charge_once(first_ledger):
    write_manifest({"output": "a.csv", **QUICK}, ledger=first_ledger)
    raymotif.batch("batch.toml", ray="off")
    shutil.copy("backup.db", "ledger.db")
    write_manifest({"output": "a.csv", **QUICK})
    for _ in range(2):
        os.remove("a.csv")
        (outcome,) = raymotif.batch("batch.toml", ray="off")
        assert (outcome.status, charges()) == ("resumed", [2])
