"""Each piece of advice about an unfinished release works when it is followed to the letter."""

import os
import re
import shutil
import tomllib
from pathlib import Path

import networkx as nx
import pytest

import raymotif
from raymotif.batches.wording import in_manifest_words
from raymotif.io import storage
from raymotif.runtime.coordinator import Coordinator
from raymotif.stored.ledger import Account
from tests.releasing.interrupting import GUIDED, RELEASE, RR, before, ctrl_c
from tests.releasing.support import QUICK, charges, receipt_of, write_manifest
from tests.support import community_graph, write_edges

pytestmark = pytest.mark.usefixtures("output_folder")
BATCH = "batch batch.toml --ray off"
ONE = {"output": "out/a.csv", "epsilon": 1, **QUICK}


def followed(advice, words):
    """The command that an interruption's last words ask for."""
    if dropped := re.search(r"without (--[a-z-]+) to finish for nothing", advice):
        return words.replace(dropped[1], "")
    assert "run the same command again to finish for nothing" in advice
    return words


def settings_in(advice):
    """What a batch's message says to put in the manifest. It may name no flag."""
    assert not re.search(r"(?<!\S)--[a-z]", advice)
    return [tomllib.loads(setting) for setting in re.findall(r"`(\w+ = [^`]+)`", advice)]


def replace_the_input():
    write_edges(community_graph(20), "graph.csv")
    os.utime("graph.csv", (1, 1))


@pytest.mark.parametrize("flags", ["", "--force", "--start-over", "--start-over --force"])
def test_after_ctrl_c(cut_short, for_nothing, flags):
    words = f"{RELEASE} {RR} {flags}"
    for_nothing(followed(cut_short(words).stderr, words))
    assert charges() == [2]


def test_after_ctrl_c_of_a_graph_with_no_name():
    options = {"method": "rr", "ray": "off"}
    with before(Coordinator, "synthesise"), pytest.raises(KeyboardInterrupt) as stop:
        raymotif.release(nx.path_graph(9), 1, start_over=True, **options)
    assert "(resume=True) and without --start-over" in stop.value.__notes__[0]
    assert raymotif.release(nx.path_graph(9), 1, resume=True, **options).resumed_from


def test_after_a_failure_of_a_run_that_started_over(command, for_nothing):
    words = f"{RELEASE} {RR} --start-over"
    with before(Coordinator, "synthesise", lambda: shutil.rmtree("out")):
        failed = command(words)
    for_nothing(followed(failed.stderr, words))
    assert charges() == [2]


def test_starting_over_replaces_the_files_of_the_release_that_it_discards_and_no_other(command):
    words = RELEASE, GUIDED, "--save-measurements kept"
    with before(storage, "write_atomically", lambda: os.path.exists("out/a.csv") and ctrl_c()):
        command(*words)
    replace_the_input()
    assert "give --start-over" in command(*words).stderr
    Path("kept").rename("ours")
    Path("kept").write_text("mine")
    assert (command(*words, "--start-over").returncode, Path("kept").read_text()) == (2, "mine")
    Path("ours").replace("kept")
    assert command(*words, "--start-over --epsilon 4").returncode == 3
    assert os.path.exists("kept")
    assert command(*words, "--start-over").returncode == 0
    assert (receipt_of("out/a.csv")["vertex_count"], charges()) == (20, [2, 2])


def test_starting_over_discards_nothing_if_the_ledger_then_refuses(
    command, cut_short, for_nothing, monkeypatch
):
    words = RELEASE, GUIDED, "--epsilon 3 --save-measurements kept"
    cut_short(*words)
    monkeypatch.setattr(Account, "check", lambda *arguments: None)  # as if another run had got in between
    assert (command(*words, "--start-over").returncode, os.path.exists("kept")) == (3, True)
    for_nothing(*words)


