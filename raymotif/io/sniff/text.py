"""What the first rows of a text say about it: the delimiter, a title, a header, counts, a matrix."""

from __future__ import annotations

import re
import statistics
from contextlib import suppress
from dataclasses import replace

import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.options import ReadOptions
from raymotif.io.parse.matrix import MatrixShape
from raymotif.io.parse.text import (
    Head,
    commented_rows,
    count_cells,
    has_row_names,
    is_underlined,
    row_count_line,
    top_rows,
)
from raymotif.io.schema import Schema
from raymotif.io.sniff.header import (
    holds_known_names,
    is_row_of_labels,
    is_surely_a_header,
    names_asked_for,
    resembles_a_header,
    stands_apart,
    wants_edges,
)
from raymotif.io.sniff.layout import as_matrix, asked_shape, shape_under, shape_without_header
from raymotif.io.storage.decoding import as_one_string
from raymotif.io.tables.cells import is_number
from raymotif.io.tables.headings import (
    column_names,
    extra_header_rows,
    is_id_heading,
    is_nominee_heading,
    is_weight_name,
)
from raymotif.io.tables.table import Sample
from raymotif.io.tables.text import TITLE_ROWS, Record, after_lines, first_rows, separator_hint

_MARKS = "\t;,| "  # in order of preference: a semicolon file often holds commas, and seldom the reverse
_FIRM_MARK = re.compile(rb"[\t;,|]")


def sniff_text(text: bytes, schema: Schema, options: ReadOptions) -> Schema:
    if footer := row_count_line(text):
        text, schema = text[: footer.start(1)], replace(schema, footers=("row count",))
    hinted, start = separator_hint(text, after_lines(text, options.skip_rows))
    stated = "\t" if schema.format == "xlsx" else hinted
    schema = replace(schema, delimiter=options.delimiter or stated or guess_mark(text, start, options))
    head = top_rows(text, schema)
    if options.header is not False and is_underlined(head):
        schema, options = replace(schema, underlined=True), replace(options, header=True)
        head = top_rows(text, schema)
    comment, rows = _commented_header(head, options), head.sample
    at, matrix = _find_header(rows, options, comment is not None)
    if at is not None:
        schema = replace(schema, header="row", title_rows=at)
        if matrix:
            return as_matrix(schema, matrix, rows[at])
        extra = extra_header_rows(rows[at], rows[at + 1 :])
        head = replace(head, header=rows[at], rows=head.rows[at + 1 + extra :])
        return _with_headings(head, replace(schema, extra_header_rows=extra))
    schema = replace(schema, header="comment" if comment else "none")
    if options.format == "matrix":
        return as_matrix(schema, asked_shape(None, rows))
    if comment:
        return _with_headings(replace(head, header=comment), schema)
    if not wants_edges(options) and (matrix := shape_without_header(rows)):
        return as_matrix(schema, matrix)
    if options.header is not False and starts_with_counts(head) and not may_start_with_an_edge(head):
        head, schema = replace(head, rows=head.rows[1:]), replace(schema, count_line=True)
    is_ragged = options.source_column is not None and options.target_column is not None
    return _with_headings(head, replace(schema, ragged=is_ragged))


def _find_header(
    rows: Sample, options: ReadOptions, commented: bool
) -> tuple[int | None, MatrixShape | None]:
    """Which row is the header, if any, and the shape of the matrix if it heads one."""
    if options.header is False or not rows:
        return None, None
    for at, row in enumerate(rows[:TITLE_ROWS]):
        titled = all(len(above) < len(row) for above in rows[:at])
        if titled and not wants_edges(options) and (matrix := shape_under(row, rows[at + 1 :])):
            return at, matrix
        known = options.format != "matrix" and holds_known_names(row, options)
        if known and ((not at and is_surely_a_header(row, options)) or stands_apart(row, rows)):
            return at, None
    at = first_split_row(rows)
    if options.format == "matrix":
        if options.header or is_row_of_labels(rows[at]):
            return at, asked_shape(rows[at], rows[at + 1 :])
        return None, None
    if options.header or (names_asked_for(options) and not commented):
        return at, None
    is_header = not commented and resembles_a_header(rows[at], rows[at + 1 :])
    return (at if is_header else None), None


