"""GML. NetworkX's reader refuses much that circulates, such as repeated edges and labels, or UTF-8."""

from __future__ import annotations

import re
from functools import partial
from html.entities import name2codepoint
from typing import BinaryIO, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.attributes import Value
from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import GraphWithIds
from raymotif.io.edges.raw import EdgeAttributes, Listing, VertexColumns
from raymotif.io.formats.collecting import declared_edges, line_of_edge, typed_value
from raymotif.io.formats.lines import edge_texts, spelled, value_texts, write_joined
from raymotif.io.notes import Notes, shown
from raymotif.io.schema import Schema
from raymotif.io.storage import limits
from raymotif.io.storage.decoding import line_at

_GAP = rb"(?:\s++|#[^\r\n]*+)*+"
_ENTRY = re.compile(
    _GAP + rb"(?:(\])|([A-Za-z_][\w.-]*+)" + _GAP + rb'(?:(\[)|"([^"]*+)"|([^\s\[\]"]++))|(\Z))'
)
_ENTITY = re.compile(r"&(?:#([0-9]{1,7})|#[xX]([0-9a-fA-F]{1,6})|(\w+));")


class _Bare(str):
    """A value without quotes, which is meant as a number."""


class _Block(NamedTuple):
    kind: str
    start: int
    values: dict[str, str]


def read_gml(text: bytes, schema: Schema, notes: Notes) -> Listing:
    graph, nodes, edges = _blocks(text)
    keys = [_take(text, node, "id") for node in nodes]
    ends = [(_take(text, edge, "source"), _take(text, edge, "target")) for edge in edges]
    attributes = [{name: v for name, v in edge.values.items() if name != "id"} for edge in edges]
    # igraph numbers the nodes, and keeps their ids in an attribute.
    from_igraph = re.match(rb'\s*Creator "igraph', text) and any("name" in node.values for node in nodes)
    key = "name" if from_igraph else "label"
    texts = VertexColumns.of(keys, [node.values for node in nodes])
    columns = texts._replace(cells=lambda k: list(map(_typed, texts.cells(k))))
    return Listing(
        declared_edges(keys, ends, line_of_edge(text, [edge.start for edge in edges]), columns),
        attributes=EdgeAttributes(attributes, synonym="value"),
        promises_weights=graph.values.get("weighted") == "1",
        labels=[node.values.get(key) for node in nodes],
        label_kind=f"{key}s",
    )


def _typed(value: str | None) -> object:
    if not isinstance(value, _Bare):
        return value
    return typed_value(value, "int" if value.lstrip("+-").isdecimal() else "float")


def _blocks(text: bytes) -> tuple[_Block, list[_Block], list[_Block]]:
    """The one graph, its nodes and its edges."""
    found: dict[str, list[_Block]] = {"graph": [], "graph node": [], "graph edge": []}
    stack, position = [_Block("", 0, {})], 0
    while entry := _ENTRY.match(text, position):
        closing, key, opening, quoted, bare, end = entry.groups()
        if end is not None or (closing and len(stack) == 1):
            break
        position = entry.end()
        if closing:
            stack.pop()
        elif opening:
            stack.append(_Block(key.decode().lower(), entry.start(2), {}))
            if len(stack) > limits.NESTING:
                limits.check_nesting(len(stack) - 1, line_at(text, position))
            found.get(" ".join(block.kind for block in stack[1:]), []).append(stack[-1])
        else:
            name = key.decode()
            name = name.lower() if name.lower() in ("id", "label", "source", "target", "value") else name
            if name in ("id", "source", "target") and name in stack[-1].values and len(stack) == 3:
                raise InputError(f"Line {line_at(text, position)} gives a second {name}. Remove one.")
            stack[-1].values[name] = _Bare(bare.decode()) if quoted is None else _unescaped(quoted.decode())
    if rest := text[position:].lstrip() if not entry or entry[1] else b"":
        raise InputError(
            f"Line {line_at(text, len(text) - len(rest))} is not valid GML at "
            f"{shown(rest[:200].decode(errors='ignore'))}. Correct it, or export the graph again."
        )
    if len(stack) > 1:
        line = line_at(text, stack[-1].start)
        raise InputError(f"The [ at line {line} never closes, so it may be cut short. Copy it again.")
    graphs, nodes, edges = found.values()
    if len(graphs) != 1:
        raise InputError(f"It holds {len(graphs)} GML graphs. Save exactly one, or check --format.")
    return graphs[0], nodes, edges


def _take(text: bytes, block: _Block, name: str) -> str:
    if not (value := block.values.pop(name, "")):
        raise InputError(f"The {block.kind} at line {line_at(text, block.start)} has no {name}. Add it.")
    return value


def _unescaped(text: str) -> str:
    """Unlike `html.unescape`, this keeps control characters, and leaves the & of R&D alone."""
    return _ENTITY.sub(_character, text) if "&" in text else text


def _character(found: re.Match[str]) -> str:
    decimal, hexadecimal, name = found.groups()
    code = name2codepoint.get(name, -1) if name else int(decimal) if decimal else int(hexadecimal, 16)
    return chr(code) if 0 <= code < 0xD800 or 0xE000 <= code < 0x110000 else found[0]


def write_gml(graph: GraphWithIds, stream: BinaryIO) -> None:
    numbers = pa.array(np.arange(graph.vertex_count))
    stream.write(f"graph [\n  directed 0\n  weighted {int(graph.weighted)}\n".encode())
    labels = spelled(graph.ids, _gml_text)
    entries = [value_texts(one, partial(_gml_entry, one.name)).take(one.codes) for one in graph.attributes]
    write_joined(stream, "  node [ id ", numbers, ' label "', labels, '"', *entries, " ]\n")
    for source, target, weight in edge_texts(graph, numbers):
        real = pc.replace_substring_regex(weight, r"^(-?[0-9]+)(e|$)", r"\1.0\2")  # GML wants the point
        ending = (" weight ", real) if graph.weighted else ()
        write_joined(stream, "  edge [ source ", source, " target ", target, *ending, " ]\n")
    stream.write(b"]\n")


def _gml_entry(name: str, value: Value) -> str:
    """GML has no truth values, no integers beyond 32 bits, and no real number without a point."""
    if isinstance(value, int) and abs(value) < 2**31:
        return f" {name} {int(value)}"
    if isinstance(value, int | float):
        return f" {name} {np.format_float_positional(value, trim='0')}"
    return f' {name} "{_gml_text(str(value))}"'


def _gml_text(text: str) -> str:
    named = text.replace("&", "&amp;").replace('"', "&quot;")  # igraph reads no numbered entity
    return "".join(c if " " <= c <= "~" else f"&#{ord(c)};" for c in named)