def test_start_over_in_a_manifest_does_not_pay_again_for_an_output_that_was_moved(command):
    write_manifest(ONE | {"start_over": True})
    command(BATCH)
    os.rename("out/a.csv", "published.csv")
    assert (command(BATCH).returncode, charges()) == (2, [1])


def test_a_batch_does_not_offer_to_discard_measurements_that_are_not_its_own(command):
    raymotif.release("graph.csv", 2, ray="off", save_measurements="out/a.csv.measurements", **QUICK)
    write_manifest(ONE)
    assert "move that file away" in command(BATCH).stderr
    os.rename("out/a.csv.measurements", "moved")
    assert command(BATCH).returncode == 0


@pytest.mark.parametrize("method", ["guided", "rr"])
def test_after_ctrl_c_of_a_batch_that_started_over(command, cut_short, method):
    write_manifest(ONE | {"start_over": True}, method=method)
    advice = cut_short(BATCH).stderr.splitlines()[-1]
    assert "take `start_over = true` out of the manifest" in advice
    assert settings_in(advice) == [{"start_over": True}]
    write_manifest(ONE, method=method)
    assert (command(BATCH).returncode, charges()) == (0, [1])


@pytest.mark.parametrize("method", ["guided", "rr"])
@pytest.mark.parametrize(("choice", "vertices", "charged"), [(0, 30, [1]), (1, 20, [1, 1])])
def test_either_choice_for_a_batch_whose_input_has_changed(
    command, cut_short, method, choice, vertices, charged
):
    write_manifest(ONE, method=method)
    cut_short(BATCH)
    replace_the_input()
    write_manifest(ONE | settings_in(command(BATCH).stderr)[choice], method=method)
    assert command(BATCH).returncode == 0
    assert (receipt_of("out/a.csv")["vertex_count"], charges()) == (vertices, charged)


@pytest.mark.parametrize("method", ["guided", "rr"])
@pytest.mark.parametrize("fault", ["other options", "a file in the way", "damage"])
def test_what_a_batch_advises_on_a_refusal(command, cut_short, state, method, fault):
    write_manifest(ONE, method=method)
    cut_short(BATCH)
    release = ONE | {"epsilon": 2} if fault == "other options" else ONE
    if fault == "a file in the way":
        Path("out/a.csv").write_text("mine")
    for note in [*state.rglob("note.json"), *Path("out").rglob("note.json")] if fault == "damage" else []:
        note.write_text("[]")
    write_manifest(release, method=method)
    (setting,) = settings_in(command(BATCH).stderr)
    write_manifest(release | setting, method=method)
    assert command(BATCH).returncode == 0
    assert len(charges()) == (1 if "force" in setting else 2)


def test_a_batch_names_every_file_to_delete(command):
    Path("roster.csv").write_text("id,form\n" + "".join(f"v{k:05},{k % 2}\n" for k in range(30)))
    write_manifest(ONE, method="rr", vertices="roster.csv", attributes="form")
    command(BATCH)
    os.remove("out/a.csv")
    for file in re.search("delete (.*) to spend again", command(BATCH).stderr)[1].split(" and "):
        os.remove(file)
    assert (command(BATCH).returncode, charges()) == (0, [1, 1])


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("Give --merge sum, or --no-header.", 'Give `merge = "sum"`, or `header = false`.'),
        ("Give --skip-rows 2 or --encoding cp1252.", 'Give `skip_rows = 2` or `encoding = "cp1252"`.'),
        ("Give --split-cells ';' (or --force).", 'Give `split_cells = ";"` (or `force = true`).'),
        ("Give --target-column 2,3,4 --missing 09.", 'Give `target_column = "2,3,4"` `missing = "09"`.'),
        ("--epsilon must be positive", "`epsilon` must be positive"),
        ("Give --ray to it, or see `raymotif inspect --weighted`.", None),
        ("a--force.csv and --force.csv and '--force' exist", None),
    ],
)
def test_flags_become_keys_and_other_words_stay(message, expected):
    assert in_manifest_words(message) == (expected or message)