def first_split_row(rows: Sample) -> int:
    """Where a header of unknown names would stand: below any title in a single cell."""
    return next((at for at, row in enumerate(rows[:TITLE_ROWS]) if len(row) > 1), 0)


def _commented_header(head: Head, options: ReadOptions) -> list[str] | None:
    if not head.rows or options.header is False:
        return None
    fitting = (row for row in commented_rows(head) if len(row) == len(head.rows[0].cells))
    return next((row for row in fitting if holds_known_names(row, options)), None)


def starts_with_counts(head: Head) -> bool:
    """Many programs start with the numbers of vertices and of edges. That line can pass for an edge."""
    if len(head.rows) < 3 or not (cells := count_cells(head.rows[0])):
        return False
    rest, vertices, edges = head.rows[1:], int(cells[0]), int(cells[-1])
    ids = {text for row in rest for text in row.cells[:2]}
    in_range = not _are_numbered(rest) or max(map(int, ids)) <= vertices
    fits = len(ids) == vertices or (len(ids) < vertices and in_range)
    fits = fits or (len(cells) > 1 and len(ids) < vertices <= 2 * len(ids) and ids.isdisjoint(cells))
    if len(cells) == 1:
        is_count = fits or _has_rows(head.text, rest[0].start, edges)
    else:
        is_count = fits and cells[-2] == cells[0] and _has_rows(head.text, rest[0].start, edges)
    return is_count and all(len(row.cells) > 1 for row in rest)


def may_start_with_an_edge(head: Head) -> bool:
    """Whether a first line of counts is just like the rows below it."""
    return _are_numbered(head.rows[1:]) and len(head.rows[0].cells) == len(head.rows[1].cells)


def _are_numbered(rows: list[Record]) -> bool:
    return all(re.fullmatch("[0-9]{1,30}", text) for row in rows for text in row.cells[:2])


def _has_rows(text: bytes, start: int, edges: int) -> bool:
    """Whether so many edges follow, each listed once or once each way."""
    lines = text.count(b"\n", start) or text.count(b"\r", start)
    if not edges - 1 <= lines <= 4 * edges + 20:
        return False
    rows = pc.count_substring_regex(as_one_string(text, start - 1), r"[\r\n][ \t]*[^\s#%,;]")[0].as_py()
    return rows in (edges, 2 * edges)


def _with_headings(head: Head, schema: Schema) -> Schema:
    header, rows = head.header, head.rows
    if header is None:
        usual = statistics.mode(row.fields for row in rows) if rows else 0
        width = max([2, *(len(row.cells) for row in rows if row.fields == usual)])
        return replace(schema, layout="edges", headings=("",) * width)
    if row_labels := has_row_names(head):
        header = ["", *header]
    # Numbers beyond the header are an unnamed column, unless they may be the decimals of a named weight.
    width = len(header)
    has_more = rows and all(len(row.cells) > width and is_number(row.cells[width]) for row in rows)
    if has_more and width > 1 and not any(map(is_weight_name, header)):
        width = min(len(row.cells) for row in rows)
    return replace(schema, layout="edges", headings=tuple(column_names(header, width)), row_labels=row_labels)


def guess_mark(text: bytes, start: int, options: ReadOptions) -> str:
    samples: dict[str, list[Record]] = {mark: [] for mark in _MARKS}
    for mark, rows in samples.items():
        with suppress(InputError):  # quotes close only under the right delimiter
            rows.extend(first_rows(text, mark, start))
    most = max(map(len, samples.values())) or 1
    share = {mark: sum(len(row.cells) > 1 for row in rows) / most for mark, rows in samples.items()}
    for mark, rows in samples.items():
        for at, row in enumerate(rows[:TITLE_ROWS]):
            # Known words also occur within cells, as in "First friend,Second friend" or "from May to June".
            within_cells = mark == " " and _FIRM_MARK.search(text, row.start, row.end)
            if holds_known_names(row.cells[:2] if within_cells else row.cells, options):
                return " " if _is_spaced({sign: part[at:] for sign, part in samples.items()}) else mark
    if _is_spaced(samples):
        return " "
    best = max(_MARKS[:-1], key=share.__getitem__)
    if best == "\t" and share[best] < 1 and _is_even(samples[" "]):
        return " "
    return best if share[best] >= 0.5 or share[best] >= share[" "] else " "


