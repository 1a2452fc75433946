"""OUT.vertices.csv: the public attributes of a graph whose own format has no room for them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.io.edges.graph_with_ids import ID_COLUMN, GraphWithIds
from raymotif.io.formats.lines import value_texts, write_joined
from raymotif.io.tables.escaping import escape_ids, looks_like_formula, quote_ids


def write_vertex_table(graph: GraphWithIds, stream: BinaryIO, escape: bool = True) -> None:
    names, ids, *values = (quote_ids(escape_ids(texts) if escape else texts) for texts in _texts(graph))
    stream.write(",".join(names.to_pylist()).encode() + b"\n")
    columns = [fields.take(item.codes) for fields, item in zip(values, graph.attributes, strict=True)]
    write_joined(stream, ids, *(piece for column in columns for piece in (",", column)), "\n")


def table_needs_escape(graph: GraphWithIds) -> bool:
    return any(pc.any(looks_like_formula(texts)).as_py() for texts in _texts(graph))


def _texts(graph: GraphWithIds) -> Iterator[pa.Array]:
    yield pa.array([ID_COLUMN, *(attribute.name for attribute in graph.attributes)])
    yield graph.ids
    yield from map(value_texts, graph.attributes)
