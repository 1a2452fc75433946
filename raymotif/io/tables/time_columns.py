"""Columns that were taken for ends, but hold times or row numbers."""

from __future__ import annotations

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.names import plain
from raymotif.io.edges.raw import RawEdges
from raymotif.io.tables.column_roles import Roles
from raymotif.io.tables.end_columns import NAME_THE_ENDS
from raymotif.io.tables.headings import is_detail_heading
from raymotif.io.tables.table import Table, cell, described

_DATE = r"^(\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[./]\d\d?[./]\d{4}|\d\d?:\d\d)([ T:].*)?$"


def check_not_dates(ids: pa.Array, table: Table, column: int) -> None:
    if pc.all(pc.match_substring_regex(ids, _DATE)).as_py():
        raise InputError(f"Its {described(table.names, [column])} holds times, not ids. {NAME_THE_ENDS}.")


def check_not_a_period(table: Table, roles: Roles, raw: RawEdges, others: list[int]) -> None:
    """Beside two other columns, from and to may say when a tie began and ended."""
    rivals = [k for k in others if table.names[k] and not is_detail_heading(table.names[k])]
    if len(rivals) < 2 or plain(table.names[roles.source]) != "from" or not len(raw.first):
        return
    if pc.all(pc.match_substring_regex(raw.ids, rf"{_DATE}|^((19|20)\d\d(\.0)?)?$")).as_py():
        raise InputError(f"Its {described(table.names, roles.ends)} hold times, not ids. {NAME_THE_ENDS}.")


def check_not_a_log(table: Table, roles: Roles, third: int, overlap: float) -> None:
    """In a log, the first column counts the rows or tells the time, and the next two hold the ids."""
    rows = [[cell(row, k) for k in (*roles.ends, third)] for row in table.sample()]
    whole = all(re.fullmatch(r"\d{1,15}", text) for row in rows for text in row[1:])
    if len(rows) < 3 or not whole or not all(re.fullmatch(r"\d{1,19}(\.\d+)?", row[0]) for row in rows):
        return
    times, one, other = np.array(rows, float).T
    if (np.diff(times) < 0).any() or times[0] == times[-1] or (one == other).any():
        return
    counts_rows = times[0] <= 1 and (np.diff(times) == 1).all() and (times == one).any()
    is_unlike_ids = (times % 1).any() or times[0] > max(one.max(), other.max())
    # Small times look like ids, but pair some with themselves. Two true ends share most of their values.
    alike = len({*one} & {*other}) >= max(3, 0.6 * len({*one, *other}))
    makes_loops = len(rows) > 5 and alike and (times == one).any()
    if counts_rows or makes_loops or (not overlap and is_unlike_ids and len(set(other)) > 1):
        raise InputError(
            f"Its {described(table.names, [roles.source])} rises like a time or a row number. If it is one, "
            f"give --source-column {roles.targets[0] + 1} --target-column {third + 1}. Otherwise name the "
            "ends with those options."
        )
