"""What the readers of formats share: gathering edges with their lines, and vertices that are declared."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.edges.raw import RawEdges, VertexColumns
from raymotif.io.notes import shown
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.table import Place

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
# By the names of types in GraphML and GEXF.
_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: _TRUTHS[text.lower()],
}


class EdgeCollector:
    """The edges of a format that is read line by line. An `offset` is where a line starts in `text`."""

    def __init__(self, text: bytes) -> None:
        self.text = text
        self.numbers: dict[str, int] = {}  # of the vertices that have been named
        self.ends: list[int] = []  # two for each edge
        self.offsets: list[int] = []
        self.values: list[str] = []
        self.relations: list[str] = []

    def vertex(self, name: str, offset: int) -> int:
        """The number of a vertex, which is added if it is new."""
        if not name:
            raise InputError(f"An id is missing at line {line_at(self.text, offset)}. Fill it in.")
        return self.numbers.setdefault(name, len(self.numbers))

    def add(self, first: int, second: int, offset: int, value: str = "1", relation: str = "") -> None:
        self.ends += first, second
        self.offsets.append(offset)
        self.values.append(value)
        self.relations.append(relation)

    def edges(self, ids: pa.Array | None = None) -> RawEdges:
        """The edges without weights, among `ids` or else among the vertices that have been named."""
        ids = pa.array(list(self.numbers), pa.string()) if ids is None else ids
        first, second = np.array(self.ends, np.int32).reshape(-1, 2).T
        return RawEdges(ids, first, second, None, line_of_edge(self.text, self.offsets))

    def value_texts(self) -> pa.Array:
        return pa.array(self.values, pa.string())


def line_of_edge(text: bytes, offsets: Sequence[int]) -> Place:
    return lambda entry: f"line {line_at(text, offsets[entry])}"


def ids_from_one(count: int) -> pa.Array:
    return pa.array(np.arange(1, count + 1)).cast(pa.string())


def declared_edges(
    keys: Sequence[str], ends: Sequence[Sequence[str]], place: Place, columns: VertexColumns
) -> RawEdges:
    """The edges without weights, of a format that declares each vertex once by its key."""
    number: dict[str, int] = {}
    for key in keys:
        if key in number:
            raise InputError(f"The vertex {shown(key)} is declared twice. Give each vertex its own id.")
        number[key] = len(number)
    numbers = np.array([number.get(end, -1) for edge in ends for end in edge], np.int32).reshape(-1, 2)
    if (numbers < 0).any():
        entry, side = np.argwhere(numbers < 0)[0]
        raise InputError(
            f"The edge at {place(entry)} names the vertex {shown(ends[entry][side])}, which is not declared. "
            "Declare it, or remove the edge."
        )
    ids = pa.array(keys, pa.string())
    return RawEdges(ids, numbers[:, 0], numbers[:, 1], None, place, vertex_columns=columns)


def typed_value(text: str, kind: str) -> Any:
    """A value of the type that its file declares, or its text if it is not of that type."""
    with suppress(KeyError, ValueError):
        return _PARSERS[kind.lower()](text)
    return text
