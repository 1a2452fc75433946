"""Rules about the first and last rows of delimited text, which may not be edges."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.raw import RawEdges
from raymotif.io.notes import shown
from raymotif.io.options import ReadOptions
from raymotif.io.parse.text import Head, count_cells
from raymotif.io.sniff.header import (
    holds_known_names,
    resembles_a_header,
    stands_apart,
    starts_with_headings,
    wants_edges,
)
from raymotif.io.sniff.layout import is_square
from raymotif.io.sniff.text import first_split_row, may_start_with_an_edge, starts_with_counts
from raymotif.io.storage.decoding import line_at
from raymotif.io.tables.cells import ERROR_VALUES, is_in, is_number, is_value
from raymotif.io.tables.headings import are_placeholders, is_id_heading, is_total_heading
from raymotif.io.tables.table import cell

_BRACKETED = re.compile(rb"\s*(?:Row)?[(\[][^()\[\]]*[)\]][,\s]*")
_ERROR_AT_START = re.compile(rf"(?<![^\r\n])({'|'.join(map(re.escape, ERROR_VALUES))})".encode())
_HEADER_OR_NOT = "If it is one, give --header; if not, --no-header."


def header_added(head: Head, options: ReadOptions) -> None:
    """Refuses known headings in the first row, under a schema that has no header. Overruled by a new
    schema."""
    if options.schema is not None and not head.schema.ids_like_headings and starts_with_headings(head):
        raise InputError(f"The first row ({shown(', '.join(head.rows[0].cells))}) is a header, not an edge.")


def header_but_for_one_row(head: Head, options: ReadOptions) -> None:
    """Refuses a first row that would be a header but for one other row. Overruled by `--header` or
    `--no-header`."""
    sample = [head.counts.cells, *head.sample] if head.counts else head.sample
    if head.schema.header != "none" or options.format == "matrix" or not sample:
        return
    top, *below = sample[first_split_row(sample) :]
    known, names = holds_known_names(top, options), set(top) - {""}

    def is_header(rows: list[list[str]]) -> bool:
        if len(rows) < 2 or not names.isdisjoint(chain.from_iterable(rows)):
            return False
        return (known and stands_apart(top, rows)) or resembles_a_header(top, rows)

    rows = list(map(list, dict.fromkeys(tuple(row) for row in below if row != top)))
    half = len(rows) // 2
    if half > 2 and not (is_header(rows[:half]) or is_header(rows[half:])):  # one row spoils only one half
        return
    for k, row in enumerate(rows):
        if is_header(rows[:k] + rows[k + 1 :]):
            raise InputError(
                f"The first row ({shown(', '.join(top))}) would be a header but for the row "
                f"{shown(', '.join(row))}. {_HEADER_OR_NOT}"
            )


def edge_above_header(head: Head, options: ReadOptions) -> None:
    """Refuses a title that could be an edge. Overruled by `--skip-rows` or `--no-header`."""
    if (header := head.header_row) is None:
        return
    full = [row for row in head.title if len(row.cells) == len(header.cells) and all(row.cells)]
    unlabelled = [row for row in full if not any(text.endswith(":") for text in row.cells)]
    for row in unlabelled:
        if len(unlabelled) > 1 or not any(" " in text for text in row.cells):
            line, above = line_at(head.text, header.start), line_at(head.text, row.start)
            raise InputError(
                f"Line {line} looks like a header, but line {above} above it looks like an edge. "
                f"Give --skip-rows {line - 1} if it is a title, or --no-header if both are edges."
            )


def counts_or_edge(head: Head, options: ReadOptions) -> None:
    """Refuses a first line that may be an edge, or counts. Overruled by `--skip-rows` or `--no-header`."""
    if head.counts and head.rows and may_start_with_an_edge(replace(head, rows=[head.counts, *head.rows])):
        raise InputError("Its first line is like an edge, but the schema skips it as a line of counts.")
    is_open = head.is_headless and not head.counts and options.header is not False
    if is_open and len(head.rows) > 3 and starts_with_counts(head):
        line, counts = line_at(head.text, head.start), " ".join(count_cells(head.rows[0]))
        raise InputError(
            f"Line {line} ({shown(counts)}) may be an edge, or the numbers of vertices and edges. "
            f"Give --skip-rows {line} if it holds counts, or --no-header if it is an edge."
        )


def bracketed_rows(head: Head, options: ReadOptions) -> None:
    """Refuses brackets around each row, as in `(1, 2)`. Overruled by quotes around the ids."""
    bracketed = (_BRACKETED.fullmatch(head.text, row.start, row.end) for row in head.rows)
    if head.is_headless and all(bracketed) and all(len(row) > 1 for row in head.sample):
        raise InputError(
            f"Line {line_at(head.text, head.start)} ({head.shown(head.rows[0])}) has brackets "
            "around the whole row. Remove them from each row, or put quotes around an id that holds one."
        )


def only_labels(head: Head, options: ReadOptions) -> None:
    """Refuses a single row that looks like labels, as a cut-off matrix has. Overruled by `--no-header`."""
    if not head.is_headless or wants_edges(options) or options.header is False:
        return
    top = head.rows[0].cells
    if len(head.rows) > 1 or len(set(top)) < max(len(top), 3):
        return
    if len(top) > 4 or not top[0] or is_id_heading(top[0]) or not is_value(top[2]):
        raise InputError(
            f"It has only one row ({shown(', '.join(top))}), which looks like a header. Check that the file "
            "is whole, or give --no-header if the row is an edge."
        )


def unlabelled_matrix(head: Head, options: ReadOptions) -> None:
    """Refuses a square of values with no labels in its first column. Overruled by `--format`."""
    if not head.is_headless or wants_edges(options):
        return
    rows, size, fields = head.sample, len(head.rows[0].cells), head.rows[0].fields
    for k in range(1, fields if len(rows) > 2 else 0):
        if not cell(rows[0], k) and all(k < len(row) and row[k] in rows[0] for row in rows[1:]):
            raise InputError(
                f"It looks like an adjacency matrix with its labels in column {k + 1}. "
                "Move them to the first column, or give --format edges if rows are edges."
            )
    if size > 2 and {len(row) for row in rows} == {size} and is_square(rows, size, strict=False):
        raise InputError(
            "It looks like an adjacency matrix without labels. "
            "Give --format matrix to number its vertices from 1, or --format edges if rows are edges."
        )


def labels_both_ways(head: Head, options: ReadOptions) -> None:
    """Refuses rows and columns that share their labels, but are no matrix. Overruled by `--format edges`."""
    if head.schema.layout == "matrix" or wants_edges(options):
        return
    rows = [head.header, *head.sample] if head.header else head.sample
    top, firsts = set(rows[0][1:]), [row[0] for row in rows[1:]]
    shared = [label for label in firsts if label in top and not is_number(label)]
    cells = {text for row in rows[1:] for text in row[1:]}
    if len(set(firsts)) == len(firsts) < 2 * len(shared) and len(shared) > 2 and cells.isdisjoint(shared):
        raise InputError(
            "Its rows and columns share their labels, as in a matrix, but it is not a square of numbers. "
            "Give --format matrix to see where, or --format edges if its rows are edges."
        )


def bipartite_banner(head: Head, options: ReadOptions) -> None:
    """Refuses a KONECT banner by which the two columns number different vertices. Nothing overrules it."""
    if head.banner[0] == "bip" and head.schema.layout != "matrix":
        raise InputError(
            "Its banner says that it is bipartite, so one number names a different vertex in each column. "
            "Give each side ids of its own, and remove the banner."
        )


def error_as_comment(text: bytes, end: int, options: ReadOptions) -> None:
    """Refuses a line that starts with an error such as `#N/A`, like a comment. Overruled by `--missing`, but
    not in a vertex list."""
    if {*options.missing}.isdisjoint(ERROR_VALUES) and (found := _ERROR_AT_START.search(text, 0, end)):
        raise InputError(
            f"Line {line_at(text, found.start())} starts with the spreadsheet's error {found[0].decode()}. "
            "Correct the formula, or remove the line."
        )


def lgl_as_comments(head: Head, raw: RawEdges, options: ReadOptions) -> None:
    """Refuses comments that name vertices, as the lines of an LGL file do. Overruled by `--format`."""
    if head.header or wants_edges(options) or not head.text.startswith(b"# "):
        return
    names = re.findall(rb"(?m)^# (\S+)[ \t]*\r?$", head.text[: 2**16])
    if len(names) > 1 and any(is_in(name.decode(), raw.ids) for name in names[:20]):
        raise InputError(
            "Its comments name vertices, as in an LGL file. Give --format lgl, or --format edges if they "
            "are only comments."
        )


def line_break_in_id(head: Head, raw: RawEdges, options: ReadOptions) -> Iterator[str]:
    """Notes an id with a line break, which a stray quote may have caused."""
    if pc.any(pc.match_substring(raw.ids, "\n")).as_py():
        yield "An id holds a line break. If none should, look for a stray quote."


def sum_as_edge(head: Head, raw: RawEdges, options: ReadOptions) -> Iterator[str]:
    """Notes a last row such as `Total` that was read as an edge."""
    if len(raw.first) and is_total_heading(label := raw.ids[raw.first[-1]].as_py()):
        yield f"The last row, {shown(label)}, was read as an edge. If it is a sum, remove it."


def header_as_edge(head: Head, raw: RawEdges, options: ReadOptions) -> Iterator[str]:
    """Refuses a first row of words that no other row has. With `--vertices`, in a tiny file or among other
    lone edges, it only notes it. Overruled by `--header` or `--no-header`."""
    is_denied = options.header is False and options.schema is None
    if head.header or is_denied or len(head.rows) < 2 or not len(raw.first):
        return
    top, ends = head.rows[0].cells, (raw.first[0], raw.second[0])
    over_numbers = any(
        not is_number(text) and all(is_number(cell(row.cells, k)) for row in head.rows[1:])
        for k, text in enumerate(top)
    )
    from_pandas = are_placeholders(top) and top[0] == "0" and head.mark != " " and len(head.rows) > 2
    stands_alone = from_pandas or not any(map(is_number, top))
    if stands_alone:
        # Each of several files that were joined has the header, so its repeats do not count.
        others = (raw.first != ends[0]) | (raw.second != ends[1])
        stands_alone = not any((np.isin(part, ends) & others).any() for part in (raw.first, raw.second))
    doubt = f"The first row ({shown(', '.join(top))})"
    may_refuse = stands_alone and options.header is None  # a schema may date from before a header was added
    if may_refuse and from_pandas and not is_in("2", raw.ids):
        raise InputError(f"{doubt} may be an edge, or the header that pandas writes. {_HEADER_OR_NOT}")
    if may_refuse and not from_pandas and options.vertices is None and _is_the_only_lone_edge(raw):
        raise InputError(f"{doubt} has ids that no other row has, so it may be a header. {_HEADER_OR_NOT}")
    if over_numbers or stands_alone:
        yield f"{doubt} was read as an edge, but looks like a header. {_HEADER_OR_NOT}"


def _is_the_only_lone_edge(raw: RawEdges) -> bool:
    """Of the first edge, whose ends have no other. In a graph of many such edges, one more is no surprise."""
    first, second = (part[raw.first != raw.first[0]] for part in (raw.first, raw.second))
    uses = np.bincount(np.concatenate([first, second]))
    return len(first) > 3 and not (uses[first] + uses[second] == 2).any()
