"""A synthetic graph and its receipt, exactly as made, for the time until the output is written.

The file is two Arrow streams, the vertices and then the edges. It holds released and public values only.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import BinaryIO, NamedTuple

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, storage
from raymotif.stored.public_attributes import restored_attributes, stored_attributes
from raymotif.stored.receipt import Receipt, restored_receipt


class MadeGraph(NamedTuple):
    graph: LabelledGraph
    receipt: Receipt
    charge_id: str | None  # of the charge in a ledger that paid for it


def save_made_graph(made: MadeGraph, path: Path) -> None:
    graph = made.graph
    facts = {
        "receipt": made.receipt,
        "attributes": stored_attributes(graph.attributes),
        "charge_id": made.charge_id,
    }
    metadata = {name: json.dumps(value) for name, value in facts.items()}
    vertices = pa.table({"id": graph.ids, "own": graph.typed_ids()}, metadata=metadata)

    def write(stream: BinaryIO) -> None:
        for table in (vertices, graph.unlabelled().to_table()):
            with pa.ipc.new_stream(stream, table.schema) as writer:
                writer.write_table(table)

    storage.write_atomically(path, write, force=True)


def load_made_graph(path: Path) -> MadeGraph:
    try:
        with pa.OSFile(str(path)) as stream:
            vertices, edges = (pa.ipc.open_stream(stream).read_all() for _ in range(2))
        vertices.validate(full=True)
        receipt = restored_receipt(json.loads(vertices.schema.metadata[b"receipt"]))
        ids, own_ids = (vertices[name].combine_chunks() for name in ("id", "own"))
        attributes = restored_attributes(
            json.loads(vertices.schema.metadata.get(b"attributes", "[]")), receipt
        )
        charge_id = json.loads(vertices.schema.metadata.get(b"charge_id", "null"))
        return MadeGraph(LabelledGraph(Graph.from_table(edges), ids, own_ids, attributes), receipt, charge_id)
    except (OSError, ValueError, TypeError, KeyError, pa.ArrowException):
        raise InputError(f"{path} is damaged.") from None
