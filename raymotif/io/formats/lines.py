"""What the writers of text share. Arrow forms the lines, since a dense release has millions of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.attributes import Attribute, Value
from raymotif.io.edges.graph_with_ids import GraphWithIds, edge_batches


def spelled(ids: pa.Array, spell: Callable[[str], str]) -> pa.Array:
    return pa.array(map(spell, ids.to_pylist()), pa.large_string())


def value_texts(attribute: Attribute, spell: Callable[[Value], str] = str) -> pa.Array:
    """The text of each distinct value. That of a missing one is empty."""
    return pa.array(["" if value is None else spell(value) for value in attribute.values], pa.string())


def edge_texts(graph: GraphWithIds, names: pa.Array) -> Iterator[tuple[pa.Array, pa.Array, pa.Array]]:
    """Sources, targets and weights as text. Arrow gives the shortest digits that read back exactly."""
    names = names.cast(pa.large_string())
    for part in edge_batches(graph):
        weights = pa.array(graph.weights[part]).cast(pa.large_string())
        yield names.take(graph.sources[part]), names.take(graph.targets[part]), weights


def write_joined(stream: BinaryIO, *pieces: pa.Array | str) -> None:
    """Write the pieces side by side, once for each row of the arrays among them."""
    text = pa.large_string()
    typed = (pa.scalar(one, text) if isinstance(one, str) else one.cast(text) for one in (*pieces, ""))
    lines = pc.binary_join_element_wise(*typed)
    if len(lines):
        stream.write(lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()])
