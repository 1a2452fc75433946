"""What divides the cells of a table, or the ids in the lines of a SIF file or an adjacency list."""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from raymotif.errors import InputError
from raymotif.io.options import ReadOptions
from raymotif.io.parse.text import row_count_line
from raymotif.io.schema import Schema
from raymotif.io.sniff.header import holds_known_names, stands_apart
from raymotif.io.tables.cells import is_number
from raymotif.io.tables.headings import is_id_heading, is_nominee_heading
from raymotif.io.tables.text import TITLE_ROWS, Record, after_lines, first_rows, separator_hint

_MARKS = "\t;,| "  # in order of preference: a semicolon file often holds commas, and seldom the reverse
_FIRM_MARK = re.compile(rb"[\t;,|]")
_Guess = Callable[[bytes, int, ReadOptions], str | None]


def sniff_delimiter(text: bytes, schema: Schema, options: ReadOptions, guess: _Guess | None = None) -> Schema:
    """A last line that counts the rows, and the delimiter. `guess` replaces the guess for an edge list."""
    if footer := row_count_line(text):
        text, schema = text[: footer.start(1)], replace(schema, footers=("row count",))
    hinted, start = separator_hint(text, after_lines(text, options.skip_rows))
    stated = options.delimiter or ("\t" if schema.format == "xlsx" else hinted)
    return replace(schema, delimiter=stated or (guess or _edge_mark)(text, start, options))


def _edge_mark(text: bytes, start: int, options: ReadOptions) -> str:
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
    """Whether every row is split into the same number of cells."""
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
