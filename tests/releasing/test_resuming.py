"""A single release that is cut short after its charge is finished for nothing."""

import json
import os
import shutil
import signal
from pathlib import Path

import networkx as nx
import pytest

import raymotif
from raymotif.io import LabelledGraph, storage
from raymotif.privacy.noise import Noise
from raymotif.releasing import starting
from raymotif.releasing.checkpoint.run_key import changed_options
from raymotif.runtime.coordinator import Coordinator
from raymotif.stored import ledger_file
from tests.releasing.interrupting import GUIDED, PAPER, RELEASE, RR, UNCHARGED, before, ctrl_c, killed_at
from tests.releasing.support import CHARGED, QUICK, charges, contents, receipt_of, write_manifest
from tests.support import community_graph, write_edges

FINISHED = ["a.csv", "a.csv.receipt.json"]


pytestmark = pytest.mark.usefixtures("output_folder")


@pytest.mark.parametrize("method", [GUIDED, RR, "--method laplace"])
@pytest.mark.parametrize(
    "moment", [(Noise, "stream"), (Coordinator, "synthesise"), (LabelledGraph, "write")], ids=lambda m: m[1]
)
def test_ctrl_c_costs_nothing_and_leaves_nothing(command, for_nothing, state, method, moment):
    words = method, "--epsilon 5 --insecure-seed 1"  # all that the ledger has
    command(UNCHARGED, *words, "--output whole.csv")
    with before(*moment):
        stopped = command(RELEASE, *words)
    assert stopped.returncode == 130
    (line,) = stopped.stderr.strip().splitlines()
    assert "run the same command again to finish for nothing" in line
    os.remove("graph.csv")
    for_nothing(RELEASE, *words)
    assert charges() == [5]
    assert Path("out/a.csv").read_text() == Path("whole.csv").read_text()
    assert receipt_of("out/a.csv") == receipt_of("whole.csv")
    assert (sorted(os.listdir("out")), contents(state)) == (FINISHED, {})


def test_sigterm_in_the_measuring_waits_and_the_summary_tells_of_the_resuming(command, for_nothing):
    with before(Noise, "stream", lambda: signal.raise_signal(signal.SIGTERM)):
        assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
        stopped = command(UNCHARGED, RR)
    assert (stopped.returncode, signal.getsignal(signal.SIGTERM)) == (143, signal.SIG_DFL)
    assert "the same command" in stopped.stderr
    assert "Spent: nothing more" in for_nothing(UNCHARGED.removesuffix("--quiet"), RR).stdout


@pytest.mark.parametrize(
    ("moment", "method"),
    [
        ("raymotif.releasing.stages.synthesise", GUIDED),
        ("raymotif.releasing.checkpoint.store.remove_marker", RR),
    ],
)
def test_a_killed_run_is_finished_and_a_finished_one_is_not_made_again(command, state, moment, method):
    killed_at(moment, RELEASE, method)
    was_finished = os.path.exists("out/a.csv.receipt.json")
    assert command(RELEASE, method).returncode == (2 if was_finished else 0)
    assert (charges(), receipt_of("out/a.csv")["finished"]) == ([2], True)
    assert not contents(state)


def test_a_run_killed_between_the_charge_and_the_saving_is_not_paid_again_in_silence(command):
    killed_at("raymotif.privacy.noise.Noise.stream", RELEASE, RR)
    assert "this run spends again" in command(RELEASE, RR).stderr
    assert (charges(), sorted(os.listdir("out"))) == ([2, 2], FINISHED)


def test_a_crash_between_the_output_and_its_receipt(command, for_nothing):
    with before(storage, "write_atomically", lambda: os.path.exists("out/a.csv") and ctrl_c()):
        command(RELEASE, GUIDED)
    written = Path("out/a.csv").read_text()
    assert not os.path.exists("out/a.csv.receipt.json")
    for_nothing(RELEASE, GUIDED)
    assert (Path("out/a.csv").read_text(), sorted(os.listdir("out"))) == (written, FINISHED)


@pytest.mark.parametrize("method", [GUIDED, RR, PAPER])
@pytest.mark.parametrize("output", ["out/a.csv", "elsewhere.tsv"])
def test_an_output_folder_that_vanishes(command, for_nothing, state, method, output):
    with before(Coordinator, "measure", lambda: shutil.rmtree("out")):
        failed = command(RELEASE, method)
    assert failed.returncode == 1
    assert "run the same command again" in failed.stderr
    for_nothing(RELEASE, method, "--output", output)
    assert (receipt_of(output)["finished"], charges(), contents(state)) == (True, [2], {})


