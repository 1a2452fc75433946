"""A table of any origin, and the columns that options name in it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.notes import shown
from raymotif.io.tables.cells import cell_texts, decoded
from raymotif.io.tables.headings import bare, plain
from raymotif.values import flag

# Where entry k stands in the input, such as "line 12". It is called for messages only, and may be slow.
Place = Callable[[int], str]
Sample = Sequence[Sequence[str]]
# The cells of these columns as Python objects, if Arrow's types would not do them justice.
PythonCells = Callable[[Sequence[int]], dict[int, list[Any]] | None]


class TypedTable(NamedTuple):
    """`column(k)` is called only when it is needed, so a column that is not may be of any type."""

    names: list[str]
    column: Callable[[int], pa.ChunkedArray]
    metadata: Mapping[bytes, bytes] = {}
    python_cells: PythonCells | None = None

    def text_rows(self, count: int | None = None) -> list[list[str]]:
        """The first rows as text, without their empty last cells."""
        columns = [cell_texts(decoded(self.column(k)[:count])).to_pylist() for k in range(len(self.names))]
        rows = [list(row) for row in zip(*columns, strict=True)]
        for row in rows:
            while len(row) > 1 and not row[-1]:
                row.pop()
        return rows

    def with_last_column_first(self) -> TypedTable:
        """pandas stores its index last, where a matrix has its labels first."""
        return TypedTable(
            [*self.names[-1:], *self.names[:-1]], lambda k: self.column((k - 1) % len(self.names))
        )


@dataclass(frozen=True, repr=False)
class Table:
    """The rows below a header, from text or from typed columns."""

    names: list[str]  # one for each column, empty where it has no heading
    sample: Callable[[], list[list[str]]]  # the first rows as text, without their empty last cells
    columns: Callable[[Sequence[int]], list[pa.ChunkedArray]]
    place: Place
    promises_weights: bool = False  # a banner says that a column without a heading holds them
    python_cells: PythonCells | None = None

    def column(self, k: int) -> pa.ChunkedArray:
        return self.columns([k])[0]

    def texts(self, k: int) -> pa.ChunkedArray:
        return cell_texts(self.column(k))

    def only(self, rows: np.ndarray) -> Table:
        return replace(
            self,
            columns=lambda wanted: [column.take(rows) for column in self.columns(wanted)],
            place=lambda row: self.place(int(rows[row])),
        )

    def replacing(self, columns: Mapping[int, pa.ChunkedArray]) -> Table:
        return replace(
            self, columns=lambda wanted: [columns[k] if k in columns else self.column(k) for k in wanted]
        )


def naming_ends(source: int, *targets: int) -> str:
    """The options that name these columns as the ends."""
    return f"--source-column {source + 1} --target-column {','.join(str(k + 1) for k in targets)}"


def described(names: Sequence[str], columns: Sequence[int] | None = None) -> str:
    columns = range(len(names)) if columns is None else columns
    parts = [f"column {k + 1}" + (f" ({shown(names[k])})" if names[k] else "") for k in columns[:8]]
    return ", ".join(parts) + (f" and {len(columns) - 8:,} more" if len(columns) > 8 else "")


def asked_column(option: str, wanted: str | int | None, names: Sequence[str]) -> int | None:
    """The column that an option names, if it is given."""
    if wanted is None:
        return None
    if isinstance(wanted, str) and not wanted.isdecimal():
        for spell in (str, plain, bare):
            found = [k for k, name in enumerate(names) if name and spell(name) == spell(wanted)]
            if len(found) == 1:
                return found[0]
            if found:
                raise InputError(
                    f"Several columns are named {shown(wanted)}. Give {flag(option)} a position."
                )
    elif 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    elif str(wanted) in names:
        return names.index(str(wanted))
    raise InputError(
        f"There is no column {shown(wanted)} for {flag(option)}. "
        f"Give a name or a position from 1, out of: {described(names)}."
    )


def cell(row: Sequence[str], column: int) -> str:
    return row[column] if column < len(row) else ""


def columns_asked_for(wanted: str, names: Sequence[str], ordered: bool = True) -> list[int]:
    """The columns that one item of --attributes could mean: by name, or else by position from 1."""
    for spell in (str, plain):
        if spell(wanted) and (found := [k for k, name in enumerate(names) if spell(name) == spell(wanted)]):
            return found
    return [k for k in range(len(names)) if ordered and str(k + 1) == wanted]


def row_place(entry: int) -> str:
    return f"row {entry + 1}"
