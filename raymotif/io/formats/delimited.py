"""CSV, TSV and other delimited text."""

from __future__ import annotations

from typing import BinaryIO

from raymotif.io.account import Account
from raymotif.io.edges.graph_with_ids import GraphWithIds
from raymotif.io.edges.raw import RawEdges
from raymotif.io.formats.lines import edge_texts, write_joined
from raymotif.io.tables.escaping import escape_ids, quote_ids
from raymotif.io.tables.text import read_text_table


def read_delimited(text: bytes, account: Account) -> RawEdges:
    return read_text_table(text, account)


def write_delimited(graph: GraphWithIds, stream: BinaryIO, delimiter: str = ",", escape: bool = True) -> None:
    fields = quote_ids(escape_ids(graph.ids) if escape else graph.ids, delimiter)
    stream.write(f"source{delimiter}target{delimiter}weight\n".encode())
    for source, target, weight in edge_texts(graph, fields):
        write_joined(stream, source, delimiter, target, delimiter, weight, "\n")