def test_a_failed_replacement_leaves_the_old_release_its_receipt(command):
    def disk_full():
        raise raymotif.InputError("The disk is full.")

    command(RELEASE, RR)
    old = [Path("out", name).read_bytes() for name in FINISHED]
    with before(LabelledGraph, "write", disk_full):
        assert command(RELEASE, RR, "--force").returncode == 1
    assert [Path("out", name).read_bytes() for name in FINISHED] == old


def test_a_ledger_that_is_locked_at_the_charge_is_not_said_to_be_spent(command, impatient_sqlite):
    with ledger_file.transaction(os.path.abspath("ledger.db"), "write"):
        refused = command(RELEASE, RR)
    assert (refused.returncode, charges()) == (1, [])
    assert "locked" in refused.stderr
    assert "spends again" not in refused.stderr + command(RELEASE, RR).stderr


def test_a_folder_that_the_reader_skips_may_hold_the_output(command):
    os.makedirs("parts/_out")
    os.rename("graph.csv", "parts/part-0.csv")
    assert command("release parts --epsilon 2 --ray off --output parts/_out/a.csv", RR).returncode == 0


def test_a_home_that_is_lost_or_cannot_be_written(cut_short, for_nothing, state):
    cut_short(RELEASE, GUIDED)
    shutil.rmtree(state)
    state.write_text("not a folder")
    for_nothing(RELEASE, GUIDED)
    with pytest.warns(raymotif.PrivacyWarning) as shown:
        raymotif.release("graph.csv", 1, method="rr", ray="off")
    assert any("cannot resume" in str(warning.message) for warning in shown)


def test_another_output_takes_both_copies_with_it(cut_short, for_nothing, state):
    cut_short(RELEASE, RR)
    for_nothing(RELEASE, RR, "--output b.csv")
    assert (os.listdir("out"), contents(state)) == ([], {})


def test_another_release_of_the_same_output_is_refused(command, cut_short, for_nothing, state):
    shutil.copy("graph.csv", "other.csv")
    raymotif.ledger_init("ledger.db", "other", 5)
    cut_short(RELEASE, GUIDED)
    kept = contents(), contents(state)
    for words, cause in {
        f"{RELEASE} --epsilon 1": "epsilon was 2.0",
        f"{RELEASE} --epsilon 1 --force": "epsilon was 2.0",
        f"{RELEASE} --epsilon 1 --resume": "epsilon was 2.0",
        f"{RELEASE} {RR}": 'method was "guided"',
        f"{RELEASE} --motif wedge": 'motif was "triangle"',
        f"{RELEASE} --insecure-seed 1": "insecure_seed was not set",
        f"{RELEASE} --count": "count was false",
        f"{RELEASE} --dataset other": "the dataset was graph in",
        UNCHARGED: "the dataset was graph in",
        RELEASE.replace("graph.csv", "other.csv"): "the input was",
        f"{RELEASE} --start-over --vertices absent.txt": "absent.txt",
    }.items():
        refused = command(words, GUIDED)
        assert (refused.returncode, (contents(), contents(state))) == (2, kept)
        assert cause in refused.stderr
    for_nothing(RELEASE, GUIDED, "--edges 20")  # which plays no part in measuring
    assert receipt_of("out/a.csv")["options"]["edges"] == 20
    assert (raymotif.inspect("out/a.csv").edges <= 20, charges()) == (True, [2])


def test_a_release_that_is_left_unfinished_can_be_finished_while_another_runs(command, cut_short):
    cut_short(RELEASE, RR)
    waiting, resumed = [RELEASE], []

    def finish_it():
        if waiting:
            resumed.append(command(waiting.pop(), RR))

    with before(LabelledGraph, "write", finish_it):
        assert command(RELEASE, RR, "--epsilon 1 --output b.csv").returncode == 0
    assert (resumed[0].returncode, charges()) == (0, [2, 1])


def test_a_damaged_release_of_another_output_is_not_paid_again_in_silence(command, cut_short, state):
    cut_short(RELEASE, RR)
    next(state.rglob("graph")).write_text("damaged")
    assert "unfinished (it is damaged" in command(RELEASE, RR, "--output b.csv").stderr


