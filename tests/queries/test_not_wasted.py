"""A query warns before it pays for noise alone, and does not lose what it has paid for."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import raymotif
from raymotif.privacy.noise import Noise
from raymotif.stored.ledger import Account
from tests.releasing.interrupting import before
from tests.releasing.support import CHARGED, charges, contents
from tests.support import COMMAND, community_graph, write_edges

pytestmark = pytest.mark.usefixtures("workplace")
QUERY = "query graph.csv --labels labels.csv --epsilon 1 --ledger ledger.db --dataset graph"
needs_full = pytest.mark.skipif(
    not os.path.exists("/dev/full"), reason="it needs a device that is always full"
)


def label(groups, size=30):
    Path("labels.csv").write_text("vertex,label\n" + "".join(f"v{k:05},g{k % groups}\n" for k in range(size)))


def kept_answers(message):
    return json.loads(Path(re.search(r"kept in (\S+json)", message)[1]).read_text())


@needs_full
def test_answers_that_standard_output_refuses_are_shown_and_kept():
    label(3)
    with open("/dev/full", "w") as full:
        run = subprocess.run(
            [*COMMAND, *QUERY.split(), "--json"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    shown = json.loads(re.search(r"^\{.*^\}", run.stderr, re.MULTILINE | re.DOTALL)[0])
    assert (run.returncode, charges(), len(shown["sets"])) == (1, [1], 3)
    assert kept_answers(run.stderr) == shown


@needs_full
def test_the_next_query_tells_of_answers_that_nobody_saw(command):
    label(3)
    with open("/dev/full", "w") as full:
        assert subprocess.run([*COMMAND, *QUERY.split()], stdout=full, stderr=full).returncode
    assert len(kept_answers(command(QUERY).stderr)["sets"]) == 3


def test_answers_that_were_shown_are_not_kept(command, state):
    label(3)
    assert (command(QUERY).returncode, contents(state)) == (0, {})


def test_ctrl_c_in_python_keeps_the_answers():
    with before(Noise, "stream"), pytest.raises(KeyboardInterrupt) as stop:
        raymotif.query("graph.csv", ["v00001", "v00002"], epsilon=1, **CHARGED)
    assert (len(kept_answers(stop.value.__notes__[0])["sets"]), charges()) == (1, [1])


def test_the_warning_comes_before_the_charge_and_does_not_depend_on_the_edges(command, capsys):
    label(10)
    warnings = []
    for inside in (0.5, 1):
        write_edges(community_graph(30, inside=inside), "graph.csv")
        with before(Account, "charge", lambda: warnings.append(capsys.readouterr().err)):
            assert command(QUERY).returncode == 0
    assert warnings[0] == warnings[1]
    assert "drown the answers" in warnings[0]


@pytest.mark.parametrize("motif", ["triangle", "wedge", "edge"])
def test_the_warning_gives_the_width_that_a_sparse_graph_gets(motif):
    sets = {f"g{group}": range(group, 84, 42) for group in range(42)}
    edges, widths = [(k, k + 1) for k in range(83)], []
    with pytest.warns(raymotif.PrivacyWarning, match="drown") as shown:
        for seed in range(5):
            answers = raymotif.query(edges, sets, epsilon=0.2, motif=motif, insecure_seed=seed)
            widths.append(max(one.interval.high - one.cut for one in answers.sets))
    told = float(re.search(r"about ([\d,]+)", str(shown[0].message))[1].replace(",", ""))
    assert np.median(widths) == pytest.approx(told, rel=0.25)


def test_a_few_large_sets_get_no_warning(command):
    write_edges(community_graph(300), "graph.csv")
    label(3, 300)
    assert "drown" not in command(QUERY, "--epsilon 2").stderr


def test_a_terminal_leaves_time_to_stop(command, monkeypatch):
    label(10)
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda self: True, raising=False)
    monkeypatch.setattr(time, "sleep", lambda seconds: signal.raise_signal(signal.SIGINT))
    stopped = command(QUERY)
    assert (stopped.returncode, charges()) == (130, [])
    assert "has spent nothing" in stopped.stderr
