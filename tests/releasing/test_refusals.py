"""Each refusal comes before Ray starts and before any noise, and loses nothing."""

import json
import os
from pathlib import Path

import pytest

import raymotif
from raymotif.privacy.noise import Noise
from raymotif.runtime import start
from tests.releasing.support import contents

USUAL = {"--epsilon": "2", "--output": "out.csv", "--ledger": "ledger.db", "--dataset": "graph"}


@pytest.fixture(autouse=True)
def nothing_may_start(workplace, monkeypatch):
    monkeypatch.setattr(Noise, "__init__", lambda *arguments: pytest.fail("noise was drawn"))
    monkeypatch.setattr(start, "running_ray", lambda *arguments: pytest.fail("Ray was started"))
    files = {
        "empty.csv": "",
        "ragged.csv": "source,target\na,b\nc\n",
        "negative.csv": "source,target,weight\na,b,1\nb,SECRET,-1\n",
        "weighted.csv": "source,target,weight\na,b,1.5\nb,c,2\n",
        "loop.csv": "source,target\na,a\n",
        "taken.csv": "mine",
        "receipted.csv.receipt.json": "mine",
    }
    for name, text in files.items():
        Path(name).write_text(text)
    os.symlink("graph.csv", "link.csv")
    os.mkdir("folder.csv")


def refused(command, changes, source="graph.csv"):
    words = changes.split()
    flags = [f"{flag}={value}" for flag, value in USUAL.items() if flag not in words]
    before = contents()
    result = command("release", source, *flags, *words)
    assert contents() == before
    assert result.stdout == ""
    assert result.stderr.count("Error: ") == 1
    assert result.returncode == 2
    return result.stderr


@pytest.mark.parametrize(
    ("source", "changes", "cause"),
    [
        ("absent.csv", "", "absent.csv: it does not exist"),
        ("empty.csv", "", "empty"),
        ("ragged.csv", "", "ragged.csv"),
        ("negative.csv", "", "negative"),
        ("loop.csv", "", "single vertex"),
        ("weighted.csv", "--method rr", "this graph is weighted"),
        ("weighted.csv", "--weight-unit 1e-30", "Raise --weight-unit"),
        ("graph.csv", "--vertices absent.txt", "absent.txt"),
    ],
)
def test_a_bad_input(command, source, changes, cause):
    assert cause in refused(command, changes, source)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        *((f"--epsilon {value}", "positive, finite") for value in ("0", "-1", "nan", "inf")),
        ("--method magic", "one of guided"),
        ("--repetitions 0", "whole number"),
        ("--ray somewhere", "HOST:PORT"),
        ("--output taken.csv", "--force"),
        ("--output receipted.csv", "receipted.csv.receipt.json already exists"),
        ("--output nowhere/out.csv", "does not exist"),
        ("--output folder.csv --force", "it is a folder"),
        ("--output out.docx", "which format"),
        ("--output graph.csv --force", "would be lost"),
        ("--output link.csv --force", "would be lost"),
        ("--save-measurements ledger.db --force", "would be lost"),
        ("--save-measurements out.csv", "another output"),
        ("--save-measurements taken.csv", "already exists"),
        ("--save-measurements kept --method paper", "no measurements to save"),
        ("--ledger absent.db", "ledger init"),
        ("--dataset other", "has no dataset 'other'"),
    ],
)
def test_a_bad_option(command, changes, cause):
    assert cause in refused(command, changes)


@pytest.mark.parametrize("force", ["", "--force"])
def test_saving_the_measurements_does_not_delete_the_vertex_list(command, force):
    Path("school.vertices.csv").write_text("id\nv00000\nv00001\n")
    words = f"--vertices school.vertices.csv --save-measurements school {force}"
    assert "would be lost" in refused(command, words)


@pytest.mark.parametrize(
    "changes",
    ["--output parts/part-0.csv --force", "--output linked/new.csv", "--save-measurements parts/part-1"],
)
def test_nothing_is_written_among_the_parts_of_the_input(command, changes):
    os.mkdir("parts")
    os.symlink("parts", "linked")
    os.rename("graph.csv", "parts/part-0.csv")
    assert "inside parts, which is read" in refused(command, changes, "parts")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ledger": "ledger.db"}, "go together"),
        ({"repetition": 2}, "no option 'repetition'"),
        ({"force": "no"}, "true or"),
    ],
)
def test_a_bad_keyword(options, cause):
    with pytest.raises(raymotif.InputError, match=cause):
        raymotif.release("graph.csv", 2, **options)


class TestInAJob:
    @pytest.fixture(autouse=True)
    def in_a_job(self, monkeypatch):
        monkeypatch.setenv("RAY_JOB_CONFIG_JSON_ENV_VAR", json.dumps({}))

    @pytest.mark.parametrize("relative", ["--output", "--ledger", "--save-measurements"])
    def test_a_relative_path_would_be_lost(self, command, workplace, relative):
        places = {"--output": "out.csv", "--ledger": "ledger.db", "--save-measurements": "kept"}
        words = [f"{flag} {name if flag == relative else workplace / name}" for flag, name in places.items()]
        assert f"{places[relative]} is relative to the job's" in refused(command, " ".join(words))

    def test_an_error_quotes_nothing_of_the_graph(self, command, workplace):
        places = f"--output {workplace / 'out.csv'} --ledger {workplace / 'ledger.db'}"
        message = refused(command, places, "negative.csv")
        assert "kept out of the job's log" in message
        assert "SECRET" not in message
        assert "-1" not in message
