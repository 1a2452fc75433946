"""A table of any origin, as the code that gives roles to its columns sees it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import shown
from raymotif.io.edges.names import bare, plain
from raymotif.io.edges.raw import Place
from raymotif.io.options import ReadOptions
from raymotif.values import flag


@dataclass(frozen=True, repr=False)
class Table:
    names: list[str]  # one for each column, empty where it has no heading
    sample: Callable[[], list[list[str]]]  # the first rows as text, without their empty last cells
    columns: Callable[[Sequence[int]], list[pa.ChunkedArray]]
    place: Place
    promises_weights: bool = False  # a banner says that a column without a heading holds them
    comma_locale: bool = False  # it is of the kind in which 1.234 often means 1234


def described(names: Sequence[str], columns: Sequence[int] | None = None) -> str:
    columns = range(len(names)) if columns is None else columns
    parts = [f"column {k + 1}" + (f" ({shown(names[k])})" if names[k] else "") for k in columns[:8]]
    return ", ".join(parts) + (f" and {len(columns) - 8:,} more" if len(columns) > 8 else "")


def asked_column(option: str, names: Sequence[str], options: ReadOptions) -> int | None:
    """The column that an option names, if it is given."""
    wanted = getattr(options, option)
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
