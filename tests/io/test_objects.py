"""Graphs in memory: callers get their own ids back."""

import datetime
import uuid

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp

from raymotif.errors import InputError
from tests.io.support import edges_of, read

DAYS = [datetime.date(2020, 1, day) for day in (1, 2, 3)]
UUIDS = [uuid.UUID(int=k) for k in range(3)]


def path_over(ids):
    return {"source": ids[:2], "target": ids[1:], "weight": [2.0, 0.5]}


def assert_is_path_over(graph, ids):
    back = graph.to_networkx()
    assert {(type(vertex), vertex) for vertex in back} == {(type(vertex), vertex) for vertex in ids}
    assert [back[ids[k]][ids[k + 1]]["weight"] for k in (0, 1)] == [2, 0.5]


@pytest.mark.parametrize("frame", [pa.table, pd.DataFrame, pl.DataFrame, pl.LazyFrame])
@pytest.mark.parametrize("ids", [[10, 2, 2**60 + 1], ["007", "7", " é"], [1.0, 2.5, 3.0], DAYS])
def test_frames(frame, ids):
    assert_is_path_over(read(frame(path_over(ids))).graph, ids)


@pytest.mark.parametrize("ids", [[1, "b", (2, 3)], UUIDS, [2**70, 1, 2]])
def test_any_hashable_id(ids):
    frame = pd.DataFrame(path_over(ids), dtype=object)
    assert_is_path_over(read(frame).graph, ids)
    assert_is_path_over(read(nx.from_pandas_edgelist(frame, edge_attr=True)).graph, ids)


def test_column_types_survive(tmp_path):
    narrow = pa.array([1, 2], pa.int16())
    graph = read(pa.table({"from": narrow, "to": narrow[::-1], "other": [[1], [2]]})).graph
    assert graph.to_arrow()["source"].type == pa.int16()
    read(pd.DataFrame(path_over([1, 2, 3])), vertices=range(1, 5)).graph.write(tmp_path / "g.parquet")
    assert read(tmp_path / "g.parquet").graph.vertices() == [1, 2, 3, 4]


def test_categories_that_no_row_uses_are_not_vertices():
    frame = pd.DataFrame(path_over(["a", "b", "c"])).astype({"source": pd.CategoricalDtype(list("zba"))})
    assert_is_path_over(read(frame).graph, ["a", "b", "c"])
    assert_is_path_over(read(pl.from_pandas(frame)).graph, ["a", "b", "c"])


def test_a_vertex_file_of_whole_numbers_gives_a_frame_integers(saved):
    assert read(pd.DataFrame([[1, 2]]), vertices=saved("1\n2\n3\n")).graph.vertices() == [1, 2, 3]


def test_matrices_keep_their_row_order():
    upper = sp.random_array((12, 12), density=0.2, rng=0)
    matrix = sp.csr_array(sp.triu(upper, 1) + sp.triu(upper, 1).T)
    assert (read(matrix, weighted=True).graph.to_scipy() != matrix).nnz == 0
    assert (read(matrix).graph.to_scipy() != (matrix != 0)).nnz == 0
    assert edges_of(read(nx.to_pandas_adjacency(nx.path_graph("abc"))).graph) == {
        ("a", "b"): 1,
        ("b", "c"): 1,
    }


def test_multigraphs_and_isolated_vertices():
    graph = nx.MultiDiGraph([(1, 2), (2, 1), (1, 2), (3, 3)])
    found = read(graph, count=True).graph
    assert (edges_of(found), found.vertices()) == ({("1", "2"): 3}, [1, 2, 3])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (pa.table({"source": ["a", None], "target": ["b", "c"]}), "id is missing at row 2"),
        (pd.DataFrame({"source": [1, 2], "target": [2, np.nan]}), "id is missing at row 2"),
        (pa.table({"source": [1], "target": [2], "weight": pa.nulls(1, pa.int8())}), "row 1 is missing"),
        (pa.table({"source": [[1]], "target": [[2]]}), "lists"),
        (pa.table({"source": [1]}), "two columns"),
        (pd.DataFrame({"source": [], "target": []}), "empty"),
        (nx.Graph([(1, "1")]), "both written"),
        (nx.Graph([(1, object())]), "no text"),
        (nx.Graph([(1, 2, {"weight": None})]), "'None' at the edge"),
        (nx.Graph(), "empty"),
        (sp.csr_array((2, 3)), "square"),
        (sp.csr_array([[0, np.nan], [0, 0]]), "row 0, column 1"),
        (42, "cannot be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(source, message):
    with pytest.raises(InputError, match=message):
        read(source)
