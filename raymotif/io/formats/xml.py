"""GraphML and GEXF, streamed through Expat: no tree is built, and no entity is expanded or fetched."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from functools import partial
from typing import Any, BinaryIO, NoReturn
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.attributes import Value
from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import ID_COLUMN, GraphWithIds
from raymotif.io.edges.raw import EdgeAttributes, Listing, RawEdges, VertexColumns
from raymotif.io.formats.declared_vertices import declared_ends, parsed
from raymotif.io.formats.lines import edge_texts, spelled, value_texts, write_joined
from raymotif.io.notes import Notes, shown
from raymotif.io.schema import Schema
from raymotif.io.storage import limits
from raymotif.io.tables.headings import is_relation_heading, plain

_TYPES = {str: "string", int: "long", float: "double", bool: "boolean"}
_LABEL = "\0"  # a key that no declared attribute can have


class _GraphWalk(ABC):
    """Collects the vertices and edges of a graph in XML. `_open` holds the unclosed elements."""

    root: str
    title: str
    edge_parent: str
    default_weight = False  # whether the format itself gives 1 to an edge without a weight
    names_relations = False  # whether the format itself has kinds of edges, so that one must be chosen

    def __init__(self) -> None:
        self.nodes: list[str] = []
        self.ends: list[tuple[str, str]] = []
        self.lines: list[int] = []
        self.attributes: list[dict[str, str]] = []
        self.edge_keys: dict[str, str] = {}  # the declared attributes of edges, by their key
        self._node_keys: dict[str, tuple[str, str]] = {}  # the name and type of each attribute of nodes
        self._node_defaults: dict[str, str] = {}
        self._node_values: dict[str, dict[str, str]] = {}  # by the attribute's key, and then by the node's id
        self._defaults: dict[str, str] = {}
        self._varying: set[str] = set()  # the attributes that one edge has several values for
        self._varying_in_nodes: set[str] = set()
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self._graphs = 0
        self._skipped_lines = 0
        self._parser = expat.ParserCreate("utf-8")

    def read(self, text: bytes, notes: Notes) -> Listing:
        self._parse(text)

        def place(entry: int) -> str:
            return f"line {self.lines[entry]}"

        keys, declared = self.nodes, set(self.nodes)
        if extra := dict.fromkeys(end for edge in self.ends for end in edge if end not in declared):
            notes.add(f"Ids that edges use but no node declares: {len(extra):,}. They were kept.")
            keys = [*keys, *extra]
        first, second = declared_ends(keys, self.ends, place)
        # One weight alone could be a neighbouring graph's only difference, so it takes two.
        promised = self.default_weight and sum("weight" in edge for edge in self.attributes) > 1
        notes.read_as["ids"] = "the nodes' ids"
        raw = RawEdges(
            pa.array(keys, pa.string()), first, second, None, place, vertex_columns=self._columns()
        )
        attributes = EdgeAttributes(self.attributes, self.edge_keys.values(), varying=self._varying)
        return self._with_relations(Listing(raw, attributes=attributes, promises_weights=promised))

    def _with_relations(self, listing: Listing) -> Listing:
        """An attribute named type yields to one named relation or kind, and need not be chosen from."""
        names = filter(is_relation_heading, {name for edge in self.attributes for name in edge})
        if not (order := sorted(names, key=lambda name: (plain(name) == "type", name))):
            return listing
        relations = [next((edge[name] for name in order if name in edge), "") for edge in self.attributes]
        joins = plain(order[0]) == "type" or not self.names_relations
        return replace(listing, relations=relations, joins_relations=joins)

    def _columns(self) -> VertexColumns:
        keys = list(self._node_keys)

        def cells(k: int) -> list[Any]:
            given, default = self._node_values.get(keys[k], {}), self._node_defaults.get(keys[k], "")
            return [parsed(given.get(node, default), self._node_keys[keys[k]][1]) for node in self.nodes]

        names = [name for name, _ in self._node_keys.values()]
        return VertexColumns(self.nodes, names, cells, varying=self._varying_in_nodes)

    @abstractmethod
    def _opened(self, parent: str, tag: str, values: dict[str, str]) -> None: ...

    @abstractmethod
    def _closed(self, parent: str, tag: str, values: dict[str, str], text: str) -> None: ...

    def _add_edge(self) -> None:
        self.ends.append((self._needed("source"), self._needed("target")))
        self.lines.append(self._line)
        self.attributes.append(dict(self._defaults))

    def _parse(self, text: bytes) -> None:
        parser, body = self._parser, text.lstrip()
        self._skipped_lines = text.count(b"\n", 0, len(text) - len(body))
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text.append
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._refuse_entity
        try:
            parser.Parse(body, True)
        except expat.ExpatError as error:
            raise InputError(
                f"Line {error.lineno + self._skipped_lines} is not valid XML "
                f"({expat.ErrorString(error.code)}). Correct it, or export the graph again."
            ) from None

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped_lines

    def _refuse_entity(self, *_: object) -> NoReturn:
        raise InputError(
            f"Line {self._line} uses an XML entity. Entities are not expanded: write its text out."
        )

    def _start(self, tag: str, values: dict[str, str]) -> None:
        tag, parent = tag.rpartition(":")[2], self._open[-1][0] if self._open else ""
        self._open.append((tag, values))
        self._text.clear()
        limits.check_nesting(len(self._open), self._line)
        if not parent and tag != self.root:
            raise InputError(
                f"It is XML of the kind {shown(tag)}, not {self.title}. Export it as {self.title} or CSV."
            )
        if (parent, tag) == (self.root, "graph"):
            self._graphs += 1
            if self._graphs > 1:
                raise InputError(f"Line {self._line} starts a second graph. Save each in a file of its own.")
        if tag == "edge" and parent != self.edge_parent and all(name != "data" for name, _ in self._open):
            raise InputError(
                f"The edge at line {self._line} is not directly inside <{self.edge_parent}>. Move it there, "
                "or export the graph again."
            )
        self._opened(parent, tag, values)

    def _end(self, _: str) -> None:
        tag, values = self._open.pop()
        if tag in ("data", "default") and self._open and (text := "".join(self._text).strip()):
            self._closed(self._open[-1][0], tag, values, text)

    def _needed(self, name: str) -> str:
        tag, values = self._open[-1]
        if not values.get(name):
            raise InputError(f"The {tag} at line {self._line} has no {name}. Add it.")
        return values[name]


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


class _GraphmlWalk(_GraphWalk):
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


def read_gexf(text: bytes, schema: Schema, notes: Notes) -> Listing:
    walk = _GexfWalk()
    listing = walk.read(text, notes)
    if walk.labelled:
        notes.add("The ids are those of the nodes. Their labels were ignored.")
    return listing


class _GexfWalk(_GraphWalk):
    root, title, edge_parent = "gexf", "GEXF", "edges"
    default_weight = names_relations = True

    def __init__(self) -> None:
        super().__init__()
        self.labelled = False
        self._given: dict[str, str] = {}

    def _opened(self, parent: str, tag: str, values: dict[str, str]) -> None:
        if (parent, tag) == ("nodes", "node"):
            self.nodes.append(self._needed("id"))
            self.labelled |= values.get("label", values["id"]) != values["id"]
            if "label" in values:
                self._node_keys.setdefault(_LABEL, ("label", ""))
                self._node_values.setdefault(_LABEL, {})[values["id"]] = values["label"]
        elif (parent, tag) == ("edges", "edge"):
            self._add_edge()
            self._given = {}
            for name in values.keys() & {"weight", "kind"}:
                self._set(name, values[name])
        elif (parent, tag) == ("attributes", "attribute") and self._open[-2][1].get("class") == "edge":
            self.edge_keys[self._needed("id")] = values.get("title", values["id"])
        elif (parent, tag) == ("attvalues", "attvalue") and self._open[-3][0] == "edge" and self.attributes:
            key = values.get("for", values.get("id", ""))
            self._set(self.edge_keys.get(key, key), values.get("value", ""))
        elif (parent, tag) == ("attributes", "attribute") and "id" in values:
            self._node_keys[values["id"]] = values.get("title", values["id"]), values.get("type", "")
        elif (parent, tag) == ("attvalues", "attvalue") and self._open[-3][0] == "node":
            key, value = values.get("for", values.get("id", "")), values.get("value", "")
            values_by_node = self._node_values.setdefault(key, {})
            if values_by_node.setdefault(self._open[-3][1].get("id", ""), value) != value:
                self._varying_in_nodes.add(plain(self._node_keys.get(key, (key,))[0]))

    def _closed(self, parent: str, tag: str, values: dict[str, str], text: str) -> None:
        if (parent, tag) == ("attribute", "default") and self._open[-2][1].get("class") == "edge":
            attribute = self._open[-1][1]
            self._defaults[attribute.get("title", attribute.get("id", ""))] = text
        elif (parent, tag) == ("attribute", "default"):
            self._node_defaults[self._open[-1][1].get("id", "")] = text

    def _set(self, name: str, value: str) -> None:
        if self._given.setdefault(name, value) != value:
            self._varying.add(name)
        self.attributes[-1][name] = value
