"""The baselines are the private mechanisms that they claim to be, and the powers are those of the bounds."""

import re
import shlex
import sys

import numpy as np
import pytest

from benchmarks import alternatives, growth
from raymotif.domain import GraphDomain
from raymotif.privacy.mechanisms.ladder import most_shared_neighbours
from tests.analysis import brute_force
from tests.paper.support import neighbouring_pairs
from tests.queries.test_measurement import N, graph_numbered
from tests.support import ROOT, community_graph, write_edges


def test_the_gaps_are_the_worst_cut_errors():
    cuts = alternatives.every_cut_of_every_graph(N)
    for true, other in np.random.default_rng(0).integers(2 ** GraphDomain(N).pair_count, size=(30, 2)):
        first, second = (
            brute_force.cuts(graph_numbered(k), "triangle", brute_force.every_set(N)) for k in (true, other)
        )
        assert alternatives.worst_gaps(cuts, true)[other] == np.abs(first - second).max()


def test_the_exponential_mechanism_is_private_on_every_graph():
    cuts, numbers = alternatives.every_cut_of_every_graph(N), np.arange(2 ** GraphDomain(N).pair_count)
    logs = np.log([alternatives.exponential_chances(alternatives.worst_gaps(cuts, k), N, 2) for k in numbers])
    assert (
        1
        < max(np.abs(logs - logs[numbers ^ 1 << pair]).max() for pair in range(GraphDomain(N).pair_count))
        <= 2
    )


def test_the_motif_graph_holds_the_triangle_cuts_and_moves_by_its_unit():
    shares = []
    for pair in neighbouring_pairs(weighted=False, count=8):
        first, second = (alternatives.motif_graph(brute_force.labelled(graph)) for graph in pair)
        sets = brute_force.every_set(first.vertex_count)
        assert (
            brute_force.cuts(first, "edge", sets) == 2 * brute_force.cuts(pair[0], "triangle", sets)
        ).all()
        moved = np.abs(first.pair_weights() - second.pair_weights()).sum()
        shares.append(moved / alternatives.motif_graph_unit(most_shared_neighbours(pair[0])))
    assert max(shares) == 1


def test_the_unit_is_paid_for_unless_it_is_the_largest_possible():
    graph = community_graph()
    assert alternatives.private_unit(graph, 1, 0) == (3 * 58, 1)
    unit, left = alternatives.private_unit(graph, 10, 0)
    assert (3 * most_shared_neighbours(graph) < unit < 3 * 58, left) == (True, 8)


@pytest.fixture
def last_table(monkeypatch, capsys):
    """Runs one of the page's commands, cut short by more options. The page must have its table's heading."""
    page = (ROOT / "docs/paper.md").read_text("utf-8")

    def run(place, module, columns, *more):
        words = shlex.split(re.findall(r"^```sh\n(.*)", page, re.MULTILINE)[place])
        name, *arguments = words[words.index("-m") + 1 :]
        monkeypatch.setattr(sys, "argv", ["", *arguments, "--seeds", "1", *map(str, more)])
        module.main()
        heading, _, *rows = capsys.readouterr().out.strip().split("\n\n")[-1].splitlines()
        assert name == module.__name__
        assert heading in page
        return np.array([row.replace("−", "-").split("|")[-columns - 1 : -1] for row in rows], float)

    return run


def test_at_a_huge_epsilon_every_approach_is_exact(last_table, monkeypatch, tmp_path):
    for name, value in {
        "HANDFUL": 6,
        "TINY_GRAPHS": 1,
        "TINY_DENSITY": 0.9,
        "TINY_EPSILONS": [1e6],
        "MATRIX_EPSILONS": [1e6],
    }.items():
        monkeypatch.setattr(alternatives, name, value)
    (tmp_path / "graphs").mkdir()
    write_edges(community_graph(15), tmp_path / "graphs/small.csv")
    assert last_table(0, alternatives, 4).tolist() == [[0] * 4]
    assert last_table(1, alternatives, 4, "--shared", tmp_path, "--graphs", "small").max() < 0.05


def test_growth_finds_the_powers_of_the_bounds_and_of_a_method(last_table, monkeypatch, tmp_path):
    monkeypatch.setattr(
        growth, "SWEEPS", {"vertices": (50, 100), "density": (0.3, 0.4), "epsilon": (1.0, 2.0)}
    )
    upper, lower, measured = last_table(2, growth, 3, "--methods", "rr", "--plot", tmp_path / "plot.png")
    assert (upper[2], lower[2]) == (-1.5, -1)
    assert 1.5 < measured[0] < 3
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")
