"""Resuming publishes nobody who has left the input, and replaces no file of the user's own."""

import os
import re
import shutil
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from raymotif.io import storage
from raymotif.releasing import stages
from raymotif.releasing.checkpoint.run_key import name_of
from raymotif.releasing.checkpoint.store import CheckpointStore
from tests.releasing.interrupting import GUIDED, RELEASE, RR, before, ctrl_c, killed_at
from tests.releasing.support import QUICK, charges, contents, write_manifest

pytestmark = pytest.mark.usefixtures("output_folder")
PARTS = RELEASE.replace("graph.csv", "parts")


def quietly_replace(path, old="v00007", new="v00099"):
    """As a copy that keeps the time of modification does."""
    status = os.stat(path)
    Path(path).write_text(Path(path).read_text().replace(old, new))
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))


def write_part(path, edges, time):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    pq.write_table(pa.table({"source": [u for u, _ in edges], "target": [v for _, v in edges]}), path)
    os.utime(path, (time, time))


def assert_refused(command, *words, cause="other vertices"):
    refused = command(*words)
    assert (refused.returncode, os.path.exists("out/a.csv"), charges()) == (2, False, [2])
    assert cause in refused.stderr
    return refused.stderr


@pytest.mark.parametrize("folder", ["parts", "parts/wave=1"])
@pytest.mark.parametrize("change", ["deleted", "edited"])
def test_a_change_to_any_part_is_noticed_even_if_the_vertices_stay(command, cut_short, folder, change):
    write_part(f"{folder}/part-0.parquet", ["ac"], 100)
    write_part(f"{folder}/part-1.parquet", ["ab", "bc", "cd"], 300)
    cut_short(PARTS, RR)
    if change == "deleted":
        os.remove(f"{folder}/part-0.parquet")
    else:
        write_part(f"{folder}/part-0.parquet", ["ad"], 200)
    assert_refused(command, PARTS, RR, cause="has been modified since")


def test_a_file_that_is_no_part_changes_nothing(cut_short, for_nothing):
    write_part("parts/part-0.parquet", ["ab", "bc"], 100)
    cut_short(PARTS, RR)
    Path("parts/_SUCCESS").touch()
    for_nothing(PARTS, RR)


@pytest.mark.parametrize("words", [GUIDED, RR, f"{RR} --pseudonyms key.csv"])
@pytest.mark.parametrize("output", ["", "--output b.csv"])
def test_an_input_that_was_replaced_at_the_same_time_of_modification(command, cut_short, words, output):
    cut_short(RELEASE, words)
    quietly_replace("graph.csv")
    assert_refused(command, RELEASE, words, output)


def test_a_person_who_was_taken_out_of_the_key_too(command, cut_short):
    cut_short(RELEASE, RR, "--pseudonyms key.csv")
    quietly_replace("graph.csv")
    rows = Path("key.csv").read_text().splitlines(keepends=True)
    Path("key.csv").write_text("".join(row for row in rows if "v00007" not in row))
    assert_refused(command, RELEASE, RR, "--pseudonyms key.csv")


@pytest.mark.parametrize("graph_gone", [False, True])
def test_a_vertex_list_that_was_replaced(command, cut_short, for_nothing, graph_gone):
    Path("roster.csv").write_text("id,form\n" + "".join(f"v{k:05},{k % 2}\n" for k in range(30)))
    words = RELEASE, RR, "--vertices roster.csv --attributes form"
    cut_short(*words)
    quietly_replace("roster.csv")
    if graph_gone:
        os.remove("graph.csv")
    assert_refused(command, *words)
    quietly_replace("roster.csv", "v00099", "v00007")
    for_nothing(*words)


def test_an_input_that_can_no_longer_be_read_needs_a_choice(command, cut_short, for_nothing):
    cut_short(RELEASE, RR)
    quietly_replace("graph.csv", Path("graph.csv").read_text(), "")
    assert_refused(command, RELEASE, RR, cause="can no longer be read")
    for_nothing(RELEASE, RR, "--resume")


def test_resume_overrules_the_refusal_and_says_what_it_publishes(cut_short, for_nothing):
    cut_short(RELEASE, RR)
    quietly_replace("graph.csv")
    assert "Do not publish it if anyone has withdrawn" in for_nothing(RELEASE, RR, "--resume").stderr


