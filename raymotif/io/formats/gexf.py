"""Reading GEXF, the format of Gephi."""

from __future__ import annotations

from raymotif.io.edges.raw import Listing
from raymotif.io.formats.xml_walk import GraphWalk
from raymotif.io.notes import Notes
from raymotif.io.schema import Schema
from raymotif.io.tables.headings import plain

_LABEL = "\0"  # a key that no declared attribute can have


def read_gexf(text: bytes, schema: Schema, notes: Notes) -> Listing:
    walk = _GexfWalk()
    listing = walk.read(text, notes)
    if walk.labelled:
        notes.add("The ids are those of the nodes. Their labels were ignored.")
    return listing


class _GexfWalk(GraphWalk):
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
