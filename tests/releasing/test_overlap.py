"""No command writes over what it reads, over the files that describe that, or among its parts."""

import os
import shutil

import pytest

import raymotif
from tests.releasing.support import QUICK, charges, contents, write_manifest

WRITERS = [
    "release {} --epsilon 1 --method rr --ray off --force --output",
    "sparsify {} --edges 40 --force --output",
    "communities {} --count 2 --force --output",
    "evaluate {} graph.csv --force --report",
    "evaluate graph.csv {} --force --report",
]


@pytest.fixture(autouse=True)
def parts(workplace):
    os.mkdir("parts")
    shutil.copy("graph.csv", "parts/part-0.csv")
    shutil.copy("graph.csv", "other.csv")
    shutil.copy("graph.csv", "other.csv.vertices.csv")


def refusal(command, words):
    before, done = contents(), command(words)
    assert (done.returncode, contents(), charges()) == (2, before, [])
    return done.stderr


@pytest.mark.parametrize("output", ["parts/part-0.csv", "parts/new.csv"])
@pytest.mark.parametrize("words", WRITERS)
def test_among_the_parts_of_an_input(command, words, output):
    assert "inside parts, which is read" in refusal(command, f"{words.format('parts')} {output}")


@pytest.mark.parametrize("words", WRITERS)
def test_over_the_vertex_table_of_an_input(command, words):
    assert "describes other.csv" in refusal(command, f"{words.format('other.csv')} other.csv.vertices.csv")


def test_over_the_receipt_of_an_input(command):
    raymotif.release("graph.csv", 1, method="rr", ray="off", output="out.csv")
    words = "evaluate graph.csv out.csv --force --report out.csv.receipt.json"
    assert "describes out.csv" in refusal(command, words)


def test_a_new_key_among_the_parts(command):
    words = f"{WRITERS[0].format('parts')} out.csv --pseudonyms parts/key.csv"
    assert "inside parts, which is read" in refusal(command, words)


def test_resampling_over_the_measurements(command):
    raymotif.release("graph.csv", 1, ray="off", save_measurements="out.csv.vertices.csv", **QUICK)
    words = "resample out.csv.vertices.csv --ray off --force --output out.csv"
    assert "would be lost" in refusal(command, words)


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        ({"output": "parts/part-0.csv"}, "inside parts, which is read"),
        ({"output": "parts/deep/b.csv"}, "inside parts, which is read"),
        ({"output": "b.csv", "pseudonyms": "parts/key.csv"}, "inside parts, which is read"),
        ({"output": "graph.csv.vertices.csv"}, "describes graph.csv"),
    ],
)
def test_one_release_of_a_batch_against_another(command, second, cause):
    first = [{"input": "parts", "output": "a.csv"}, {"output": "c.csv"}]
    write_manifest(*first, {"input": "other.csv", **second}, method="rr", epsilon=1, force=True)
    assert cause in refusal(command, "batch batch.toml --ray off")


def test_a_name_that_readers_of_parts_skip_is_free(command):
    assert command(WRITERS[2].format("parts"), "parts/_labels.csv").returncode == 0
