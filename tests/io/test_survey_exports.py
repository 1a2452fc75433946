"""Tables from survey tools and R. Each piece of advice in a refusal is followed to the letter."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest

from raymotif.errors import InputError
from tests.io.support import advice, advised, drawn, read
from tests.io.test_field_tables import KITE, NAMES, PAIRS, TRIANGLE

EVERY_PAIR = "1-2 1-3 1-4 2-3 2-4 3-4"


def weighing(weight):
    return " ".join(f"{pair}:{weight}" for pair in KITE.split())


def every_pair(header, yes, no):
    rows = (f"{a},{b},{yes if (a, b) in PAIRS else no}\n" for a, b in product(range(1, 5), repeat=2))
    return header + "".join(rows)


@pytest.mark.parametrize("header", ["ego,alter,chat\n", "Var1,Var2,Freq\n", "from,to,duration\n", ""])
@pytest.mark.parametrize(
    ("yes", "no", "weight"),
    [(2.5, 0, 2.5), ("yes", "no", 1), ("TRUE", "FALSE", 1), ("y", "not sure", 1), (1, "NA", 1), (3, "", 3)],
)
def test_a_table_of_all_pairs_is_no_complete_graph(saved, header, yes, no, weight):
    assert advised(saved(every_pair(header, yes, no))) == [weighing(weight), EVERY_PAIR]


def test_all_pairs_in_each_container(held):
    text = every_pair("ego,alter,chat\n", 2.5, 0).replace("2,1,0", "2,1,1").replace("4,1,0", "4,1,-9")
    assert advised(held(text)) == [weighing(2.5), EVERY_PAIR]


@pytest.mark.parametrize(("header", "yes"), [("", 1), ("", 3), ("ego,alter,help_tie\n", 3)])
def test_zeros_among_some_pairs_are_no_edges(saved, header, yes):
    source = saved(f"{header}1,2,{yes}\n2,3,0\n3,4,{yes}\n4,5,0\n5,6,0\n")
    assert advised(source) == [f"1-2:{yes} 3-4:{yes} 5 6", "1-2 2-3 3-4 4-5 5-6"]


@pytest.mark.parametrize(
    "text",
    [
        "1,2,0\n2,3,0\n3,1,20\n3,4,40\n",
        "from,to,same_class\n1,2,0\n2,3,1\n3,1,0\n3,4,1\n",
        "from,to,retweet_count\n1,2,0\n2,3,5\n3,1,0\n3,4,1\n",
        "from,to,wave\n1,2,0\n2,3,1\n3,1,0\n3,4,1\n",
    ],
)
def test_other_zeros_leave_a_row_an_edge(saved, text):
    assert drawn(saved(text)) == KITE


def test_a_row_of_weight_zero_is_no_repeat(held):
    assert drawn(held("from,to,weight\n1,2,0\n2,1,3\n2,3,4\n3,2,0\n2,3,0\n3,4,0\n")) == "1-2:3 2-3:4 4"


@pytest.mark.parametrize(
    "labels", ["1 2 3 4", "id1 id2 id3 id4", "node1 node2 node3 node4 node5", "g h i j k"]
)
def test_a_matrix_of_weights_under_labels_like_those_of_ends(held, labels):
    labels = labels.split()
    cells = np.zeros((len(labels), len(labels)), int)
    cells[0, 1], cells[2, 1] = 4, 2
    graph = "{0}-{1} {1}-{2} ".format(*labels) + " ".join(labels[3:])
    assert drawn(held(pd.DataFrame(cells, columns=labels).to_csv(index=False))) == graph
    assert drawn(pd.DataFrame(cells, labels, labels)) == graph


@pytest.mark.parametrize("labels", ["1 2 3 4 5", "id1 id2 id3 id4 id5", "ann bo cy di ed"])
def test_a_square_of_values_is_no_edge_list(saved, labels):
    labels, cells = labels.split(), np.diag([7] * 5)
    cells[0, 1], cells[2, 1] = 4, 2
    source = saved(pd.DataFrame(cells, columns=labels).to_csv(index=False))
    assert advised(source) == ["{0}-{1} {1}-{2} {3} {4}".format(*labels)]


def interviews(header, row):
    ties = [(ego, a, b) for ego in "pqr" for a, b in [(1, 2), (2, 3), (1, 4)]]
    return f"{header}\n" + "".join(row.format(e=ego, a=a, b=b) + "\n" for ego, a, b in ties)


@pytest.mark.parametrize("heading", [".egoID", "Respondent", "household_no", "class"])
@pytest.mark.parametrize("options", [{}, {"merge": "sum"}])
def test_alters_that_are_numbered_within_each_ego_are_not_merged(saved, heading, options):
    source = saved(interviews(f"{heading},.srcID,.tgtID,weight", "{e},{a},{b},2"))
    with pytest.raises(InputError, match=r"start again for each value of column 1.*id of their own"):
        read(source, **options)
    weight = 6 if options else 2
    assert advised(source, **options) == [f"1-2:{weight} 1-4:{weight} 2-3:{weight}"]
    assert "start again" in " ".join(read(source, **advice(source, **options)[0]).notices)
    own = saved(interviews(f"{heading},.srcID,.tgtID,weight", "{e},{e}{a},{e}{b},2"))
    assert read(own).graph.vertex_count == 12


def test_stacked_interviews_name_the_columns_with_lasting_ids(held):
    source = held(interviews("from,to,appEgoUUID,appSourceUUID,appTargetUUID", "{a},{b},{e},{e}{a},{e}{b}"))
    assert [read(source, **piece).graph.vertex_count for piece in advice(source)] == [12, 4]


def test_ties_among_alters_are_no_survey(held):
    with pytest.raises(InputError, match=r"start again for each value of column 1.*--target-column 2,3"):
        read(held(interviews("ego_id,alter1,alter2", "{e},{a},{b}")))


def test_each_ego_may_count_its_own_alters(held):
    with pytest.raises(InputError, match="start again for each value of column 1"):
        read(held("egoID,alterID\n1,1\n1,2\n1,3\n2,1\n2,2\n7,1\n7,2\n"))


@pytest.mark.parametrize(
    "text",
    [
        interviews("wave,from,to", "{e},{a},{b}"),
        "from,to,group\n1,2,p\n1,4,q\n2,3,p\n2,1,q\n1,4,p\n",
        "class,from,to\np,1,2\np,1,4\nq,2,3\nq,2,1\n",
        "ego,alter\n1,2\n1,4\n2,1\n2,3\n3,2\n4,1\n",
    ],
)
def test_the_same_people_may_recur(saved, text):
    assert drawn(saved(text)) == "1-2 1-4 2-3"


def test_a_repeating_form_needs_its_columns_named(held):
    source = held("record_id,redcap_repeat_instance,contact_id\n1,,\n1,1,2\n1,2,3\n2,1,3\n3,1,4\n5,,\n")
    with pytest.raises(InputError, match="--source-column"):
        read(source, missing="")
    piece = advice(source)[-1]
    piece |= {"source_column": "record_id", "target_column": "contact_id"}
    assert drawn(source, **piece) == f"{KITE} 5"
    assert advice(source, source_column="record_id")[-1]["missing"] == [""]


def test_columns_of_people_are_not_passed_over(held):
    source = held("form,visit,pupil,contact_id\na,x,ann,bo\na,y,ann,cy\nb,x,di,ed\n")
    with pytest.raises(InputError, match=r"share no id.*'pupil'.*--source-column"):
        read(source)


def ticks(first, heading, yes, no):
    header = [*first, *(heading.format(k) for k in range(1, 5))]
    rows = [
        [a, *[9] * (len(first) - 1), *(yes if (a, b) in PAIRS else no for b in range(1, 5))]
        for a in (1, 2, 3)
    ]
    return pd.DataFrame(rows, columns=header).assign(race___1=1, race___2=0).to_csv(index=False)


@pytest.mark.parametrize(
    ("heading", "yes", "no"),
    [
        ("q3___{}", 1, 0),
        ("q3___{}", "1.00E+00", "0.00E+00"),
        ("At school, whom do you ask? (choice={})", "Checked", "Unchecked"),
    ],
)
def test_boxes_to_tick_are_read_as_advised(held, heading, yes, no):
    source = held(ticks(["record_id", "age"], heading, yes, no))
    people, _ = (piece for piece in advice(source) if "target_column" in piece)
    assert drawn(source, **people, source_column="record_id") == KITE


def test_a_grid_is_read_once_it_is_headed_as_advised(saved):
    with pytest.raises(InputError, match="friend___ID"):
        read(saved(ticks(["id", "age"], "friend{}", 1, 0)))
    assert drawn(saved(ticks(["id", "age"], "friend___{}", 1, 0))) == KITE


def test_a_square_of_boxes_is_no_matrix(saved):
    text = "id,friend___1,friend___2,friend___3\n0,0,1,0\n2,0,0,1\n3,0,0,0\n4,0,0,0\n"
    assert drawn(saved(text)) == "0-2 2-3 4"


def test_boxes_must_be_headed_with_the_ids_of_respondents(saved):
    with pytest.raises(InputError, match=r"No box is headed.*'101'"):
        read(saved(ticks(["id"], "friend___10{}", 1, 0)))


@pytest.mark.parametrize("code", ["NA", "NULL", ".", "-", "unknown", "-9", "999"])
def test_a_code_for_nobody_is_no_hub(saved, code):
    source = saved(f"ego,alter\n1,2\n2,3\n3,1\n3,4\n4,{code}\n5,{code}\n")
    assert advised(source) == [f"{KITE} 5"]
    assert drawn(source, vertices=[*"12345"]) == f"{KITE} 5"


def test_all_codes_for_nobody_are_named_at_once(saved):
    assert advised(saved(f"from,to\n{NAMES}di,NA\ned,N/A\n")) == [f"{TRIANGLE} di ed"]


@pytest.mark.parametrize("pairs", [["ZA", "NA", "BW"], ["-2", "-1", "0"], ["997", "998", "999"]])
def test_a_code_among_its_like_is_an_id(saved, pairs):
    rows = "".join(f"{a},{b}\n" for a, b in combinations(pairs, 2))
    assert read(saved(f"from,to\n{rows}")).graph.edge_count == 3


def test_a_number_may_be_the_label_or_the_position_of_a_column():
    frame = pd.DataFrame([(70 + k, a, b) for k, (a, b) in enumerate(PAIRS)])
    with pytest.raises(InputError, match="'2' for the column labelled 1"):
        read(frame, source_column=1, target_column=2)
    with pytest.raises(InputError, match="'3' for the column labelled 2"):
        read(frame, weight_column=2)
    with pytest.raises(InputError, match="'2' for the column labelled 1"):
        read([(1, 2)], vertices=frame, vertex_column=1)
    assert drawn(frame, source_column="2", target_column="3") == KITE
    assert drawn(frame, source_column=2, target_column=3) == KITE
    assert drawn(frame.set_axis([10, 20, 30], axis=1), source_column=20, target_column=30) == KITE