@pytest.mark.parametrize("finished", [False, True])
def test_a_batch_whose_input_was_replaced(command, cut_short, finished):
    release, batch = {"output": "out/a.csv", **QUICK}, "batch batch.toml --ray off"
    write_manifest(release)
    (command if finished else cut_short)(batch)
    storage.remove("out/a.csv")
    quietly_replace("graph.csv")
    refusal = assert_refused(command, batch)
    if finished:
        for file in re.search("delete (.*) to spend again", refusal)[1].split(" and "):
            os.remove(file)
    else:
        write_manifest(release | {"start_over": True})
    assert (command(batch).returncode, charges()) == (0, [2, 2])
    assert "v00007" not in Path("out/a.csv").read_text()


@pytest.mark.parametrize(
    ("gone", "cause"), [("roster.txt", "no longer be read"), ("key.csv", "without the key")]
)
def test_a_batch_whose_input_cannot_be_compared_needs_a_choice(command, gone, cause):
    Path("roster.txt").write_text("".join(f"v{k:05}\n" for k in range(30)))
    write_manifest({"output": "out/a.csv", "vertices": "roster.txt", "pseudonyms": "key.csv", **QUICK})
    command("batch batch.toml --ray off")
    os.remove("out/a.csv")
    os.remove(gone)
    assert_refused(command, "batch batch.toml --ray off", cause=cause)


def test_a_batch_that_remakes_a_lost_output_knows_it_for_its_own(command, state):
    write_manifest({"output": "out/a.csv", **QUICK})
    command("batch batch.toml --ray off")
    os.remove("out/a.csv")
    with before(storage, "write_atomically", lambda: os.path.exists("out/a.csv") and ctrl_c()):
        assert command("batch batch.toml --ray off").returncode == 130
    assert "resumed" in command("batch batch.toml --ray off").stdout
    assert (charges(), contents(state)) == ([2], {})


def test_a_remote_name_keeps_all_that_tells_files_apart_and_no_secret():
    names = [
        name_of(uri)
        for uri in (
            "abfs://wave1@study.dfs.core.windows.net/graph.csv?sig=SECRET",
            "abfs://wave2:SECRET@study.dfs.core.windows.net/graph.csv",
            "s3://SECRET:SECRET@study/graph.csv",
            "s3://study/graph.csv?endpoint_override=one.example:9000",
            "s3://study/graph.csv?endpoint_override=two.example:9000",
        )
    ]
    assert len(set(names)) == len(names)
    assert "SECRET" not in str(names)
    assert names[2] == name_of("s3://study/graph.csv?region=here")


@pytest.mark.parametrize("marker", [False, True], ids=["killed", "with an older version's marker"])
@pytest.mark.parametrize("content", ["mine", "the private graph"])
def test_a_file_of_the_users_own_is_not_replaced_after_a_kill(command, for_nothing, marker, content):
    if marker:
        with before(stages, "synthesise"):
            command(RELEASE, GUIDED)
        Path("out/a.csv.unfinished").touch()
    else:
        killed_at("raymotif.io.labelled.write_graph", RELEASE, GUIDED)
    Path("out/a.csv").write_text("mine" if content == "mine" else Path("graph.csv").read_text())
    mine = Path("out/a.csv").read_text()
    assert "already exists" in command(RELEASE, GUIDED).stderr
    assert Path("out/a.csv").read_text() == mine
    for_nothing(RELEASE, GUIDED, "--force")
    assert (sorted(os.listdir("out")), charges()) == (["a.csv", "a.csv.receipt.json"], [2])


@pytest.mark.parametrize("name", ["a.csv", "a.parquet", "a.graphml", "a.gml", "a.mtx"])
def test_an_output_without_its_receipt_is_replaced_only_as_it_was_written(command, for_nothing, name):
    output = Path("out", name)
    with before(storage, "write_atomically", lambda: output.exists() and ctrl_c()):
        command(RELEASE, RR, "--output", output)
    written = output.read_bytes()
    output.write_bytes(written + b"\n")
    assert "already exists" in command(RELEASE, RR, "--output", output).stderr
    output.write_bytes(written)
    for_nothing(RELEASE, RR, "--output", output)


def test_a_marker_alone_lets_a_batch_replace_nothing(command):
    write_manifest({"output": "out/a.csv"}, method="rr")
    shutil.copy("graph.csv", "out/a.csv")
    Path("out/a.csv.unfinished").touch()
    before_it = contents()
    assert (command("batch batch.toml --ray off").returncode, contents()) == (2, before_it)


def test_a_batch_killed_just_after_its_receipt_leaves_nothing_once_it_is_run_again(command, state):
    write_manifest({"output": "out/a.csv"}, method="rr")
    with before(CheckpointStore, "finish"):
        command("batch batch.toml --ray off")
    assert contents(state)
    assert "skipped" in command("batch batch.toml --ray off").stdout
    assert (contents(state), sorted(os.listdir("out"))) == ({}, ["a.csv", "a.csv.receipt.json"])
