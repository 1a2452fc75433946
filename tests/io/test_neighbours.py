"""One edge must not change how the others are read."""

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from raymotif.errors import InputError
from raymotif.io import ReadOptions, read_graph
from tests.io.support import advice, drawn, edges_of, read


def test_one_edge_with_a_weight_does_not_make_a_graph_weighted(tmp_path):
    graph = nx.path_graph(6)
    graph.add_edge(0, 5, weight=2)
    nx.write_gml(graph, tmp_path / "graph.gml")
    nx.write_edgelist(graph, tmp_path / "graph.txt")
    for source in (graph, tmp_path / "graph.gml", tmp_path / "graph.txt"):
        with pytest.raises(InputError, match=r"Only some.*--weighted.*--unweighted"):
            read_graph(source)
        assert read_graph(source, ReadOptions(weighted=True)).graph.weights.sum() == 7


def test_one_decimal_comma_does_not_turn_fractions_into_thousands(tmp_path):
    path = tmp_path / "graph.tsv"
    path.write_text("source\tweight\ttarget\na\t1.250\tb\nb\t0,5\tc\n")
    with pytest.raises(InputError, match="--decimal"):
        read_graph(path)


def test_one_fractional_id_does_not_respell_the_others():
    table = pa.table({"source": [2e10, 0.5], "target": [2e10 + 1, 2e10]})
    assert read_graph(table, ReadOptions(vertices=(0.5, 2e10, 2e10 + 1))).graph.edge_count == 2


@pytest.mark.parametrize("write", [None, nx.write_gml, nx.write_graphml, nx.write_edgelist])
@pytest.mark.parametrize("usual", ["Weight", "edge_weight", "value", "strength"])
def test_one_edge_does_not_choose_the_weight_attribute(tmp_path, write, usual):
    source = nx.Graph([(k, k + 1, {usual: 5}) for k in range(4)] + [(0, 4, {"weight": 2})])
    if write:
        write(source, source := tmp_path / "graph")
    with pytest.raises(InputError, match=r"rival.*--weight-column"):
        read(source, weighted=True)
    assert read(source, weight_column=usual).graph.weights.sum() == 21


def test_one_edge_does_not_take_a_loosely_spelt_weight_column_from_the_others():
    graph = nx.Graph([(k, k + 1, {"Weight": 5}) for k in range(4)])
    assert read(graph, weight_column="weight").graph.weights.sum() == 20
    graph.add_edge(0, 4, weight=2)
    with pytest.raises(InputError, match="rival"):
        read(graph, weight_column="weight")


def form_of(graph):
    return graph.to_arrow().schema, [(type(vertex), vertex) for vertex in graph.vertices()], edges_of(graph)


def as_parquet(rows, path):
    frame = pd.DataFrame(rows, columns=["source", "target"])
    frame.astype({name: str for name in frame if frame[name].dtype == object}).to_parquet(path)
    return path


@pytest.mark.parametrize(
    "hold", [lambda rows, _: pd.DataFrame(rows), lambda rows, _: nx.Graph(rows), as_parquet]
)
@pytest.mark.parametrize("stranger", ["guest", 2.5, 2**63])
def test_a_dropped_row_does_not_change_the_type_of_the_ids(saved, tmp_path, hold, stranger):
    rows, roster = [(1, 2), (2, 3)], saved("1\n2\n3\n4\n")
    one, other = (
        read(hold(edges, tmp_path / "g.parquet"), vertices=roster).graph
        for edges in (rows, [*rows, (3, stranger)])
    )
    assert form_of(one) == form_of(other)
    assert one.to_arrow()["source"].type == pa.int64()


def test_a_dropped_row_does_not_respell_times():
    days = list(pd.date_range("2020-01-01", periods=3))
    rows = [(days[0], days[1]), (days[1], days[2])]
    one, other = (read(pd.DataFrame(edges), vertices=days).graph for edges in (rows, [*rows, ("x", "y")]))
    assert form_of(one) == form_of(other)
    assert one.edge_count == 2


