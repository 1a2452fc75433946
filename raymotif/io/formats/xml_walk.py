"""The walk of GraphML and GEXF, by Expat: no tree is built, and no entity is expanded or fetched."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, NoReturn
from xml.parsers import expat

from raymotif.errors import InputError
from raymotif.io.edges.raw import EdgeAttributes, Listing, VertexColumns
from raymotif.io.formats.collecting import declared_edges, typed_value
from raymotif.io.notes import Notes, shown
from raymotif.io.storage import limits
from raymotif.io.tables.headings import is_relation_heading, plain


class GraphWalk(ABC):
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
        keys, declared = self.nodes, set(self.nodes)
        if extra := dict.fromkeys(end for edge in self.ends for end in edge if end not in declared):
            notes.add(f"Ids that edges use but no node declares: {len(extra):,}. They were kept.")
            keys = [*keys, *extra]
        raw = declared_edges(keys, self.ends, lambda entry: f"line {self.lines[entry]}", self._columns())
        # One weight alone could be a neighbouring graph's only difference, so it takes two.
        promised = self.default_weight and sum("weight" in edge for edge in self.attributes) > 1
        notes.read_as["ids"] = "the nodes' ids"
        attributes = EdgeAttributes(self.attributes, self.edge_keys.values(), varying=self._varying)
        return self._with_relations(Listing(raw, attributes=attributes, promises_weights=promised))

    def _with_relations(self, listing: Listing) -> Listing:
        """The listing with each edge's relation. One named by `type` comes last, and need not be chosen."""
        names = filter(is_relation_heading, {name for edge in self.attributes for name in edge})
        if not (order := sorted(names, key=lambda name: (plain(name) == "type", name))):
            return listing
        relations = [next((edge[name] for name in order if name in edge), "") for edge in self.attributes]
        joins = plain(order[0]) == "type" or not self.names_relations
        return replace(listing, relations=relations, joins_relations=joins)

    def _columns(self) -> VertexColumns:
        def cells(k: int) -> list[Any]:
            key, (_, kind) = list(self._node_keys.items())[k]
            given, default = self._node_values.get(key, {}), self._node_defaults.get(key, "")
            return [typed_value(given.get(node, default), kind) for node in self.nodes]

        names = [name for name, _ in self._node_keys.values()]
        return VertexColumns(self.nodes, names, cells, varying=self._varying_in_nodes)

    @abstractmethod
    def _opened(self, parent: str, tag: str, values: dict[str, str]) -> None:
        """Take in an element that starts, with the `values` of its XML attributes."""

    @abstractmethod
    def _closed(self, parent: str, tag: str, values: dict[str, str], text: str) -> None:
        """Take in the text of a <data> or a <default> that ends."""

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
