"""Rules about the formats that are no tables, the cells of a matrix, and the spelling of weights."""

from __future__ import annotations

import re
from collections.abc import Iterator

import numpy as np

from raymotif.errors import InputError
from raymotif.io.edges.raw import Listing, RawEdges
from raymotif.io.formats.neighbour_lists import ends_in_a_number
from raymotif.io.notes import listed_names, shown
from raymotif.io.options import ReadOptions
from raymotif.io.parse.ids import are_distinct
from raymotif.io.parse.weights import Numerals
from raymotif.io.schema import Schema
from raymotif.io.sniff.values import has_comma_locale
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.cells import is_number
from raymotif.io.tables.headings import plain
from raymotif.io.tables.text import Record, delimiter_name

_USUAL_CODES = {9, 77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 9999}


def blanks_among_tabs(listing: Listing, schema: Schema, options: ReadOptions) -> Iterator[str]:
    """Refuses an adjacency list with tabs in which blanks divide the ids of a line, and notes an id that
    holds another. Overruled by `--delimiter`."""
    if (schema.format, schema.delimiter) != ("adjlist", "\t"):
        return
    ids = set(listing.edges.ids.to_pylist())
    remedy = "Give --delimiter space if blanks divide ids too, or --delimiter tab if they do not."
    for row in _lone_lines(listing):
        parts = row.cells[0].split()
        if len(parts) > 1 and (len(ids.intersection(parts)) > 1 or not len(listing.edges.first)):
            line = line_at(listing.text, row.start)
            raise InputError(f"Line {line} has no tab between its words. {remedy}")
    if joined := [name for name in ids if " " in name and not ids.isdisjoint(name.split())]:
        yield f"{shown(min(joined))} was read as one id, but holds another. {remedy}"


def unsplit_neighbours(listing: Listing, schema: Schema, options: ReadOptions) -> None:
    """Refuses an adjacency list in which most lines lack the delimiter. Overruled by `--delimiter`."""
    if schema.format != "adjlist":
        return
    text, lone, mark = listing.text, _lone_lines(listing), schema.delimiter or ""
    unsplit = [row for row in lone if len(re.findall(r"[^ ,;|]+", row.cells[0])) > 1 + (":" in row.cells[0])]
    if len(unsplit) > max(len(listing.lines) - len(lone), 1):
        raise InputError(
            f"Line {line_at(text, unsplit[0].start)} would be read as one id, as would most, since few lines "
            f"have the delimiter {delimiter_name(mark)}. Name the right one with --delimiter."
        )


def unsplit_sif_edge(listing: Listing, schema: Schema, options: ReadOptions) -> None:
    """Refuses a line of SIF that looks like an edge, but lacks the delimiter. Overruled by `--delimiter`."""
    if schema.format != "sif":
        return
    text, lone, relations = listing.text, _lone_lines(listing), set(listing.relations or ())
    long = [(row, parts) for row in lone if len(parts := re.split(r"[ ,;]+", row.cells[0])) > 2]
    for row, parts in long:
        if parts[1] in relations or len(long) > len(listing.lines) - len(lone):
            raise InputError(
                f"Line {line_at(text, row.start)} looks like an edge, but would be read as one id. "
                "Give --delimiter, or separate the cells of every line with tabs."
            )


def other_delimiter(listing: Listing, schema: Schema, options: ReadOptions) -> None:
    """Refuses SIF or an adjacency list in which no line has the schema's delimiter. Nothing overrules it."""
    lines, mark = listing.lines, schema.delimiter or ""
    is_unsplit = not len(listing.edges.first) and all(row.fields == 1 for row in lines)
    if options.schema and is_unsplit and any(re.search(r"[\t ,;|].", row.cells[0]) for row in lines):
        raise InputError(f"No line has an edge under the delimiter {delimiter_name(mark)}.")


def weight_as_sif_vertex(listing: Listing, schema: Schema, options: ReadOptions) -> Iterator[str]:
    """Refuses lines of SIF that end in a number unlike the ids, and notes those that all end in one.
    Overruled by `--weighted`, or with a notice by `--format sif`."""
    is_open = schema.format == "sif" and not options.demands_weights
    rows = [row.cells for row in listing.lines] if is_open else []
    numbers = {row[-1] for row in rows if ends_in_a_number(row)}
    if not numbers:
        return
    ends = {text for row in rows for text in row[:3:2]}
    numbered = list(filter(is_number, ends))
    has_fractions = all(map(str.isdecimal, numbered)) and not all(map(str.isdecimal, numbers))
    unlike_ids = has_fractions or (2 * len(numbered) < len(ends) and not numbers <= ends)
    is_table = len(rows) > 1 and all(len(row) == 4 and is_number(row[3]) for row in rows)
    as_table = "--format edges --source-column 1 --target-column 3 --weight-column 4"
    remedy = as_table if is_table and len({row[1] for row in rows}) == 1 else "--weighted"
    doubt = f"Some lines end in a number, which SIF takes for a vertex. If those are weights, give {remedy}."
    if unlike_ids and options.format is None:
        raise InputError(f"{doubt} If they are vertices, give --format sif.")
    if unlike_ids or is_table:
        yield doubt


