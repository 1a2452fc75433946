"""The package as someone meets it in an editor or a notebook."""

import inspect
from dataclasses import MISSING, fields, replace
from html.parser import HTMLParser
from pathlib import Path
from typing import get_type_hints

import networkx as nx
import numpy as np
import pytest

import raymotif
from raymotif import analysis, api, errors
from raymotif.io import ReadOptions
from raymotif.options import ReleaseOptions
from raymotif.releasing.request import Request

KARATE = nx.Graph(nx.karate_club_graph().edges)
MARKUP = '<img src=x onerror="alert(1)"> &amp; $x$'
# Each option of a release, with its type and default.
OPTIONS = {
    item.name: (get_type_hints(record)[item.name], item.default)
    for record, skipped in ((ReleaseOptions, 1), (ReadOptions, 0), (Request, 3))
    for item in fields(record)[skipped:]
    if item.name != "settings"  # for experiments, and no part of the interface
}


@pytest.fixture(scope="module")
def release():
    graph = KARATE.copy()
    graph.add_node(34)
    return raymotif.release(graph, 50, method="rr", nonnegative=True, ray="off")


def test_the_signature_of_release_has_every_option_with_its_type_and_default():
    parameters = inspect.signature(raymotif.release).parameters.values()
    keywords = {p.name: (p.annotation, p.default) for p in parameters if p.kind is p.KEYWORD_ONLY}
    assert keywords == OPTIONS, "Give `release` in api.py one line for each field of the option records."
    assert MISSING not in [default for _, default in OPTIONS.values()]


def test_every_keyword_reaches_the_request_and_no_other_is_taken(monkeypatch):
    with pytest.raises(raymotif.InputError, match="no option 'keywords'"):
        raymotif.release(KARATE, 2, keywords=1)

    def seen(*arguments):
        raise LookupError(*arguments)

    monkeypatch.setattr(api.Request, "from_keywords", seen)
    given = {name: object() for name in OPTIONS}
    with pytest.raises(LookupError) as caught:
        raymotif.release("graph.csv", 2, **given)
    assert caught.value.args == ("graph.csv", {"epsilon": 2, **given})


def test_the_package_has_every_name_of_the_api_and_every_analysis():
    functions = [name for name in analysis.__all__ if name.islower()]
    errors_and_warnings = [name for name in dir(errors) if name[0] != "_"]
    homes = {api: api.__all__, analysis: functions, errors: errors_and_warnings}
    expected = {name: getattr(home, name) for home, names in homes.items() for name in names}
    assert {name: getattr(raymotif, name) for name in raymotif.__all__} == expected


def test_a_release_will_do_wherever_a_graph_is_taken(release):
    assert raymotif.evaluate(KARATE, release).cut_error == pytest.approx(0, abs=1e-6)
    assert raymotif.evaluate(release, KARATE).cut_error == pytest.approx(0, abs=1e-6)
    assert (raymotif.inspect(release).edges, raymotif.inspect(release).isolated_vertices) == (78, 1)
    assert raymotif.cut(release, [0, 1, 2]).sets[0].cut == pytest.approx(
        raymotif.cut(KARATE, [0, 1, 2]).sets[0].cut
    )
    assert set(raymotif.communities(release).labels) == set(range(35))
    assert raymotif.sparsify(release, 100).input_edges == 78
    assert raymotif.release(release, 2, method="laplace", ray="off").graph.vertex_count == 35


@pytest.mark.parametrize("kind", [set, frozenset, list, tuple, np.array, iter])
@pytest.mark.parametrize("outer", [list, iter])
def test_cut_takes_a_list_of_sets(kind, outer):
    found = raymotif.cut(KARATE, outer([kind([0, 1, 2]), kind([32, 33])]))
    assert found == raymotif.cut(KARATE, {"set 1": [0, 1, 2], "set 2": [32, 33]})


def test_cut_tells_ids_from_sets(tmp_path):
    def sizes(graph, sets):
        return {one.name: one.size for one in raymotif.cut(graph, sets, motif="edge").sets}

    grid = nx.grid_2d_graph(3, 3)
    assert sizes(grid, [(0, 0), (0, 1), (9, 9)]) == sizes(KARATE, iter([0, 1])) == {"the set": 2}
    assert sizes(grid, [{(0, 0), (0, 1)}, [(2, 2)]]) == {"set 1": 2, "set 2": 1}
    (file := Path(tmp_path, "ids.txt")).write_text("0\n1\n")
    assert sizes(KARATE, [file, {5}]) == {str(file): 2, "set 2": 1}
    for sets, cause in (([{0, 1}, 5], "set 2 is 5"), ([{0}, set()], "no ids in set 2"), ([], "no ids")):
        with pytest.raises(raymotif.InputError, match=cause):
            raymotif.cut(KARATE, sets)


def shown(result):
    """The text and the tags of its display."""
    parser, texts, tags = HTMLParser(), [], set()
    parser.handle_data, parser.handle_starttag = texts.append, lambda tag, attributes: tags.add(tag)
    parser.feed(result._repr_html_().encode().decode())
    assert tags == {"div", "p", "b", "table", "tr", "th", "td"}
    assert len(repr(result)) < 110
    return " ".join(texts)


def test_a_release_shows_its_guarantee(release):
    assert repr(release) == "Release(vertices=35, edges=78, epsilon=50.0, method='rr', private=True)"
    for words in ("35 vertices and 78 edges", "ε = 50", "any one edge", "nearly a copy"):
        assert words in shown(release)
    odd = {"private": False, "motif": MARKUP, "expected_cut_error": 0.25, "warnings": [MARKUP, "\udcff"]}
    text = shown(replace(release, receipt=release.receipt | odd))
    assert ("NOT private" in text, "any one edge" in text, text.count(MARKUP)) == (True, False, 2)


def test_an_evaluation_shows_its_verdict_and_that_it_is_private():
    other = KARATE.copy()
    other.add_edge(0, MARKUP)
    evaluation = raymotif.evaluate(KARATE, other)
    for words in ("NOT private", "nearly a copy", "78 in the original, 79 in the synthetic", MARKUP):
        assert words in shown(evaluation)
    assert "undefined" in shown(raymotif.evaluate(nx.path_graph(4), nx.complete_graph(4)))


def test_a_plan_shows_its_cost_or_its_refusal():
    plan, refused = raymotif.plan(1000, 2), raymotif.plan(10**6, 2, method="laplace")
    assert repr(plan).startswith("Plan(vertex_count=1000, epsilon=2.0, method='guided'")
    for words in ("1,000 vertices", plan.epsilon_meaning, plan.charges[0].name, plan.noise[0]):
        assert words in shown(plan)
    assert "refused" not in shown(plan)
    assert refused.refusal in shown(refused)
    assert "refused=True" in repr(refused)