@pytest.mark.parametrize(("words", "saved_again"), [("", False), ("--unit-name calls", True)])
def test_a_kept_graph_is_saved_again_only_if_its_receipt_changes(
    command, cut_short, state, words, saved_again
):
    weighted = RELEASE, "--method laplace --count"
    cut_short(*weighted)
    first = next(state.rglob("graph")).stat().st_ino
    with before(LabelledGraph, "write"):
        assert command(*weighted, words).returncode == 130
    assert (next(state.rglob("graph")).stat().st_ino != first) == saved_again


def test_another_release_of_the_same_input_says_that_it_spends_again(command, cut_short, for_nothing):
    cut_short(RELEASE, RR)
    assert "This run spends again" in command(RELEASE, RR, "--epsilon 1 --output b.csv").stderr
    for_nothing(RELEASE, RR)
    assert charges() == [2, 1]


@pytest.mark.parametrize(
    ("choice", "vertices", "charged"), [("--resume", 30, [2]), ("--start-over", 20, [2, 2])]
)
def test_an_input_that_was_modified_needs_a_choice(command, cut_short, state, choice, vertices, charged):
    os.utime("graph.csv", (0, 0))
    cut_short(RELEASE, RR)
    write_edges(community_graph(20), "graph.csv")
    assert "has been modified since" in command(RELEASE, RR).stderr
    assert command(RELEASE, RR, choice).returncode == 0
    assert (receipt_of("out/a.csv")["vertex_count"], charges(), contents(state)) == (vertices, charged, {})


def test_resume_never_spends(command):
    assert "found no unfinished release" in command(RELEASE, RR, "--resume").stderr
    assert "contradict" in command(RELEASE, RR, "--resume --start-over").stderr
    assert charges() == []


def test_force_resumes_too_and_nothing_else_replaces_a_file(command, cut_short, for_nothing):
    Path("out/a.csv").write_text("mine")
    Path("out/a.csv.unfinished").write_text("mine too")
    cut_short(RELEASE, RR, "--force")
    assert "already exists" in command(RELEASE, RR).stderr
    assert Path("out/a.csv").read_text() == "mine"
    for_nothing(RELEASE, RR, "--force")
    assert (charges(), Path("out/a.csv.unfinished").read_text()) == ([2], "mine too")


@pytest.mark.parametrize("first", ["--save-measurements kept", ""])
def test_measurements_that_were_asked_for_stay(command, cut_short, for_nothing, first):
    cut_short(RELEASE, GUIDED, first)
    Path("taken").write_text("mine")
    assert "already exists" in command(RELEASE, GUIDED, "--save-measurements taken").stderr
    for_nothing(RELEASE, GUIDED, "--save-measurements kept")
    assert raymotif.resample("kept", ray="off").receipt["charges"] == receipt_of("out/a.csv")["charges"]


def test_paper_says_that_it_cannot_resume(command, cut_short):
    assert "--method paper cannot resume" in cut_short(RELEASE, PAPER).stderr
    assert "this run spends again" in command(RELEASE, PAPER).stderr
    assert charges() == [2, 2]


def test_ctrl_c_before_the_charge_says_so(command, state):
    with before(starting, "read_input"):
        assert "This run has spent nothing" in command(RELEASE, RR).stderr
    assert (charges(), os.listdir("out"), state.exists()) == ([], [], False)


def test_a_second_run_at_the_same_time_neither_pays_for_the_output_nor_takes_the_work(command):
    seconds = []

    def run_others():
        if not seconds:
            seconds.append(command(RELEASE, RR, "--force"))
            seconds.append(command(RELEASE, RR, "--output b.csv"))

    with before(LabelledGraph, "write", run_others):
        assert command(RELEASE, RR).returncode == 0
    assert [second.returncode for second in seconds] == [2, 0]
    assert "Another process is making" in seconds[0].stderr
    assert Path("b.csv").read_text() != Path("out/a.csv").read_text()
    assert charges() == [2, 2]


def test_what_is_kept_is_closed_to_others_and_tells_nothing_more_of_the_edges(cut_short, state):
    kept = []
    for seed in (0, 1):
        write_edges(community_graph(30, inside=0.6 + seed / 5, seed=seed), "graph.csv")
        os.utime("graph.csv", (0, 0))
        cut_short(RELEASE, GUIDED, "--start-over")
        paths = [*state.rglob("*"), *Path("out").rglob("*")]
        assert [path for path in paths if path.stat().st_mode & 0o077] == []
        assert {path.name for path in paths if path.is_file()} == {"lock", "note.json", "measurements"}
        kept.append(json.loads(next(state.rglob("note.json")).read_text()) | {"began": None})
    assert kept[0] == kept[1]


