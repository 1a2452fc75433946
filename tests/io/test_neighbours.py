"""One edge must not change how the others are read."""

import networkx as nx
import pyarrow as pa
import pytest

from raymotif.errors import InputError
from raymotif.io import ReadOptions, read_graph


def test_one_edge_with_a_weight_does_not_make_a_graph_weighted(tmp_path):
    graph = nx.path_graph(6)
    graph.add_edge(0, 5, weight=2)
    nx.write_gml(graph, tmp_path / "graph.gml")
    nx.write_edgelist(graph, tmp_path / "graph.txt")
    for source in (graph, tmp_path / "graph.gml"):
        with pytest.raises(InputError, match=r"Only some.*--weighted.*--unweighted"):
            read_graph(source)
        assert read_graph(source, ReadOptions(weighted=True)).graph.weights.sum() == 7
    with pytest.raises(InputError, match="has 3 fields"):
        read_graph(tmp_path / "graph.txt")


def test_one_decimal_comma_does_not_turn_fractions_into_thousands(tmp_path):
    path = tmp_path / "graph.tsv"
    path.write_text("source\tweight\ttarget\na\t1.250\tb\nb\t0,5\tc\n")
    with pytest.raises(InputError, match="--decimal"):
        read_graph(path)


def test_one_fractional_id_does_not_respell_the_others():
    table = pa.table({"source": [2e10, 0.5], "target": [2e10 + 1, 2e10]})
    assert read_graph(table, ReadOptions(vertices=(0.5, 2e10, 2e10 + 1))).graph.edge_count == 2
