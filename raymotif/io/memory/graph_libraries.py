"""The graphs of NetworkX and igraph."""

from __future__ import annotations

from typing import Any

import numpy as np

from raymotif.io.account import Account, shown
from raymotif.io.edges.python_ids import is_missing, spelled_objects, spelling
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.vertex_columns import VertexColumns
from raymotif.io.edges.weight_attributes import attribute_weights


def read_networkx(graph: Any, account: Account) -> RawEdges:
    ids, own = spelled_objects(graph)
    number = {vertex: k for k, vertex in enumerate(graph)}
    edges = list(graph.edges(data=True))
    first, second = (np.fromiter((number[edge[k]] for edge in edges), np.int32, len(edges)) for k in (0, 1))

    def place(entry: int) -> str:
        return f"the edge {shown(edges[entry][0])}, {shown(edges[entry][1])}"

    weights = attribute_weights([edge[2] for edge in edges], place, account)
    columns = VertexColumns.of(ids.to_pylist(), list(graph.nodes.values()))
    return RawEdges(ids, first, second, weights, place, own, vertex_columns=columns)


def read_igraph(graph: Any, account: Account) -> RawEdges:
    ids, own = spelled_objects(_igraph_ids(graph, account))
    first, second = np.array(graph.get_edgelist(), np.int32).reshape(-1, 2).T.copy()

    def place(entry: int) -> str:
        return f"the edge {entry}"

    # igraph gives every edge every attribute, and None where it was never set.
    names = graph.es.attributes()
    rows = zip(*(graph.es[name] for name in names), strict=True)
    given = [{n: v for n, v in zip(names, row, strict=True) if v is not None} for row in rows]
    weights = attribute_weights(given or [{}] * len(first), place, account, declared=names)
    offered = graph.vs.attributes()
    columns = VertexColumns(ids.to_pylist(), offered, lambda k: graph.vs[offered[k]])
    return RawEdges(ids, first, second, weights, place, own, vertex_columns=columns)


def _igraph_ids(graph: Any, account: Account) -> Any:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else []
    usable = bool(names) and len({spelling(name) for name in names if not is_missing(name)}) == len(names)
    if names and not usable:
        account.notices.append("Some names are missing or repeated, so the ids are the vertices' numbers.")
    account.read_as["ids"] = "names" if usable else "numbers"
    return names if usable else range(graph.vcount())