def ignored_values(listing: Listing, schema: Schema, options: ReadOptions) -> Iterator[str]:
    """Notes values or attributes of edges that are not read. Overruled by `--weighted` or `--unweighted`."""
    if schema.weighted or options.ignores_weights or listing.form != "list":
        return
    edges = listing.attributes.rows if listing.attributes else ()
    if names := sorted({name for edge in edges for name in edge}, key=str):
        yield f"Ignored the edges' attributes {listed_names(names)}. For weights, give --weight-column."
    if listing.values is not None and set(listing.values.unique().to_pylist()) - {"1", "1.0"}:
        yield "Ignored the edges' values. The graph is unweighted. For weights, give --weighted."


def unusable_labels(listing: Listing, schema: Schema, options: ReadOptions) -> Iterator[str]:
    """Notes labels that are missing or repeated, so that the ids are the vertices' numbers."""
    labels, kind = listing.labels, listing.label_kind
    is_labelled = labels and (any(labels) or listing.own_labels)
    if is_labelled and schema.ids != "labels" and not are_distinct(labels):
        yield f"Some {kind} are missing or repeated, so the ids are the vertices' numbers."


def changing_attribute(listing: Listing, schema: Schema, options: ReadOptions) -> None:
    """Refuses a public attribute that changes over time in GEXF. Nothing overrules it."""
    columns = listing.edges.vertex_columns
    for name in options.attributes:
        if columns and plain(name) in columns.varying:
            raise InputError(f"The attribute {shown(name)} of a node changes over time. Export one moment.")


def sums_as_vertex(cells: RawEdges, edges: RawEdges, schema: Schema, options: ReadOptions) -> None:
    """Refuses a matrix whose last column sums each row. Overruled by the label `Total`."""
    if schema.format in ("dl", "sparse", "array") or not len(cells.ids):  # these have no margins
        return
    last, values = len(cells.ids) - 1, cells.weights
    assert values is not None
    inner, margin = ((cells.first < last) & column for column in (cells.second < last, cells.second == last))
    sums, given = (np.bincount(cells.first[part], values[part], last) for part in (inner, margin))
    if np.count_nonzero(sums) > 2 and len(set(sums) - {0}) > 1 and np.allclose(sums, given):
        raise InputError(
            f"The last column, {shown(cells.ids[last])}, holds the sum of each row. Label it Total, or "
            "remove it and its row. If it is a vertex, move it to another place."
        )


def coded_cell(cells: RawEdges, edges: RawEdges, schema: Schema, options: ReadOptions) -> Iterator[str]:
    """Refuses a negative cell, or a code such as 99 among 0 and 1, and notes other values that count as 1.
    Overruled by `--missing` or `--weighted`."""
    if options.demands_weights or edges.weights is None:
        return
    values = np.where(edges.first == edges.second, 1, edges.weights)  # tools mark the diagonal in many ways
    distinct = set(np.unique(values).tolist())
    only_codes = {1} < distinct <= {1, *_USUAL_CODES} or distinct == {1, 8, 9}
    is_coded = only_codes and not options.ignores_weights
    if (odd := (values < 0) | (is_coded & (values != 1))).any():
        entry = int(np.argmax(odd))
        fault = "a usual code, among cells of 0 and 1" if is_coded else "negative"
        raise InputError(
            f"The cell {values[entry]:g} at {edges.place(entry)} is {fault}. If it is a code for a missing "
            f"value, give --missing {values[entry]:g}. If it is a weight, give --weighted."
        )
    if distinct - {1} and not options.ignores_weights:
        yield "Each non-zero cell is an edge of weight 1. To keep the values, give --weighted."


def _lone_lines(listing: Listing) -> list[Record]:
    return [row for row in listing.lines if len(row.cells) == 1]


def open_decimal_mark(numerals: Numerals, schema: Schema, options: ReadOptions) -> None:
    """Refuses a weight such as 1,500 under a schema whose weights were all whole. Overruled by a new schema
    that is saved with `--decimal`."""
    if schema.decimal is None and numerals.has_a_mark:
        numerals.check_none_could_be_grouped(".," if has_comma_locale(schema) else ",")
