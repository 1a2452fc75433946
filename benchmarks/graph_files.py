"""The form in which the benchmarks keep a graph, and a generated graph to stand in for a public one."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from benchmarks.catalogue import Published
from benchmarks.planted import planted_graph
from raymotif.graph import Graph
from raymotif.io import storage

LABELS = ".labels"
# With this many vertices in a group for each edge that a vertex has, a group is dense but far from complete.
_GROUP_SIZE_OVER_DEGREE = 4
_MEAN_WEIGHT = 4


def save_graph(graph: Graph, labels: np.ndarray | None, path: Path) -> None:
    """The graph comes last, so where it exists its labels do too."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if labels is not None:
        _save_columns({"vertex": np.arange(len(labels)), "label": labels}, path.with_suffix(f"{LABELS}.csv"))
    weights = {"weight": graph.weights} if graph.weighted else {}
    _save_columns({"source": graph.sources, "target": graph.targets, **weights}, path)


def _save_columns(columns: Mapping[str, np.ndarray], path: Path) -> None:
    storage.write_atomically(
        path, lambda stream: pyarrow.csv.write_csv(pa.table(columns), stream), force=True
    )


def stand_in(published: Published) -> tuple[Graph, np.ndarray]:
    """A graph with as many edges and planted groups, always the same. It has other triangles."""
    vertices, edges, _ = published.counts
    groups = published.label_count or max(2, vertices**2 // (2 * edges * _GROUP_SIZE_OVER_DEGREE))
    graph, labels = planted_graph(vertices, edges, groups)
    if published.weighted:
        graph = graph.with_weights(np.random.default_rng(0).geometric(1 / _MEAN_WEIGHT, edges))
    return graph, labels