def test_the_first_row_does_not_choose_among_equal_ids():
    rows = [(1.0, np.int64(2)), (2, 3), (1, 3)]
    one, other = (read(pd.DataFrame(edges, dtype=object)).graph for edges in (rows, rows[::-1]))
    assert form_of(one) == form_of(other)
    with pytest.raises(InputError, match="1 and True"):
        read(pd.DataFrame([(True, 2), *rows], dtype=object), vertices=[1, 2, 3])


FLOATS = "source,target\n1.0,2.0\n2.0,3.0\n3.0,1.0\n3.0,4.0\n"


@pytest.mark.parametrize(
    "rows", ["2,guest\n", "2,guest\nguest,2\n2,guest\n", "2,guest\n3,host\n", "2.0,2.5\n"]
)
def test_a_stray_id_does_not_stop_the_mending_of_the_others(saved, rows):
    assert drawn(saved(FLOATS)) == "1-2 1-3 2-3 3-4"
    with pytest.raises(InputError, match=r"would be read as '.'.*no whole number.*--vertices"):
        read(saved(FLOATS + rows))
    assert drawn(saved(FLOATS + rows), vertices=[*"1234"]) == "1-2 1-3 2-3 3-4"


def test_codes_with_a_point_stay_text(saved):
    text = "source,target\n250.0,401.9\n401.9,V58.6\n250.0,428.0\n"
    assert drawn(saved(text)) == "250.0-401.9 250.0-428.0 401.9-V58.6"


@pytest.mark.parametrize(
    ("header", "row"), [("caller,callee", "caller,1"), ("user1,user2", "user7,1"), ("wer,wen", "guest,host")]
)
def test_one_row_does_not_unmake_a_header(saved, header, row):
    text = f"{header}\n" + "".join(f"{k},{k + 1}\n" for k in range(1, 9))
    before = edges_of(read(saved(text)).graph)
    as_header, _ = advice(saved(f"{text}{row}\n"))
    assert len(edges_of(read(saved(f"{text}{row}\n"), **as_header).graph).keys() ^ before.keys()) == 1


def test_one_row_does_not_turn_those_above_it_into_a_title(saved):
    with pytest.raises(InputError, match="--no-header"):
        read(saved("Ann Lee,Bo Ek\nBo Ek,Cy Day\nparent,child\nCy Day,Di Orr\n"))


def test_one_row_does_not_turn_a_repeated_header_into_an_edge(saved):
    text = "source,target\na,b\nsource,target\nb,c\n"
    assert drawn(saved(text + "source,a\n")) == "a-b a-source b-c"


@pytest.mark.parametrize(
    ("name", "text", "row"),
    [
        ("g.sif", "a pp b\nb pp c\nc pp d\n", "d\tpd\te\n"),
        ("g.adjlist", "a b\nb c\nc d\n", "x y,z\n"),
        ("g.adjlist", "a:b\nb:c\nc:d\n", "a:d\n"),
    ],
)
def test_one_line_does_not_change_how_the_others_are_split(saved, name, text, row):
    assert drawn(saved(text, name)) == "a-b b-c c-d"
    with pytest.raises(InputError, match=r"--delimiter|colon"):
        read(saved(text + row, name), vertices=[*"abcde"])


def test_one_line_of_pajek_does_not_set_the_relation_of_the_next(saved):
    text = '*Vertices 4\n*Arcs :1 "kin"\n1 2\n2: 2 3\n3 4\n'
    assert drawn(saved(text), relation="kin") == "1-2 3-4"


def test_one_edge_does_not_take_the_names_from_igraph_nodes(saved):
    nodes = "".join(f'<node id="n{k}"><data key="v_name">{name}</data></node>' for k, name in enumerate("ab"))
    text = f'<graphml><key id="v_name" for="node" attr.name="name"/><graph>{nodes}'
    with pytest.raises(InputError, match="'x', which is not declared"):
        read(saved(text + '<edge source="n0" target="n1"/><edge source="n0" target="x"/></graph></graphml>'))


def test_one_id_does_not_make_a_decimal_comma_the_delimiter(saved):
    text = "a b 1,5\nb c 2,5\nc x;y 3,5\n"
    assert drawn(saved(text), weighted=True) == "a-b:1.5 b-c:2.5 c-x;y:3.5"
