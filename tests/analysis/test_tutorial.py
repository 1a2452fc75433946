"""Runs the code blocks of docs/tutorial.md in order."""

import csv
import json
import re
import shlex
import shutil
from pathlib import Path

import numpy as np

import raymotif
from raymotif.analysis.agreement import matched_share
from tests.support import ROOT

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", TUTORIAL, re.DOTALL | re.MULTILINE)


def test_the_tutorial_leads_from_a_file_to_its_communities(command):
    shutil.copytree(ROOT / "examples", "examples")
    for line in "".join(blocks("sh")).replace("\\\n", "").splitlines():
        program, *arguments = shlex.split(line)
        assert program == "raymotif"
        # Ray gives the same graph, and its start would take longer than all the rest.
        done = command(*arguments, *(["--ray", "off"] if arguments[0] == "release" else []))
        assert done.code == 0, f"{line}\n{done.err}"

    receipt = json.loads(Path("synthetic.csv.receipt.json").read_text("utf-8"))
    assert receipt["private"]
    assert 0 < receipt["expected_cut_error"] < 0.5
    assert "Verdict: " in Path("report.html").read_text("utf-8")
    assert 0 < raymotif.inspect("smaller.csv").edges <= 2000
    rows = list(csv.DictReader(Path("clubs.csv").read_text().splitlines()))
    clubs = np.unique([row["vertex"].partition("-")[0] for row in rows], return_inverse=True)[1]
    assert matched_share(clubs, np.array([int(row["label"]) for row in rows])) > 0.9

    (script,) = blocks("python")
    exec(script, {})
    assert raymotif.ledger_show("ledger.db")["datasets"][0]["remaining"]["epsilon"] == 0
