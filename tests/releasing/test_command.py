"""What a release writes and shows."""

import os
import pty
import random
import subprocess
import sys
import warnings
from contextlib import suppress
from pathlib import Path

import pytest

import raymotif
from raymotif.io import LabelledGraph, storage
from tests.releasing.support import QUICK, receipt_of
from tests.support import COMMAND, run_command

pytestmark = pytest.mark.usefixtures("workplace")
RELEASE = "release graph.csv --epsilon 2 --output out.csv --ray off"


def test_the_summary_says_what_was_written_protected_and_spent(command):
    result = command(RELEASE, "--repetitions 2 --steps 2")
    edges = len(Path("out.csv").read_text().splitlines()) - 1
    assert result.returncode == 0
    for words in (
        f"out.csv: a synthetic graph of 30 vertices and {edges} edges",
        "at most 88.1% sure",
        "Protected: any one edge",
        "Spent: ε = 2",
        "vertex set was taken from the input",
        "Expected triangle cut error",
    ):
        assert words in result.stdout
    phases = result.stderr.splitlines()
    assert phases[0] == "Reading the graph..."
    assert phases.index("Measuring the private graph, with noise...") < phases.index("Writing...")


def test_the_receipt_has_the_fixed_keys(command):
    Path("members.txt").write_text("".join(f"v{vertex:05}\n" for vertex in range(32)))
    command(RELEASE, "--repetitions 2 --steps 2 --vertices members.txt")
    receipt = receipt_of("out.csv")
    fixed = {"epsilon": 2, "delta": 0, "method": "guided", "motif": "triangle", "private": True}
    fixed |= {"vertex_count": 32, "vertex_source": "list", "version": raymotif.__version__, "finished": True}
    assert {key: receipt[key] for key in fixed} == fixed
    assert sum(charge["epsilon"] for charge in receipt["charges"]) == pytest.approx(2)
    assert receipt["expected_cut_error"] > 0


def test_a_seeded_release_warns_even_when_quiet_and_keeps_its_seed_out_of_the_receipt(command):
    result = command(RELEASE, "--method rr --insecure-seed 987654321 --quiet")
    assert result.stdout == ""
    assert result.stderr.startswith("Warning: --insecure-seed")
    assert receipt_of("out.csv")["private"] is False
    assert "987654321" not in Path("out.csv.receipt.json").read_text()


def test_force_replaces_the_output_with_fresh_noise(command):
    command(RELEASE, "--method rr")
    first = Path("out.csv").read_text()
    assert command(RELEASE, "--method rr --force").returncode == 0
    assert Path("out.csv").read_text() != first


def test_the_order_of_rows_and_columns_changes_nothing():
    header, *rows = Path("graph.csv").read_text().splitlines()
    random.Random(0).shuffle(rows)
    Path("mixed.csv").write_text("\n".join([header, *(",".join(row.split(",")[::-1]) for row in rows)]))
    first, second = (
        raymotif.release(name, 2, ray="off", insecure_seed=1, **QUICK) for name in ("graph.csv", "mixed.csv")
    )
    assert first.graph.to_arrow() == second.graph.to_arrow()
    assert first.receipt == second.receipt


def test_input_and_output_may_be_uris(workplace):
    source, output = ((workplace / name).as_uri() for name in ("graph.csv", "an output.parquet"))
    result = raymotif.release(source, 2, method="rr", ray="off", output=output)
    assert receipt_of("an output.parquet") == result.receipt
    assert Path("an output.parquet").read_bytes().startswith(b"PAR1")


def test_a_release_that_cannot_be_written_is_handed_back(monkeypatch):
    def full(*arguments, **options):
        raise raymotif.InputError("The disk is full.")

    with monkeypatch.context() as patched:
        patched.setattr(LabelledGraph, "write", full)
        with pytest.raises(raymotif.UnwrittenError, match="budget stays spent") as failure:
            raymotif.release("graph.csv", 2, method="rr", ray="off", output="out.csv")
    assert not storage.exists("out.csv.receipt.json")
    failure.value.release.write("elsewhere.csv")
    assert receipt_of("elsewhere.csv")["finished"]


def test_no_warning_filter_loses_a_release():
    with warnings.catch_warnings(record=True) as shown:
        warnings.simplefilter("error")
        result = raymotif.release("graph.csv", 2, method="rr", ray="off")
    assert result.receipt["finished"]
    assert [(item.category, item.filename) for item in shown] == [(raymotif.PrivacyWarning, __file__)]


def test_a_terminal_shows_each_phase_as_done():
    ours, theirs = pty.openpty()
    words = [*COMMAND, *RELEASE.split(), "--method", "rr"]
    with subprocess.Popen(
        words, stdout=theirs, stderr=theirs, env={**os.environ, "TERM": "xterm"}
    ) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError), open(ours, "rb", buffering=0) as terminal:
            while chunk := terminal.read(4096):
                shown += chunk
    done = [line for line in shown.decode().splitlines() if "✓" in line]
    assert process.returncode == 0
    assert len(done) == 3
    assert all(phase in line for phase, line in zip(("Reading", "Measuring", "Writing"), done, strict=True))


def test_a_terminal_without_greek_letters_still_gets_the_summary():
    result = run_command(*RELEASE.split(), "--method", "rr", env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert result.returncode == 0
    assert "Spent: " in result.stdout


def test_help_imports_nothing_heavy():
    words = [sys.executable, "-X", "importtime", *COMMAND[1:], "--help"]
    result = subprocess.run(words, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in result.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"ray", "cvxpy", "numba", "scipy"}
