"""`inspect`, and the refusals of the command."""

import json

import networkx as nx
import pytest

from raymotif.io import inspect
from tests.support import run_command

MESSY = "Loans\nFrom;To;Note\na;b;x\nb;a;y\nb;=c;z\n=c;a;\nd;d;\n"


def test_the_summary_says_how_it_was_read_and_what_was_dropped(saved):
    done = run_command("inspect", saved(MESSY))
    for expected in ("semicolon", "line 2", "'From'", "title rows: 1", "loops: 1", "repeats: 1", "private"):
        assert expected in done.stdout
    assert "Ignored column 3 ('Note')" in done.stderr


def test_json_and_edges_leave_notices_on_standard_error(saved):
    found = json.loads(run_command("inspect", saved(MESSY), "--json").stdout)
    assert [found[key] for key in ("vertices", "edges", "triangles", "weighted")] == [4, 3, 1, False]
    escaped = "source,target,weight\n'=c,a,1\n'=c,b,1\na,b,1\n"
    assert run_command("inspect", saved(MESSY), "--edges").stdout == escaped
    assert run_command("inspect", saved(MESSY), "--edges", "--no-escape").stdout == escaped.replace("'", "")


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "does not exist"), ("", "empty"), ("a,b\nc\n", "Line 2")]
)
def test_a_bad_file_is_one_message_and_exit_2(saved, tmp_path, content, cause):
    path = tmp_path / "graph.csv" if content is None else saved(content)
    done = run_command("inspect", path)
    assert (done.returncode, done.stdout) == (2, "")
    assert str(path) in done.stderr and cause in done.stderr and "Traceback" not in done.stderr


def test_triangles_agree_with_networkx():
    graph = nx.powerlaw_cluster_graph(200, 5, 0.6, seed=1)
    assert inspect(graph).triangles == sum(nx.triangles(graph).values()) // 3
