"""Reading and writing GraphML."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import BinaryIO
from xml.sax.saxutils import escape, quoteattr

import pyarrow.compute as pc

from raymotif.attributes import Value
from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import ID_COLUMN, GraphWithIds
from raymotif.io.edges.raw import Listing
from raymotif.io.formats.lines import edge_texts, spelled, value_texts, write_joined
from raymotif.io.formats.xml_walk import GraphWalk
from raymotif.io.notes import Notes, shown
from raymotif.io.schema import Schema

_TYPES = {str: "string", int: "long", float: "double", bool: "boolean"}


def read_graphml(text: bytes, schema: Schema, notes: Notes) -> Listing:
    walk = _GraphmlWalk()
    listing = walk.read(text, notes)
    # igraph numbers the nodes n0, n1 and so on, and keeps their ids in an attribute.
    keys = listing.edges.ids.to_pylist()
    if not walk.names or walk.nodes != [f"n{k}" for k in range(len(walk.nodes))]:
        return listing
    if undeclared := keys[len(walk.nodes) :]:
        raise InputError(
            f"An edge names the node {shown(undeclared[0])}, which is not declared, so it has no name as the "
            "others do. Declare it with its name, or remove the edge."
        )
    return replace(listing, labels=[walk.names.get(key) for key in keys], label_kind="names")


class _GraphmlWalk(GraphWalk):
    root, title, edge_parent = "graphml", "GraphML", "graph"

    def __init__(self) -> None:
        super().__init__()
        self.names: dict[str, str] = {}
        self._name_key: str | None = None

    def _opened(self, parent: str, tag: str, values: dict[str, str]) -> None:
        if (parent, tag) == ("graph", "edge"):
            self._add_edge()
        elif (parent, tag) == ("graph", "node"):
            self.nodes.append(self._needed("id"))
        elif (parent, tag) == ("graph", "hyperedge"):
            raise InputError(f"Line {self._line} holds a hyperedge. Replace it by edges between pairs.")
        elif (parent, tag) == ("graphml", "key"):
            self._declare(values)

    def _declare(self, values: dict[str, str]) -> None:
        owner = values.get("for", "all")
        if owner in ("edge", "all"):
            self.edge_keys[self._needed("id")] = values.get("attr.name", values["id"])
        if owner in ("node", "all") and "id" in values:
            self._node_keys[values["id"]] = values.get("attr.name", values["id"]), values.get("attr.type", "")
        if (owner, values.get("attr.name")) == ("node", "name"):
            # Under any other key, a name may be the secret that the ids n0, n1 are there to keep.
            self._name_key = values.get("id") if values.get("id") in ("v_name", "name") else None

    def _closed(self, parent: str, tag: str, values: dict[str, str], text: str) -> None:
        key, owner = values.get("key", ""), self._open[-1][1].get("id", "")
        if (parent, tag) == ("edge", "data") and self.attributes:
            self.attributes[-1][self.edge_keys.get(key, key)] = text
        elif (parent, tag) == ("node", "data"):
            self._node_values.setdefault(key, {})[owner] = text
            if key == self._name_key:
                self.names[owner] = text
        elif (parent, tag) == ("key", "default"):
            self._node_defaults[owner] = text
            if owner in self.edge_keys:
                self._defaults[self.edge_keys[owner]] = text


def write_graphml(graph: GraphWithIds, stream: BinaryIO) -> None:
    names = spelled(graph.ids, quoteattr)
    key = '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n' if graph.weighted else ""
    data = []
    for k, attribute in enumerate(graph.attributes):
        name, kind = quoteattr(attribute.name), _TYPES[attribute.kind]
        key += f'  <key id="v{k}" for="node" attr.name={name} attr.type="{kind}"/>\n'
        data.append(value_texts(attribute, partial(_data, f"v{k}")).take(attribute.codes))
    if _igraph_would_lose_ids(graph):
        key += f'  <key id="{ID_COLUMN}" for="node" attr.name="{ID_COLUMN}" attr.type="string"/>\n'
        data.append(spelled(graph.ids, partial(_data, ID_COLUMN)))
    stream.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{key}  <graph edgedefault="undirected">\n'.encode()
    )
    write_joined(stream, "    <node id=", names, *((">", *data, "</node>\n") if data else ("/>\n",)))
    for source, target, weight in edge_texts(graph, names):
        ending = ('><data key="weight">', weight, "</data></edge>\n") if graph.weighted else ("/>\n",)
        write_joined(stream, "    <edge source=", source, " target=", target, *ending)
    stream.write(b"  </graph>\n</graphml>\n")


def _igraph_would_lose_ids(graph: GraphWithIds) -> bool:
    """It keeps them in `id` unless an attribute has that name, and reads & there as &#38;."""
    has_ampersand = pc.any(pc.match_substring(graph.ids, "&")).as_py()
    return has_ampersand or any(attribute.name == "id" for attribute in graph.attributes)


def _data(key: str, value: Value) -> str:
    text = escape(value, {"\r": "&#13;"}) if isinstance(value, str) else str(value).lower()
    return f'<data key="{key}">{text}</data>'
