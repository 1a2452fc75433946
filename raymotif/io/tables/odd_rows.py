"""First and last rows of delimited text that may not be edges: counts, an unknown header, totals."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.damaged_ids import ERROR_VALUES
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weights import is_number
from raymotif.io.storage.decoding import as_one_string, line_at
from raymotif.io.tables.header import Layout
from raymotif.io.tables.headings import are_placeholders, is_id_heading, is_total_heading
from raymotif.io.tables.matrix_shape import is_value
from raymotif.io.tables.table import cell

_BRACKETED = re.compile(rb"\s*(?:Row)?[(\[][^()\[\]]*[)\]][,\s]*")
_ROW_COUNT = re.compile(
    rb"[\r\n](\([0-9]+ (?:rows?|row\(s\)|Zeilen?|lignes?|filas?)(?: affected)?\))[\s,;]*\Z"
)


def without_row_count(text: bytes, account: Account) -> bytes:
    """SQL shells end a table with a line such as (2 rows), which blanks would split into an edge."""
    if not (found := _ROW_COUNT.search(text, max(0, len(text) - 200))):
        return text
    account.drop("footers", 1, f"Skipped the last line, {shown(found[1].decode())}, which counts the rows.")
    return text[: found.start(1)]


def without_counts(text: bytes, layout: Layout, account: Account) -> Layout:
    """Many programs start with the numbers of vertices and of edges. That line can pass for an edge."""
    if layout.header or account.options.header is False or len(layout.rows) < 3:
        return layout
    top, *rest = layout.rows
    cells = top.cells[0].split() if len(top.cells) == 1 else top.cells
    if len(cells) > 3 or not all(re.fullmatch("[0-9]{1,12}", text) for text in cells):
        return layout
    vertices, edges = int(cells[0]), int(cells[-1])
    ids = {text for row in rest for text in row.cells[:2]}
    numbered = all(re.fullmatch("[0-9]{1,30}", text) for text in ids)
    fits = len(ids) == vertices or (len(ids) < vertices and (not numbered or max(map(int, ids)) <= vertices))
    fits = fits or (len(cells) > 1 and len(ids) < vertices <= 2 * len(ids) and ids.isdisjoint(cells))
    if len(cells) == 1:
        is_count = fits or _has_rows(text, rest[0].start, edges)
    else:
        is_count = fits and cells[-2] == cells[0] and _has_rows(text, rest[0].start, edges)
    if not is_count or any(len(row.cells) < 2 for row in rest):
        return layout
    line = line_at(text, top.start)
    if numbered and len(top.cells) == len(rest[0].cells):
        if len(rest) < 3:
            return layout
        raise InputError(
            f"Line {line} ({shown(' '.join(cells))}) may be an edge, or the numbers of vertices and edges. "
            f"Give --skip-rows {line} if it holds counts, or --no-header if it is an edge."
        )
    account.drop("count_lines", 1, f"Skipped line {line}, {shown(' '.join(cells))}, which holds only counts.")
    return replace(layout, rows=rest)


def _has_rows(text: bytes, start: int, edges: int) -> bool:
    """Whether so many edges follow, each listed once or once each way."""
    lines = text.count(b"\n", start) or text.count(b"\r", start)
    if not edges - 1 <= lines <= 4 * edges + 20:
        return False
    rows = pc.count_substring_regex(as_one_string(text, start - 1), r"[\r\n][ \t]*[^\s#%,;]")[0].as_py()
    return rows in (edges, 2 * edges)


def check_not_only_labels(layout: Layout) -> None:
    """What is left of a matrix that is cut off after its first row."""
    top = layout.rows[0].cells
    if len(layout.rows) > 1 or len(set(top)) < max(len(top), 3):
        return
    if len(top) > 4 or not top[0] or is_id_heading(top[0]) or not is_value(top[2]):
        raise InputError(
            f"It has only one row ({shown(', '.join(top))}), which looks like a header. Check that the file "
            "is whole, or give --no-header if the row is an edge."
        )


def check_not_bracketed(text: bytes, layout: Layout) -> None:
    """Python and Spark print a pair as (1, 2), which would be an edge from "(1" to "2)"."""
    if all(_BRACKETED.fullmatch(text, row.start, row.end) and len(row.cells) > 1 for row in layout.rows):
        top = layout.rows[0]
        raise InputError(
            f"Line {line_at(text, top.start)} ({shown(text[top.start : top.end].decode())}) has brackets "
            "around the whole row. Remove them from each row, or put quotes around an id that holds one."
        )


def note_doubts(raw: RawEdges, layout: Layout, account: Account) -> None:
    if pc.any(pc.match_substring(raw.ids, "\n")).as_py():
        account.notices.append("An id holds a line break. If none should, look for a stray quote.")
    if not len(raw.first):
        return
    if is_total_heading(label := raw.ids[raw.first[-1]].as_py()):
        account.notices.append(
            f"The last row, {shown(label)}, was read as an edge. If it is a sum, remove it."
        )
    if layout.header or account.options.header is False or len(layout.rows) < 2:
        return
    top, ends = layout.rows[0].cells, (raw.first[0], raw.second[0])
    over_numbers = any(
        not is_number(text) and all(is_number(cell(row.cells, k)) for row in layout.rows[1:])
        for k, text in enumerate(top)
    )
    from_pandas = are_placeholders(top) and top[0] == "0" and layout.mark != " " and len(layout.rows) > 2
    stands_alone = from_pandas or not any(map(is_number, top))
    if stands_alone:
        # Each of several files that were joined has the header, so its repeats do not count.
        others = (raw.first != ends[0]) | (raw.second != ends[1])
        stands_alone = not any((np.isin(part, ends) & others).any() for part in (raw.first, raw.second))
    doubt = f"The first row ({shown(', '.join(top))})"
    remedy = "If it is one, give --header; if not, --no-header."
    if stands_alone and from_pandas and pc.index(raw.ids, "2").as_py() < 0:
        raise InputError(f"{doubt} may be an edge, or the header that pandas writes. {remedy}")
    if stands_alone and not from_pandas and account.options.vertices is None and _is_the_only_lone_edge(raw):
        raise InputError(f"{doubt} has ids that no other row has, so it may be a header. {remedy}")
    if over_numbers or stands_alone:
        account.notices.append(f"{doubt} was read as an edge, but looks like a header. {remedy}")


def _is_the_only_lone_edge(raw: RawEdges) -> bool:
    """Of the first edge, whose ends have no other. In a graph of many such edges, one more is no surprise."""
    first, second = (part[raw.first != raw.first[0]] for part in (raw.first, raw.second))
    uses = np.bincount(np.concatenate([first, second]))
    return len(first) > 3 and not (uses[first] + uses[second] == 2).any()


def check_not_lgl(text: bytes, raw: RawEdges) -> None:
    """With numbers for ids, the lines of an LGL file pass for edges and comments."""
    heads = re.findall(rb"(?m)^# (\S+)[ \t]*\r?$", text[: 2**16]) if text.startswith(b"# ") else []
    if len(heads) > 1 and any(pc.index(raw.ids, head.decode()).as_py() >= 0 for head in heads[:20]):
        raise InputError(
            "Its comments name vertices, as in an LGL file. Give --format lgl, or --format edges if they "
            "are only comments."
        )


def check_comments_are_no_rows(text: bytes, stop: int) -> None:
    """A spreadsheet's errors start with #, so a row that starts with one would be skipped."""
    errors = "|".join(map(re.escape, ERROR_VALUES))
    if found := re.compile(rf"(?<![^\r\n])({errors})".encode()).search(text, 0, stop):
        raise InputError(
            f"Line {line_at(text, found.start(1))} starts with the spreadsheet's error {found[1].decode()}. "
            "Correct the formula, or remove the line."
        )
