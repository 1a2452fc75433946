"""The examples of the manual run, and print what its pages show."""

import csv
import itertools
import json
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from docs.tools import reference
from docs.tools.examples import PAGES, ROOT, agrees, examples_of, run_page
from raymotif.analysis.agreement import matched_share
from raymotif.privacy.noise import Noise
from raymotif.strategies.guided.method import Guided

TEXTS = {page.name: page.read_text("utf-8") for page in PAGES}
QUICK = {"inference.chain.most_steps": 120, "synthesis.descent.step_range": (2, 2)}


@pytest.fixture
def quick_and_seeded(tmp_path, monkeypatch):
    """--insecure-seed would change what the commands print, so the noise is seeded behind their back."""
    seeds, start, sequence = itertools.count(), Noise.__init__, np.random.SeedSequence

    def seeded(self, insecure_seed=None, stream=""):
        start(self, next(seeds) if insecure_seed is None else insecure_seed, stream)

    def quickly(self, measured, options, executor, synthesise=Guided.synthesise):
        quick = replace(
            options, repetitions=options.repetitions or 1, settings=options.settings.changed(QUICK)
        )
        return synthesise(self, measured, quick, executor)

    monkeypatch.setattr(Noise, "__init__", seeded)
    monkeypatch.setattr(
        np.random, "SeedSequence", lambda seed=None: sequence(next(seeds) if seed is None else seed)
    )
    monkeypatch.setattr(Guided, "synthesise", quickly)  # no flag carries settings
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("quick_and_seeded")
@pytest.mark.parametrize("name", [name for name, text in TEXTS.items() if any(examples_of(text))])
def test_a_page_shows_what_its_examples_print(name):
    for example, printed in run_page(TEXTS[name]):
        remedy = f"If the change is meant, run `python -m docs.tools.refresh docs/{name}`."
        if example.span:
            assert agrees(printed, example.shown), f"{example.code}\n{printed}\n{remedy}"
    if name == "tutorial.md":
        check_what_the_tutorial_promises()


def check_what_the_tutorial_promises():
    receipt = json.loads(Path("synthetic.csv.receipt.json").read_text("utf-8"))
    assert 0 < receipt["expected_cut_error"] < 0.5
    assert "Verdict: " in Path("report.html").read_text("utf-8")
    rows = list(csv.DictReader(Path("clubs.csv").read_text().splitlines()))
    clubs = np.unique([row["vertex"].partition("-")[0] for row in rows], return_inverse=True)[1]
    assert matched_share(clubs, np.array([int(row["label"]) for row in rows])) > 0.9


def test_outputs_may_differ_in_figures_and_layout_but_not_in_words():
    shown = "Wrote 4,414 edges,\nat most 88.1% sure"
    assert agrees("Notice: By chance.\nWrote  12 edges, at most 1e-05% sure\n", shown)
    assert not agrees("Wrote 4,414 vertices, at most 88.1% sure", shown)
    assert not agrees("Wrote 4,414 edges, at most nan% sure", shown)
    assert not agrees(shown, f"{shown}\nWarning: Promised.")


def test_the_readme_starts_with_the_release_that_the_tutorial_runs():
    (command,) = re.findall(r"^uv run (raymotif .*)", TEXTS["README.md"], re.MULTILINE)
    assert command in [example.code for example in examples_of(TEXTS["tutorial.md"])]


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in TEXTS["README.md"]] == []


def test_the_reference_is_that_of_the_source():
    for name, text in reference.pages().items():
        assert (ROOT / "docs" / name).read_text("utf-8") == text, "Run `python -m docs.tools.reference`."
