"""What the owner is told about heavy edges, the unit of weight, the key and rare attributes."""

import os
from pathlib import Path

import pytest

import raymotif
from tests.releasing.interrupting import GUIDED
from tests.releasing.support import QUICK, receipt_of, write_manifest

pytestmark = pytest.mark.usefixtures("output_folder")
RELEASE = "release graph.csv --epsilon 2 --method laplace --ray off --output out/a.csv"
NAME = "20 seconds <b>together</b>"


@pytest.mark.parametrize(
    ("options", "weight"),
    [("", "2.3 or more"), ("--epsilon 0.1", "46 or more"), ("--weight-unit 45", "100 or more (2.3 units)")],
)
def test_the_statement_and_the_summary_say_from_what_weight_an_edge_is_plain(command, options, weight):
    summary = command(RELEASE, "--count", options).stdout
    for text in (summary, raymotif.statement("out/a.csv.receipt.json")):
        assert f"An edge of weight {weight} can be plain to see." in text


def test_an_unweighted_release_has_no_such_weight_and_no_unit(command):
    run = command(RELEASE, "--unit-name", Path(NAME))
    assert "--unit-name has no effect" in run.stderr
    assert "unit_name" not in receipt_of("out/a.csv")
    assert "An edge of weight" not in run.stdout + raymotif.statement("out/a.csv.receipt.json")


def test_the_name_of_the_unit_stays_text_and_outlasts_resampling():
    options = {"count": True, "unit_name": NAME, "save_measurements": "kept", "ray": "off", **QUICK}
    for release in (raymotif.release("graph.csv", 2, **options), raymotif.resample("kept", ray="off")):
        assert release.receipt["unit_name"] == NAME
        assert r"One unit of weight is “20 seconds \<b\>together\</b\>”" in raymotif.statement(release)
        assert "20 seconds &lt;b&gt;" in release._repr_html_()


def test_the_unit_can_be_named_on_resuming_and_in_a_manifest(cut_short, for_nothing):
    words = RELEASE.replace("--method laplace", GUIDED), "--count"
    cut_short(*words)
    assert "One unit of weight is “visits”" in for_nothing(*words, "--unit-name visits").stdout
    write_manifest({"output": "b.csv", "unit-name": "calls", "label": "wave 1"}, method="laplace", count=True)
    assert raymotif.batch("batch.toml", ray="off")[0].receipt["unit_name"] == "calls"


@pytest.mark.parametrize(
    ("key", "warns"),
    [("out/key.csv", True), ("link/key.csv", True), ("out/keys/key.csv", True), ("key.csv", False)],
)
def test_a_key_beside_the_release(command, key, warns):
    os.symlink("out", "link")
    os.mkdir("out/keys")
    assert ("same folder as the release" in command(RELEASE, "--pseudonyms", key).stderr) is warns


def test_the_statement_counts_the_people_whom_the_attributes_single_out(command):
    Path("roster.csv").write_text("id,form\n" + "".join(f"v{k:05},{min(k, 4)}\n" for k in range(30)))
    command(RELEASE, "--vertices roster.csv --attributes form")
    receipt = receipt_of("out/a.csv")
    assert "single out 4 of the 30 vertices" in raymotif.statement(receipt)
    del receipt["singled_out"]  # as in an older receipt
    assert " of the 30 vertices" not in raymotif.statement(receipt)
