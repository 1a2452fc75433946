"""Runs the commands of docs/query.md in order."""

import re
import shutil

import raymotif
from tests.pages import blocks, shown_commands, without_figures
from tests.support import ROOT


def test_the_page_shows_what_its_commands_print(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "examples", "examples")
    shown = list(shown_commands("query.md"))
    for (program, *arguments), output in shown:
        done = command(*arguments)
        assert (program, done.returncode) == ("raymotif", 0)
        assert without_figures(done.stdout) == without_figures(output)

    rows = re.findall(r"^(\w+\.txt) +\S+ +(\S+) to (\S+)$", "".join(text for _, text in shown), re.MULTILINE)
    assert len(rows) == 2
    for name, *ends in rows:
        low, high = (int(end.replace(",", "")) for end in ends)
        assert low <= raymotif.cut("examples/communities.csv", f"examples/{name}").sets[0].cut <= high

    (script,) = blocks("query.md", "python")
    exec(script, {})
    assert len(raymotif.ledger_show("ledger.db")["datasets"][0]["charges"]) == 3
