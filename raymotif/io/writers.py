"""One writer a format. Arrow forms the lines, since a dense release has millions of them."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterator
from itertools import chain
from typing import TYPE_CHECKING, BinaryIO
from xml.sax.saxutils import quoteattr

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.io.escaping import escape_ids, quote_ids

if TYPE_CHECKING:
    from raymotif.io.labelled import LabelledGraph

# What Parquet and Matrix Market have no place for goes into their metadata, under these versioned marks.
ISOLATED_KEY = b"raymotif.isolated.v1"
ID_COMMENT = "% raymotif.id.v1 "
_EDGES_PER_BATCH = 2**17
_ID_BYTES_PER_BATCH = 2**25


def edge_batches(graph: LabelledGraph) -> list[slice]:
    """At least one run of edges, each far below the 2 GiB that an Arrow column of text can hold."""
    longest = pc.max(pc.binary_length(graph.ids)).as_py() or 1
    size = max(1, min(_EDGES_PER_BATCH, _ID_BYTES_PER_BATCH // longest))
    return [slice(start, start + size) for start in range(0, max(graph.edge_count, 1), size)]


def write_delimited(
    graph: LabelledGraph, stream: BinaryIO, delimiter: str = ",", escape: bool = True
) -> None:
    fields = quote_ids(escape_ids(graph.ids) if escape else graph.ids, delimiter)
    stream.write(f"source{delimiter}target{delimiter}weight\n".encode())
    for source, target, weight in _batches(graph, fields):
        _write_joined(stream, source, delimiter, target, delimiter, weight, "\n")


def write_parquet(graph: LabelledGraph, stream: BinaryIO) -> None:
    from pyarrow import parquet

    isolated = json.dumps(graph.ids.filter(graph.degrees() == 0).to_pylist())
    tables = graph._edge_tables()
    first = next(tables)
    with parquet.ParquetWriter(stream, first.schema.with_metadata({ISOLATED_KEY: isolated})) as file:
        for table in chain([first], tables):
            file.write_table(table)


def write_graphml(graph: LabelledGraph, stream: BinaryIO) -> None:
    names = _spelled(graph.ids, quoteattr)
    key = '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n' if graph.weighted else ""
    stream.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{key}  <graph edgedefault="undirected">\n'.encode()
    )
    _write_joined(stream, "    <node id=", names, "/>\n")
    for source, target, weight in _batches(graph, names):
        ending = ('><data key="weight">', weight, "</data></edge>\n") if graph.weighted else ("/>\n",)
        _write_joined(stream, "    <edge source=", source, " target=", target, *ending)
    stream.write(b"  </graph>\n</graphml>\n")


def write_gml(graph: LabelledGraph, stream: BinaryIO) -> None:
    numbers = pa.array(np.arange(graph.vertex_count))
    stream.write(f"graph [\n  directed 0\n  weighted {int(graph.weighted)}\n".encode())
    _write_joined(stream, "  node [ id ", numbers, ' label "', _spelled(graph.ids, _gml_text), '" ]\n')
    for source, target, weight in _batches(graph, numbers):
        real = pc.replace_substring_regex(weight, r"^(-?[0-9]+)(e|$)", r"\1.0\2")  # GML wants the point
        ending = (" weight ", real) if graph.weighted else ()
        _write_joined(stream, "  edge [ source ", source, " target ", target, *ending, " ]\n")
    stream.write(b"]\n")


def write_matrix_market(graph: LabelledGraph, stream: BinaryIO) -> None:
    count, kind = graph.vertex_count, "real" if graph.weighted else "pattern"
    stream.write(f"%%MatrixMarket matrix coordinate {kind} symmetric\n".encode())
    _write_joined(stream, ID_COMMENT, _spelled(graph.ids, json.dumps), "\n")
    stream.write(f"{count} {count} {graph.edge_count}\n".encode())
    for source, target, weight in _batches(graph, pa.array(np.arange(1, count + 1))):
        _write_joined(stream, target, " ", source, *((" ", weight) if graph.weighted else ()), "\n")


def _gml_text(text: str) -> str:
    return "".join(c if " " <= c <= "~" and c not in '"&' else f"&#{ord(c)};" for c in text)


def _spelled(ids: pa.Array, spell: Callable[[str], str]) -> pa.Array:
    return pa.array(map(spell, ids.to_pylist()), pa.large_string())


def _batches(graph: LabelledGraph, names: pa.Array) -> Iterator[tuple[pa.Array, pa.Array, pa.Array]]:
    """Sources, targets and weights as text. Arrow gives the shortest digits that read back exactly."""
    names = names.cast(pa.large_string())
    for part in edge_batches(graph):
        weights = pa.array(graph.weights[part]).cast(pa.large_string())
        yield names.take(graph.sources[part]), names.take(graph.targets[part]), weights


def _write_joined(stream: BinaryIO, *pieces: pa.Array | str) -> None:
    text = pa.large_string()
    typed = (
        pa.scalar(piece, text) if isinstance(piece, str) else piece.cast(text) for piece in (*pieces, "")
    )
    lines = pc.binary_join_element_wise(*typed)
    if len(lines):
        stream.write(lines.buffers()[2][: pc.sum(pc.binary_length(lines)).as_py()])
