"""GraphML, streamed through Expat: no tree is built, and no entity is expanded or fetched."""

from __future__ import annotations

from typing import BinaryIO, NoReturn
from xml.parsers import expat
from xml.sax.saxutils import quoteattr

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.declared_vertices import declared_ends
from raymotif.io.edges.graph_with_ids import GraphWithIds
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weight_attributes import attribute_weights
from raymotif.io.formats.lines import edge_texts, spelled, write_joined
from raymotif.io.storage import limits


def read_graphml(text: bytes, account: Account) -> RawEdges:
    account.read_as["format"] = "GraphML"
    content = _Content()
    content.parse(text)

    def place(entry: int) -> str:
        return f"line {content.lines[entry]}"

    keys, declared = content.nodes, set(content.nodes)
    if extra := dict.fromkeys(end for edge in content.ends for end in edge if end not in declared):
        account.notices.append(f"Ids that edges use but no node declares: {len(extra):,}. They were kept.")
        keys = [*keys, *extra]
    first, second = declared_ends(keys, content.ends, place)
    weights = attribute_weights(content.attributes, place, account, declared=content.edge_keys.values())
    return RawEdges(pa.array(keys, pa.string()), first, second, weights, place)


class _Content:
    def __init__(self) -> None:
        self.nodes: list[str] = []
        self.ends: list[tuple[str, str]] = []
        self.lines: list[int] = []
        self.attributes: list[dict[str, str]] = []
        self.edge_keys: dict[str, str] = {}
        self._defaults: dict[str, str] = {}
        self._open: list[tuple[str, dict[str, str]]] = []
        self._text: list[str] = []
        self._graphs = 0
        self._skipped_lines = 0
        self._parser = expat.ParserCreate("utf-8")

    def parse(self, text: bytes) -> None:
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
        tag, parent = tag.rpartition(":")[2], self._open[-1][0] if self._open else None
        self._open.append((tag, values))
        self._text.clear()
        limits.check_nesting(len(self._open), self._line)
        if parent is None and tag != "graphml":
            raise InputError(f"It is XML of the kind {shown(tag)}, not GraphML. Export it as GraphML or CSV.")
        if (parent, tag) == ("graph", "edge"):
            self.ends.append((self._needed("source"), self._needed("target")))
            self.lines.append(self._line)
            self.attributes.append(dict(self._defaults))
        elif (parent, tag) == ("graph", "node"):
            self.nodes.append(self._needed("id"))
        elif (parent, tag) == ("graph", "hyperedge"):
            raise InputError(f"Line {self._line} holds a hyperedge. Replace it by edges between pairs.")
        elif (parent, tag) == ("graphml", "key") and values.get("for", "all") in ("edge", "all"):
            self.edge_keys[self._needed("id")] = values.get("attr.name", values["id"])
        elif (parent, tag) == ("graphml", "graph"):
            self._graphs += 1
            if self._graphs > 1:
                raise InputError(f"Line {self._line} starts a second graph. Save each in a file of its own.")

    def _end(self, _: str) -> None:
        tag, values = self._open.pop()
        if tag not in ("data", "default") or not (text := "".join(self._text).strip()):
            return
        parent, parent_values = self._open[-1]
        if (parent, tag) == ("edge", "data") and self.attributes:
            key = values.get("key", "")
            self.attributes[-1][self.edge_keys.get(key, key)] = text
        elif (parent, tag) == ("key", "default") and parent_values.get("id") in self.edge_keys:
            self._defaults[self.edge_keys[parent_values["id"]]] = text

    def _needed(self, name: str) -> str:
        tag, values = self._open[-1]
        if not values.get(name):
            raise InputError(f"The {tag} at line {self._line} has no {name}. Add it.")
        return values[name]


def write_graphml(graph: GraphWithIds, stream: BinaryIO) -> None:
    names = spelled(graph.ids, quoteattr)
    key = '  <key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n' if graph.weighted else ""
    stream.write(
        '<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f'{key}  <graph edgedefault="undirected">\n'.encode()
    )
    write_joined(stream, "    <node id=", names, "/>\n")
    for source, target, weight in edge_texts(graph, names):
        ending = ('><data key="weight">', weight, "</data></edge>\n") if graph.weighted else ("/>\n",)
        write_joined(stream, "    <edge source=", source, " target=", target, *ending)
    stream.write(b"  </graph>\n</graphml>\n")
