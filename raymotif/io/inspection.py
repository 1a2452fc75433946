"""`inspect`: how a graph is read, shown to its owner before anything is spent."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.io.labelled import LabelledGraph
from raymotif.io.options import ReadOptions
from raymotif.io.read import read_graph
from raymotif.io.schema import Schema
from raymotif.motifs import closed_paths


@dataclass(frozen=True)
class Inspection:
    """Exact figures of a private graph. No privacy guarantee covers them.

    Parameters
    ----------
    vertices, edges, triangles, isolated_vertices
        How many the graph has.
    weighted, largest_degree, largest_weight
        Whether it has weights, the most edges at one vertex, and the most weight on one edge.
    vertex_source, read_as, dropped, notices, graph, schema
        As in a `Reading`.
    """

    vertices: int
    edges: int
    triangles: int
    weighted: bool
    isolated_vertices: int
    largest_degree: int
    largest_weight: float
    vertex_source: str
    read_as: dict[str, str]
    dropped: dict[str, int]
    notices: list[str]
    graph: LabelledGraph = field(repr=False, compare=False)
    schema: Schema | None = None

    def to_dict(self) -> dict[str, Any]:
        """All but the graph, as `raymotif inspect --json` prints it."""
        figures = {item.name: getattr(self, item.name) for item in fields(self) if item.name != "graph"}
        return figures | {"schema": self.schema and self.schema.to_dict()}


def inspect(source: Any, **reading_options: Any) -> Inspection:
    """Read `source` exactly as a release would, and report on it. It spends no budget.

    Parameters
    ----------
    source
        Whatever `read_graph` takes.
    **reading_options
        The fields of `ReadOptions`.
    """
    reading = read_graph(source, ReadOptions.from_keywords(reading_options))
    graph = reading.graph
    degrees = graph.degrees()
    return Inspection(
        vertices=graph.vertex_count,
        edges=graph.edge_count,
        triangles=count_triangles(graph),
        weighted=graph.weighted,
        isolated_vertices=int(np.count_nonzero(degrees == 0)),
        largest_degree=int(degrees.max()),
        largest_weight=float(graph.weights.max(initial=0)),
        vertex_source=reading.vertex_source,
        read_as=reading.read_as,
        dropped=reading.dropped,
        notices=reading.notices,
        graph=graph,
        schema=reading.schema,
    )


def count_triangles(graph: Graph) -> int:
    """The number of triangles. Edges point to their end of higher degree, so that a hub costs little."""
    count = graph.vertex_count
    rank = np.argsort(np.argsort(graph.degrees(), kind="stable"))
    ends = rank[graph.sources], rank[graph.targets]
    ones = np.ones(graph.edge_count, np.int64)
    upward = sp.csr_array((ones, (np.minimum(*ends), np.maximum(*ends))), shape=(count, count))
    return sum(int(block.sum()) for block in closed_paths(upward))
