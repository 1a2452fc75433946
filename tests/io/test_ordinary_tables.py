"""Tables that resemble a known misreading, on both sides of the line."""

from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest
from pyarrow import csv

from raymotif.errors import InputError
from tests.io.support import advice, drawn, read

KARATE = list(nx.karate_club_graph().edges())


def table(header, rows):
    return header + "\n" * bool(header) + "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize("classes", [2, 3])
def test_the_classes_in_a_contact_log_are_no_ties(saved, classes):
    source = saved(table("", [(20 * k, a, b, a % classes, b % classes) for k, (a, b) in enumerate(KARATE)]))
    assert read(source, source_column=2, target_column=3).graph.edge_count == len(KARATE)


@pytest.mark.parametrize("more", [lambda k: [k % 3 - 1], lambda k: [1, k % 2 * (10**9 - k)]])
def test_a_neutral_sign_or_an_unknown_time_is_an_edge(saved, more):
    source = saved(table("", [(*pair, *more(k)) for k, pair in enumerate(KARATE)]))
    assert read(source).graph.edge_count == len(KARATE)


@pytest.mark.parametrize(("heading", "kinds"), [("same_class", 2), ("group", 3)])
def test_a_dense_graph_may_have_a_covariate(saved, heading, kinds):
    rows = [(a, b, (a + b) % kinds) for a, b in combinations(range(8), 2) if (a, b) != (2, 5)]
    assert read(saved(table(f"from,to,{heading}", rows))).graph.edge_count == len(rows)


def test_the_advice_passes_over_a_covariate(saved):
    rows = [(a, b, (a + b) % 2, int(abs(a - b) == 1)) for a, b in permutations(range(5), 2)]
    source = saved(table("ego,alter,same_sex,talks", rows))
    assert read(source, **advice(source)[0]).graph.edge_count == 4


@pytest.mark.parametrize(
    ("heading", "egos", "alters"),
    [("talks", range(4), range(12)), ("talks", range(20, 24), range(12)), ("days_per_week", *[range(4)] * 2)],
)
def test_a_grid_of_answers_is_no_graph_of_all_its_pairs(held, heading, egos, alters):
    rows = [(a, b, 2 * (b == a % 4 + 1)) for a, b in product(egos, alters) if a != b]
    source = held(table(f"from,to,{heading}", rows))
    assert read(source, **advice(source)[0]).graph.edge_count == sum(row[2] > 0 for row in rows)


def test_all_pairs_may_be_answered_in_words(held):
    rows = [(a, b, "oft" if b == a + 1 else "nie") for a, b in permutations(range(9), 2)]
    source = held(table("ego,alter,spricht", rows))
    with pytest.raises(InputError, match="remove the rows"):
        read(source)
    assert read(source, **advice(source)[0]).graph.edge_count == 36
    assert read(held(table("ego,alter,spricht", [r for r in rows if r[2] == "oft"]))).graph.edge_count == 8


@pytest.mark.parametrize("options", [{}, {"weighted": True, "merge": "sum"}])
def test_a_third_column_costs_no_second_pass(saved, monkeypatch, options):
    rows = np.random.default_rng(0).integers(1, 1000, (8000, 3))
    passes, parse = [], csv.read_csv
    monkeypatch.setattr(csv, "read_csv", lambda *given: passes.append(1) or parse(*given))
    read(saved(table("", rows)), **options)
    assert len(passes) == 1


def interviews(sizes):
    return [(100 + ego, a, a + 1) for ego, size in enumerate(sizes) for a in range(1, size)]


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("Befragter", interviews([4, 6, 3, 5, 4, 3])),
        ("pid", interviews([4, 4, 4])),
        ("ego", sorted(interviews([4] * 6), key=lambda row: row[1])),
    ],
)
def test_ids_may_start_again_under_any_heading_and_in_any_order(held, heading, rows):
    source = held(table(f"{heading},from,to", rows))
    with pytest.raises(InputError, match="start again for each value of column 1"):
        read(source)
    assert "start again" in " ".join(read(source, **advice(source)[0]).notices)


@pytest.mark.parametrize(
    ("heading", "rows"),
    [
        ("round", interviews([5] * 6)),
        ("round", interviews(range(3, 9))),
        ("round", interviews([9, 8, 8, 9, 8, 8])),
        ("site", sorted((k % 4, *pair) for k, pair in enumerate(KARATE))),
    ],
)
def test_the_same_people_may_meet_in_each_round_or_place(saved, heading, rows):
    assert read(saved(table(f"{heading},from,to", rows))).graph.edge_count == len({r[1:] for r in rows})


@pytest.mark.parametrize(
    ("header", "prefix", "gap"), [("ego,alter", "", 2), ("ego,alter", "A", 0), ("pid,aid", "", 0)]
)
def test_counted_alters_may_have_gaps_or_a_prefix(saved, header, prefix, gap):
    pairs = [(ego, k) for ego in range(100, 115) for k in range(1, 3 + ego % 4) if k != gap or ego % 3]
    with pytest.raises(InputError, match="start again"):
        read(saved(table(header, [(ego, f"{prefix}{k}") for ego, k in pairs])))
    assert read(saved(table(header, [(ego, f"e{ego}_{k}") for ego, k in pairs]))).graph.edge_count == len(
        pairs
    )


def test_many_may_choose_among_three(saved):
    rows = [(ego, k) for ego in range(100, 115) for k in [(1, 2), (1, 3), (1, 2, 3)][ego % 3]]
    assert read(saved(table("student,advisor", rows))).graph.edge_count == len(rows)


@pytest.mark.parametrize("code", ["<NA>", "na", ".a"])
def test_more_codes_for_nobody(saved, code):
    source = saved(f"ego,alter\n1,2\n3,{code}\n")
    assert drawn(source, **advice(source)[0]) == "1-2 3"


@pytest.mark.parametrize(
    "roster", ["ann,\nbo,\ncy,\nAnn Lee 2,", "S1,7\nS2,8\nS3,7\nMrs Orr,7", "ann,7\nbo,8\ncy,7\n50 Cent,8"]
)
def test_the_last_person_may_have_an_unusual_name(saved, roster):
    reading = read([("x", "y")], vertices=saved(f"id,grade\n{roster}\n"))
    assert reading.graph.vertex_count == 4
    assert "If it is a footer" in reading.notices[0]


def test_a_name_that_ends_in_the_count_is_never_dropped(saved):
    roster = saved("id\nann\nbo\ncy\nTeacher 3\n")
    assert read([("ann", "Teacher 3")], vertices=roster).graph.edge_count == 1
    with pytest.raises(InputError, match="unlike the ids above"):
        read([("ann", "bo")], vertices=roster)


def test_a_count_is_told_from_names_that_end_in_numbers(saved):
    assert (
        read([("x", "y")], vertices=saved("id\nPupil 1\nPupil 2\nPupil 3\n3 pupils\n")).graph.vertex_count
        == 3
    )
