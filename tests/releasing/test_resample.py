import json
import os
import zipfile
from pathlib import Path

import networkx as nx
import pytest

import raymotif
from benchmarks.small_core import small_core
from raymotif.releasing import stages
from raymotif.settings import Settings
from raymotif.stored.measurements import FORMAT_VERSION
from tests.releasing.support import CHARGED, QUICK, charges, contents, receipt_of
from tests.support import random_graph, write_edges

pytestmark = pytest.mark.usefixtures("workplace")


def release_and_save(source="graph.csv", **options):
    return raymotif.release(source, 2, ray="off", save_measurements="kept", **QUICK, **options)


def test_another_graph_needs_neither_the_input_nor_any_budget(command):
    first = release_and_save(output="first.csv", **CHARGED)
    os.remove("graph.csv")
    result = command("resample kept --output second.csv --ray off")
    receipt = receipt_of("second.csv")
    assert "Spent: nothing" in result.stdout
    assert charges() == [2]
    assert Path("second.csv").read_text() != Path("first.csv").read_text()
    assert (receipt["private"], receipt["resampled"]) == (True, True)
    assert (receipt["charges"], receipt["options"]) == (first.receipt["charges"], first.receipt["options"])


@pytest.mark.parametrize(
    ("source", "options", "core_size"),
    [
        ("graph.csv", {}, 30),
        ("weighted.csv", {"weight_unit": 2}, 20),
        ("graph.csv", {}, 20),
        ("weighted.csv", {}, 14),
    ],
    ids=["plain", "weighted", "with a rim", "weighted with a rim"],
)
def test_the_saved_measurements_are_all_that_the_release_used(source, options, core_size):
    write_edges(random_graph(20, 0.4, seed=0, weighted=True), "weighted.csv")
    first = release_and_save(source, insecure_seed=3, settings=small_core(core_size, 10, 3), **options)
    assert first.receipt["core_size"] == core_size
    assert raymotif.resample("kept", ray="off", insecure_seed=3).graph.to_arrow() == first.graph.to_arrow()


@pytest.mark.parametrize(("first_seed", "second_seed", "private"), [(1, None, False), (None, 1, True)])
def test_private_is_inherited(first_seed, second_seed, private):
    release_and_save(insecure_seed=first_seed)
    receipt = raymotif.resample("kept", ray="off", insecure_seed=second_seed).receipt
    assert receipt["private"] is private
    assert any("NOT private" in warning for warning in receipt["warnings"]) is not private


def test_settings_stand_in_the_receipt_of_the_graph_that_they_shaped():
    settings = Settings().changed({"measuring.schedule.edge_share": 0.1})
    first = release_and_save(settings=settings).receipt["options"]
    assert first["settings"] == {"measuring.schedule.edge_share": 0.1}
    assert "settings" not in raymotif.resample("kept", ray="off").receipt["options"]
    assert raymotif.resample("kept", ray="off", settings=settings).receipt["options"] == first
    with pytest.raises(raymotif.InputError, match="no option 'settings'"):
        raymotif.release("graph.csv", 1, ray="off", settings=first["settings"])


def test_only_options_that_play_no_part_in_measuring_can_change():
    release_and_save()
    assert set(raymotif.resample("kept", ray="off", unweighted_output=True).graph.weights) == {1}
    with pytest.raises(raymotif.InputError, match="cannot set 'epsilon'"):
        raymotif.resample("kept", ray="off", epsilon=9)


@pytest.mark.parametrize("graph", [nx.complete_graph(12), nx.grid_2d_graph(3, 4)], ids=["integers", "tuples"])
def test_ids_come_back_in_their_own_type(graph):
    release_and_save(graph)
    assert set(raymotif.resample("kept", ray="off").graph.to_networkx()) == set(graph)


def test_a_failure_to_save_does_not_lose_the_release(monkeypatch):
    def full(*arguments):
        raise raymotif.InputError("The disk is full.")

    monkeypatch.setattr(stages, "save_measurements", full)
    with pytest.warns(raymotif.PrivacyWarning) as shown:
        assert release_and_save().receipt["finished"]
    assert any("NOT saved" in str(warning.message) for warning in shown)


def test_a_newer_or_damaged_file_is_refused(command):
    release_and_save()
    with zipfile.ZipFile("kept") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    header = json.loads(members["header.json"])
    changes = {"newer": {"format_version": FORMAT_VERSION + 1}, "fewer": {"ids": header["ids"][1:]}}
    for name, change in changes.items():
        with zipfile.ZipFile(name, "w") as archive:
            for member, content in (members | {"header.json": json.dumps(header | change)}).items():
                archive.writestr(member, content)
    Path("cut").write_bytes(Path("kept").read_bytes()[:-40])
    before = contents()
    causes = {
        "newer": "Upgrade",
        "fewer": "damaged",
        "cut": "damaged",
        "graph.csv": "not a file of raymotif's",
    }
    for name, cause in causes.items():
        refused = command("resample", name, "--output out.csv --ray off")
        assert refused.returncode == 2
        assert cause in refused.stderr
    assert contents() == before
