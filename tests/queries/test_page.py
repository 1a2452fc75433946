"""tests/test_manual.py runs the commands of docs/query.md. This checks the figures that it shows."""

import re

import raymotif
from tests.support import ROOT


def test_the_intervals_on_the_page_hold_the_true_cuts():
    page, examples = (ROOT / "docs/query.md").read_text("utf-8"), ROOT / "examples"
    rows = re.findall(r"^(\w+\.txt) +\S+ +(\S+) to (\S+)$", page, re.MULTILINE)
    assert len(rows) == 2
    for name, *ends in rows:
        low, high = (int(end.replace(",", "")) for end in ends)
        assert low <= raymotif.cut(examples / "communities.csv", examples / name).sets[0].cut <= high