@pytest.mark.parametrize("field", ["source", "account", "reading", "options", "modified"])
def test_a_note_with_a_field_of_the_wrong_type_is_refused_as_damaged(field, command, cut_short, state):
    cut_short(RELEASE, RR)
    for note in [*state.rglob("note.json"), *Path().rglob("note.json")]:
        stored = json.loads(note.read_text())
        note.write_text(json.dumps(stored | {"terms": stored["terms"] | {field: 7}}))
    assert "is damaged" in command(RELEASE, RR).stderr
    assert charges() == [2]


def test_one_damaged_copy_does_no_harm_and_two_are_refused(command, cut_short, for_nothing, state):
    cut_short(RELEASE, RR)
    next(state.rglob("graph")).write_text("damaged")
    for_nothing(RELEASE, RR)
    cut_short(RELEASE, RR, "--force")
    next(state.rglob("graph")).write_text("damaged")
    next(Path("out").rglob("note.json")).write_text("[]")
    assert "is damaged" in command(RELEASE, RR, "--force").stderr
    assert charges() == [2, 2]


def test_a_ledger_that_was_started_afresh_gets_the_charge(cut_short, for_nothing):
    cut_short(RELEASE, RR)
    os.remove("ledger.db")
    raymotif.ledger_init("ledger.db", "graph", 5)
    for_nothing(RELEASE, RR)
    assert charges() == [2]


def test_an_option_that_did_not_exist_counts_as_its_default():
    assert changed_options({"epsilon": 2.0}, {"epsilon": 2.0, "motif": "triangle"}) == []
    assert changed_options({"epsilon": 2.0}, {"epsilon": 2.0, "motif": "edge"}) == ['motif was "triangle"']


@pytest.mark.parametrize("method", [QUICK, {"method": "rr"}], ids=["guided", "rr"])
def test_a_batch_outlives_its_output_folder_too(method):
    manifest = write_manifest({"output": "out/a.csv", **method})
    with before(Coordinator, "synthesise", lambda: shutil.rmtree("out")):
        (first,) = raymotif.batch(manifest, ray="off")
    (second,) = raymotif.batch(manifest, ray="off")
    assert (first.status, second.status, charges()) == ("failed", "resumed", [2])


class TestInPython:
    GRID = nx.grid_2d_graph(3, 4)

    def interrupted(self, graph, **options):
        with before(Coordinator, "synthesise"), pytest.raises(KeyboardInterrupt) as stop:
            raymotif.release(graph, 2, ray="off", **options)
        return stop.value.__notes__[0]

    @pytest.mark.parametrize(
        ("graph", "options"),
        [("graph.csv", QUICK), (GRID, QUICK | CHARGED), (GRID, {"method": "rr", "output": "out/a.csv"})],
    )
    def test_the_same_call_resumes(self, graph, options, state):
        assert "the same command again to finish" in self.interrupted(graph, **options)
        with pytest.warns(raymotif.PrivacyWarning) as shown:
            release = raymotif.release(graph, 2, ray="off", **options)
        assert any(f"paid for at {release.resumed_from}" in str(warning.message) for warning in shown)
        assert release.graph.vertices() == raymotif.inspect(graph).graph.vertices()
        assert (charges(), contents(state)) == ([2] * ("ledger" in options), {})

    def test_a_graph_with_other_vertices_is_not_resumed(self):
        self.interrupted(self.GRID, method="rr", output="out/a.csv")
        with pytest.raises(raymotif.InputError, match="other vertices"):
            raymotif.release(nx.path_graph(12), 2, method="rr", ray="off", output="out/a.csv")

    def test_a_graph_with_no_name_at_all_resumes_only_when_told_to(self):
        assert "resume=True" in self.interrupted(self.GRID, method="rr")
        with pytest.warns(raymotif.PrivacyWarning) as shown:
            assert raymotif.release(nx.complement(self.GRID), 2, method="rr", ray="off").resumed_from is None
        assert any("spends again" in str(warning.message) for warning in shown)
        assert raymotif.release(self.GRID, 2, method="rr", ray="off", resume=True).resumed_from
