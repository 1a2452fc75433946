"""The formats in which a vertex comes before its neighbours: adjacency lists, SIF and LGL."""

from __future__ import annotations

import re
from dataclasses import replace

from raymotif.errors import InputError
from raymotif.io.edges.raw import Listing
from raymotif.io.formats.collecting import EdgeCollector
from raymotif.io.notes import Notes
from raymotif.io.schema import Schema
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.cells import is_number
from raymotif.io.tables.headings import is_relation_heading, known_ends
from raymotif.io.tables.table import cell
from raymotif.io.tables.text import Record, after_lines, delimiter_name, records

_POINTERS = ("->", "--", ":")


def read_adjlist(text: bytes, schema: Schema, notes: Notes) -> Listing:
    """Each line has a vertex, and then its neighbours."""
    if schema.weights == "values":
        raise InputError("This format has no weights. Leave out --weighted and --weight-column.")
    has_header, found = schema.header == "row", EdgeCollector(text)
    rows = _lines(text, schema, notes)[has_header:]
    notes.read_as["header"] = "the first row" if has_header else "none"
    lead = r"([^:]+):\s*(.*)" if schema.tight_colons else r"(.+?)(?::|\s+->)(?:\s+(.*))?"
    for row in rows:
        source, *neighbours = row.cells
        if labelled := re.fullmatch(lead, source):
            source, neighbours = labelled[1], [labelled[2] or "", *neighbours]
        if any(name.startswith("{") for name in neighbours):
            raise InputError(
                f"Line {line_at(text, row.start)} has attributes, as in a multiline adjacency list. "
                "Save the graph with NetworkX's write_edgelist or write_graphml."
            )
        first = found.vertex(source, row.start)
        for name in neighbours:
            if name and name not in schema.missing and name not in _POINTERS:
                found.add(first, found.vertex(name, row.start), row.start)
    return Listing(replace(found.edges(), from_cells=True), text=text, lines=rows)


def read_sif(text: bytes, schema: Schema, notes: Notes) -> Listing:
    """Cytoscape's SIF: each line has a vertex, a relation, and the vertices that it has that relation to."""
    found, rows = EdgeCollector(text), _lines(text, schema, notes)
    for row in rows:
        source, *rest = row.cells
        weight = rest.pop() if schema.weights == "values" and ends_in_a_number(row.cells) else "1"
        if len(rest) == 1:
            raise InputError(
                f"Line {line_at(text, row.start)} has a relation but no second vertex. "
                "Correct it, or give --format edges for an edge list."
            )
        if rest and not found.numbers and _is_header(source, *rest[:2]):
            raise InputError(
                f"Line {line_at(text, row.start)} is a header, so this is a table. Give --format edges."
            )
        first = found.vertex(source, row.start)
        for target in filter(None, rest[1:]):
            found.add(first, found.vertex(target, row.start), row.start, weight, rest[0])
    return Listing(found.edges(), found.value_texts(), relations=found.relations, text=text, lines=rows)


def ends_in_a_number(cells: list[str]) -> bool:
    return len(cells) > 3 and is_number(cells[-1])


def _is_header(source: str, relation: str, target: str) -> bool:
    # A single letter is as likely an id.
    return is_relation_heading(relation) and bool(known_ends([source, target])) and len(source) > 1


def read_lgl(text: bytes, schema: Schema, notes: Notes) -> Listing:
    """LGL, as igraph writes it: a line `# vertex`, and then a line for each neighbour, with any weight."""
    found, first = EdgeCollector(text), None
    for line in re.finditer(rb"[^\s][^\r\n]*", text):
        opens = line[0].startswith(b"#")
        cells = line[0].decode().removeprefix("#").split()
        if opens and len(cells) == 1:
            first = found.vertex(cells[0], line.start())
        elif first is not None and not opens and len(cells) in (1, 2) and all(map(is_number, cells[1:])):
            found.add(first, found.vertex(cells[0], line.start()), line.start(), cell(cells, 1) or "1")
        else:
            raise InputError(
                f"Line {line_at(text, line.start())} is neither # and a vertex, nor one of its neighbours. "
                "Correct it, or give --format edges for an edge list."
            )
    return Listing(found.edges(), found.value_texts())


def _lines(text: bytes, schema: Schema, notes: Notes) -> list[Record]:
    assert schema.delimiter is not None
    notes.read_as["delimiter"] = delimiter_name(schema.delimiter)
    return list(records(text, schema.delimiter, after_lines(text, schema.skip_rows)))
