"""Assortativity and mixing tables, against NetworkX and plain counting."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import raymotif
from tests.analysis.test_report import MARKUP, Page


def grouped(seed, groups=3, weighted=False):
    graph = nx.gnp_random_graph(60, 0.15, seed)
    graph.add_edges_from((k, k + groups) for k in range(60 - groups))
    nx.set_node_attributes(graph, {k: k % groups for k in graph}, "group")
    if weighted:
        nx.set_edge_attributes(graph, {edge: 1 + sum(edge) % 4 for edge in graph.edges}, "weight")
    return graph


@pytest.mark.parametrize("weighted", [False, True])
def test_a_weight_counts_as_that_many_edges(weighted):
    graph = grouped(0, weighted=weighted)
    repeated, table = nx.MultiGraph(), np.zeros((3, 3))
    repeated.add_nodes_from(graph.nodes.data())
    for u, v, weight in graph.edges.data("weight", 1):
        repeated.add_edges_from([(u, v)] * weight)
        for cell in {(u % 3, v % 3), (v % 3, u % 3)}:
            table[cell] += weight
    found = raymotif.mixing(graph, "group")
    assert found.assortativity == pytest.approx(nx.attribute_assortativity_coefficient(repeated, "group"))
    assert (found.values, found.weights.toarray().tolist()) == ((0, 1, 2), table.tolist())
    assert str(found).splitlines()[1].split() == ["0", *(f"{cell:.0f}" for cell in table[0])]


def test_the_smallest_groups_share_a_row_and_no_edge_is_lost():
    graph = grouped(0, groups=20)
    nx.set_node_attributes(graph, dict.fromkeys(range(6), None), "group")
    labels, table = raymotif.mixing(graph, "group").shown()
    assert labels == [*map(str, range(6, 16)), "(missing)", "(10 others)"]
    assert np.triu(table).sum() == graph.number_of_edges() and (table == table.T).all()


def test_one_group_or_no_edges_has_no_assortativity():
    scores = raymotif.evaluate(grouped(0, groups=1), nx.empty_graph(60), attributes="group").to_dict()
    assert scores["assortativity"] == {"group": {"original": None, "synthetic": None}}


def test_evaluate_gives_both_sides_and_the_report_keeps_values_as_text(command):
    original, synthetic = grouped(0), grouped(1)
    synthetic.add_edge(0, 99)
    synthetic.nodes[99]["group"] = "none"
    nx.write_edgelist(original, "a.txt", data=False)
    nx.write_edgelist(synthetic, "b.txt", data=False)
    cells = ['"' + f"{MARKUP}{k}".replace('"', '""') + '"' for k in range(3)]
    Path("roster.csv").write_text(
        "id,<i>,secret\n" + "".join(f"{k},{cells[k % 3]},SECRET\n" for k in range(60))
    )
    words = "evaluate", "a.txt", "b.txt", "--vertices", "roster.csv", "--attributes", "<i>"
    expected = [nx.attribute_assortativity_coefficient(graph, "group") for graph in (original, synthetic)]

    scores = json.loads(command(*words, "--json", "--report", "report.html").out)
    assert list(scores["assortativity"]["<i>"].values()) == pytest.approx(expected)
    row = next(line for line in command(*words).out.splitlines() if line.startswith("Assortativity by <i>"))
    assert row.split()[-2:] == [f"{figure:.3f}" for figure in expected]

    html = Path("report.html").read_text("utf-8")
    page = Page(html)
    assert page.texts.count(f"{MARKUP}2") == 4  # a row and a column in each table
    assert not {"script", "i"} & {tag for tag, _ in page.tags} and "SECRET" not in html
    shown = raymotif.mixing("a.txt", "<i>", vertices="roster.csv")._repr_html_()
    assert Page(shown).texts.count(f"{MARKUP}2") == 2


@pytest.mark.parametrize(
    "words",
    [
        "cut --set set.txt",
        "query --set set.txt --epsilon 1",
        "communities --count 2 --output out.csv --force",
    ],
)
def test_a_command_that_has_no_use_for_attributes_says_so(words, command):
    Path("graph.csv").write_text("source,target\na,b\nb,c\na,c\nc,d\n")
    Path("roster.csv").write_text("id,ward\na,north\nb,north\nc,south\nd,south\n")
    Path("set.txt").write_text("a\nb\n")
    given = [*words.split(), "graph.csv", "--vertices", "roster.csv"]
    plain, idle = command(*given), command(*given, "--attributes", "ward")
    assert (plain.code, idle.code) == (0, 0)
    assert "--attributes" not in plain.err
    assert f"Notice: --attributes has no effect on {given[0]}." in idle.err
