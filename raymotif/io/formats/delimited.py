"""Writing CSV and TSV, and the dictionary of attributes with which NetworkX ends each row of an edge list."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import BinaryIO

from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import GraphWithIds
from raymotif.io.edges.raw import EdgeAttributes, Listing, RawEdges
from raymotif.io.formats.lines import edge_texts, write_joined
from raymotif.io.tables.escaping import escape_ids, quote_ids

_ROW = re.compile(rb"(?<![^\r\n])([^#%\r\n][^\r\n]*?)[ \t,;](\{(?:'[^\r\n]*)?\})[ \t]*(?![^\r\n])")
# Python's own parser would refuse values such as np.float64(2.0).
_ITEM = re.compile(r"""'([^']*)': (?:np\.\w+\()?(?:'([^']*)'|"([^"]*)"|(\{[^}]*\}|[^,)}]*))""")


def write_delimited(graph: GraphWithIds, stream: BinaryIO, delimiter: str = ",", escape: bool = True) -> None:
    fields = quote_ids(escape_ids(graph.ids) if escape else graph.ids, delimiter)
    stream.write(f"source{delimiter}target{delimiter}weight\n".encode())
    for source, target, weight in edge_texts(graph, fields):
        write_joined(stream, source, delimiter, target, delimiter, weight, "\n")


def without_attributes(text: bytes) -> tuple[bytes, list[dict[str, str]]]:
    """A plain edge list, and the attributes that each of its rows had."""
    attributes: list[dict[str, str]] = []
    parsed = lru_cache(2**12)(_attributes)

    def ends(row: re.Match[bytes]) -> bytes:
        attributes.append(parsed(row[2]))
        return row[1]

    return _ROW.sub(ends, text), attributes


def with_attributes(raw: RawEdges, attributes: list[dict[str, str]]) -> Listing:
    if len(attributes) != len(raw.first):
        raise InputError("Only some of its rows end with attributes in { }. Give the others an empty {}.")
    return Listing(raw, attributes=EdgeAttributes(attributes))


def _attributes(dictionary: bytes) -> dict[str, str]:
    return {name: "".join(value) for name, *value in _ITEM.findall(dictionary.decode())}