def _is_even(rows: list[Record]) -> bool:
    widths = {len(row.cells) for row in rows}
    return len(widths) == 1 and widths != {1}


def _is_spaced(samples: dict[str, list[Record]]) -> bool:
    """Whether blanks split the rows, although tabs or commas occur in them too."""
    spaced, tabbed = samples[" "], samples["\t"]
    if not _is_even(spaced):
        return False
    if [row.cells for row in spaced] == [row.cells for row in tabbed]:
        return False
    if not _is_even(tabbed) and any(len(row.cells) > 1 for row in tabbed):
        return not any(sign in cell for row in spaced for cell in row.cells[:2] for sign in ",;|")
    if all(is_number(cell) for row in spaced for cell in row.cells) and not _is_even(samples[","]):
        return True
    if all(len(row.cells) > 1 for row in tabbed):
        return all("" in row.cells[:2] for row in tabbed)
    marked = sum(bool(re.search("[,;|]", "".join(row.cells[:2]))) for row in spaced)
    weighted = sum(len(row.cells) > 2 and is_number(row.cells[2]) for row in spaced)  # a b 1,5
    return 2 * marked < len(spaced) < 2 * weighted


def sniff_lines(text: bytes, schema: Schema, options: ReadOptions) -> Schema:
    """How the lines of a SIF file or an adjacency list are divided. The other formats say so themselves."""
    if schema.format == "sif":
        if options.weight_column is not None:
            raise InputError(
                "SIF has no columns. Give --weighted to take a line's last number as its weight."
            )
        mark = "\t" if b"\t" in text else " "  # with tabs, an id may hold blanks
        return replace(schema, delimiter=options.delimiter or mark)
    if schema.format != "adjlist":
        return schema
    start = after_lines(text, options.skip_rows)
    mark = options.delimiter or _neighbour_mark(text, start)
    rows = [row.cells for row in first_rows(text, mark, start)]
    has_header = _heads_neighbours(rows) if options.header is None else options.header
    return replace(
        schema, delimiter=mark, header="row" if has_header else "none", tight_colons=_has_tight_colons(rows)
    )


def _neighbour_mark(text: bytes, start: int) -> str:
    """The first of these that the rows hold at all, since a row may be a single id."""
    rows = re.sub(rb"(?m)^[#%].*", b"", text[start : start + 2**16])
    marks = [mark for mark in "\t;,|" if mark.encode() in rows]
    return marks[-1] if marks[:2] == ["\t", ","] and b":\t" in rows else [*marks, " "][0]


def _heads_neighbours(rows: list[list[str]]) -> bool:
    named = len(rows) > 1 and is_id_heading(rows[0][0]) and any(map(is_nominee_heading, rows[0][1:]))
    return named and stands_apart(rows[0], rows)


def _has_tight_colons(rows: list[list[str]]) -> bool:
    """Whether lines are like a:b,c. A colon is part of an id unless each first id has one, and no other."""
    fitting = {row[0].partition(":")[0] for row in rows if ":" in row[0] and ":" not in "".join(row[1:])}
    is_tight = any(re.search(r":\S", row[0]) for row in rows)
    if is_tight and len(fitting) == len(rows) - 1 > 1:
        raise InputError(
            "All its lines but one start with a vertex of their own and a colon. Put a blank after each "
            "colon that ends an id, or write the ids without colons."
        )
    return len(fitting) == len(rows) > 1
