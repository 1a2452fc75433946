"""Saying plainly what is protected: the statement, and the warning that an output is nearly a copy."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import raymotif
from raymotif.strategies.baselines import RandomisedResponse
from tests.releasing.support import QUICK, receipt_of
from tests.support import ROOT

pytestmark = pytest.mark.usefixtures("workplace")
FIRST_VERSION = ROOT / "tests/formats/v1"
RECEIPT = receipt_of(FIRST_VERSION / "batch/first.csv")


def test_a_receipt_of_version_1(command):
    result = command("statement", FIRST_VERSION / "batch/first.csv.receipt.json")
    assert (result.returncode, result.stdout) == (0, raymotif.statement(RECEIPT))
    for words in (
        "36 vertices",
        "with ε = 2. What this protects is whether any one edge",
        "at most 88.1% sure",
        "their ids get no noise. The vertices were taken from the private data",
        "Whole people",
        "Many released edges are real",
        "no estimate of how many",
        "cut error to expect is about 0.35",
        "arXiv:2507.14835",
    ):
        assert words in result.stdout
    assert "nearly void" in raymotif.statement(FIRST_VERSION / "release.csv.receipt.json")


@pytest.mark.parametrize(
    ("options", "said", "unsaid"),
    [
        ({"method": "rr"}, "reversed answers at random", "δ"),
        ({"method": "laplace", "count": True, "weight_unit": 5}, "adds up to at most 5", "any one edge"),
        ({"method": "paper", **QUICK}, "ε = 2, δ = 1e-06", "NOT private"),
        ({"method": "rr", "insecure_seed": 1}, "NOT private", "differential privacy"),
        ({"method": "rr", "vertices": ["v00001", "v00002"]}, "came from a list", "taken from the private"),
        ({"motif": "wedge", **QUICK}, "paths of two edges", "saved measurements"),
    ],
)
def test_each_kind_of_release(options, said, unsaid):
    release = raymotif.release("graph.csv", 2, ray="off", output="out.csv", **options)
    page = raymotif.statement("out.csv.receipt.json")
    assert page == raymotif.statement(release)
    assert said in page
    assert unsaid not in page


def test_a_resampled_release():
    release = raymotif.resample(FIRST_VERSION / "unweighted.measurements", ray="off", **QUICK)
    assert "saved measurements of an earlier release" in raymotif.statement(release)


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        "[here](http://example.com) ![x](y) <http://example.com>",
        "one\n\n# Two\n- *three* `four` ~~five~~ &amp; \\",
        "1. first",
        "- item",
        "> quoted",
    ],
)
def test_a_receipts_text_stays_text(text):
    def parsed(words):
        receipt = RECEIPT | dict.fromkeys(("version", "method", "motif"), words) | {"warnings": [words]}
        blocks = MarkdownIt().enable("strikethrough").parse(raymotif.statement(receipt))
        return [token for block in blocks for token in (block.children or [block])]

    tokens = parsed(text)
    assert [token.type for token in tokens] == [token.type for token in parsed("plain")]
    assert " ".join(text.split()) in [token.content for token in tokens]


@pytest.mark.parametrize(
    "change",
    [
        {"epsilon": "2"},
        {"epsilon": float("inf")},
        {"epsilon": 10**400},
        {"epsilon": 1.0},
        {"delta": float("nan")},
        {"private": "false"},
        {"finished": False},
        {"charges": None},
        {"warnings": "none"},
        {"vertex_source": "elsewhere"},
        {"format_version": None},
        {"expected_cut_error": "small"},
        {"expected_real_edge_share": 7},
    ],
    ids=lambda change: str(change)[:40],
)
def test_a_damaged_receipt_is_refused(change):
    with pytest.raises(raymotif.InputError, match="or is damaged"):
        raymotif.statement(RECEIPT | change)


def test_other_files_are_refused(command):
    files = {
        "list": "[]",
        "deep": "[" * 10**5,
        "empty": "",
        "newer": json.dumps(RECEIPT | {"format_version": 99}),
    }
    for name, text in files.items():
        Path(name).write_text(text)
    for name, cause in {
        **dict.fromkeys(["list", "deep", "empty", "ledger.db", "graph.csv"], "is not the receipt"),
        "newer": "Upgrade raymotif",
        "absent": "does not exist",
        FIRST_VERSION / "release.csv": "release.csv.receipt.json instead",
    }.items():
        refused = command("statement", name)
        assert (refused.returncode, refused.stdout) == (2, "")
        assert cause in refused.stderr


def test_whole_numbers_that_a_tool_wrote_without_their_point_are_taken():
    assert raymotif.statement(RECEIPT | {"epsilon": 2, "delta": 0}) == raymotif.statement(RECEIPT)


@pytest.mark.parametrize(("share", "warnings"), [(0.97, 1), (0.9, 0), (None, 0)])
def test_the_share_of_real_edges_is_shown_and_a_near_copy_is_warned_of_once(
    command, monkeypatch, share, warnings
):
    synthesise = RandomisedResponse.synthesise
    monkeypatch.setattr(
        RandomisedResponse,
        "synthesise",
        lambda *arguments: replace(synthesise(*arguments), details={"expected_real_edge_share": share}),
    )
    result = command("release graph.csv --epsilon 2 --method rr --ray off --output out.csv")
    page = raymotif.statement("out.csv.receipt.json")
    assert result.stderr.count("nearly a copy") == len(receipt_of("out.csv")["warnings"]) == warnings
    assert ("nearly a copy" in page) == bool(warnings)
    assert "safe" not in result.stdout + page
    assert ("share of real edges" in result.stdout) == (share is not None)
    if share:
        assert f"{share:.0%}" in result.stdout
        assert f"About {share:.0%} of the released edges" in page


def test_a_copy_that_hides_among_faint_pairs_is_headlined_too():
    release = raymotif.release("graph.csv", 20, method="laplace", ray="off")
    assert release.receipt["expected_real_edge_share"] < 0.5
    assert raymotif.statement(release).split("\n\n")[1].startswith("**This release is nearly a copy")
