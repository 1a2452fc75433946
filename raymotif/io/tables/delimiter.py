"""Which character separates the cells of delimited text."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from raymotif.errors import InputError
from raymotif.io.edges.weights import is_number
from raymotif.io.options import DELIMITERS, ReadOptions
from raymotif.io.tables.header_signs import holds_known_names
from raymotif.io.tables.text_rows import Record, records

_MARKS = "\t;,| "  # in order of preference: a semicolon file often holds commas, and seldom the reverse
_FIRM_MARK = re.compile(rb"[\t;,|]")
SAMPLE_ROWS = 200
_SAMPLE_BYTES = 2**17
TITLE_ROWS = 12


def separator_hint(text: bytes, start: int = 0) -> tuple[str | None, int]:
    """The delimiter that Excel's line `sep=;` names, and the offset after that line."""
    hint = re.match(rb'"?sep=([ -~\t])"?[,;\t]*(?![^\r\n])', text[start : start + 80])
    return (hint[1].decode(), start + hint.end()) if hint else (None, start)


def first_rows(text: bytes, mark: str, start: int) -> Iterator[Record]:
    origin = None
    for count, row in enumerate(islice(records(text, mark, start), SAMPLE_ROWS)):
        origin = row.start if origin is None else origin
        yield row
        if count > TITLE_ROWS and row.end - origin > _SAMPLE_BYTES:
            return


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


def delimiter_name(mark: str) -> str:
    return {sign: name for name, sign in DELIMITERS.items()}.get(mark, mark)
