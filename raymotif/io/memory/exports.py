"""A graph as an object of another library, with its public attributes. Only NetworkX is always installed."""

from __future__ import annotations

from importlib import import_module
from typing import Any

import numpy as np

from raymotif.io.edges.graph_with_ids import ID_COLUMN, GraphWithIds


def as_networkx(graph: GraphWithIds) -> Any:
    import networkx

    result, vertices = networkx.Graph(), graph.vertices()
    result.add_nodes_from(vertices)
    for attribute in graph.attributes:
        known = {v: value for v, value in zip(vertices, attribute.column(), strict=True) if value is not None}
        networkx.set_node_attributes(result, known, attribute.name)
    ends = ([vertices[k] for k in numbers.tolist()] for numbers in (graph.sources, graph.targets))
    if graph.weighted:
        result.add_weighted_edges_from(zip(*ends, graph.weights.tolist(), strict=True))
    else:
        result.add_edges_from(zip(*ends, strict=True))
    return result


def as_igraph(graph: GraphWithIds, order: np.ndarray) -> Any:
    """Its vertex k is the graph's `order[k]`."""
    edges, vertices = graph.induced(order), graph.vertices()
    columns = {attribute.name: attribute.reordered(order).column() for attribute in graph.attributes}
    columns[ID_COLUMN if "name" in columns else "name"] = [vertices[k] for k in order]
    return _optional("igraph").Graph(
        graph.vertex_count,
        list(zip(edges.sources.tolist(), edges.targets.tolist(), strict=True)),
        vertex_attrs=columns,
        edge_attrs={"weight": edges.weights.tolist()} if graph.weighted else {},
    )


def as_pandas(graph: GraphWithIds) -> Any:
    pandas = _optional("pandas")
    vertices = graph.vertex_table().to_pandas()
    if isinstance(graph.own_ids, np.ndarray) and graph.typed_ids() is graph.ids:
        vertices[ID_COLUMN] = pandas.Series(graph.own_ids, dtype=object).infer_objects()
    for attribute in graph.attributes:
        if None in attribute.values and attribute.kind in (int, bool):  # or they would turn into floats
            vertices[attribute.name] = pandas.array(attribute.column())
    ends = {"source": graph.sources, "target": graph.targets}
    columns = {end: vertices[ID_COLUMN].array.take(numbers) for end, numbers in ends.items()}
    columns["weight"] = graph.weights.copy()
    for attribute in graph.attributes:
        values = vertices[attribute.name].array
        columns |= {f"{end}_{attribute.name}": values.take(numbers) for end, numbers in ends.items()}
    return pandas.DataFrame(columns)


def _optional(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"to_{name}() needs {name}. Install it with `pip install {name}`.") from error
