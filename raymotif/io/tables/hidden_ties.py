"""Tables of pairs in which a column that would be ignored says which pairs are edges."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse.csgraph import connected_components

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.missing import as_missing_options, matches
from raymotif.io.edges.raw import RawEdges
from raymotif.io.edges.weights import NO, YES, is_number
from raymotif.io.tables.column_roles import Roles
from raymotif.io.tables.column_types import cell_texts
from raymotif.io.tables.headings import is_amount_heading, is_time_heading, is_verdict_heading
from raymotif.io.tables.survey import is_no_answer
from raymotif.io.tables.table import Table, cell, described

_MOST_COLUMNS = 12
_MOST_CODES = 3  # more negative values than this are scores, and not codes for a missing answer
_NEARLY_ALL = 0.9
_MANY_ZEROS = 0.1  # the share of the rows


def check_no_hidden_ties(table: Table, roles: Roles, raw: RawEdges, account: Account) -> None:
    if roles.weight is not None or roles.tie is not None or len(roles.targets) > 1:
        return
    suspects = [k for k in range(len(table.names))[:_MOST_COLUMNS] if _could_hold_ties(table, roles, k)]
    is_complete = bool(suspects) and lists_every_pair(raw)
    suspects = [k for k in suspects if is_complete or _is_telling(table.names[k])]
    columns = table.columns(suspects) if suspects else []
    for k, column in zip(suspects, map(cell_texts, columns), strict=True):
        if not _marks_non_edges(table.names[k], column, is_complete):
            continue
        codes = column.filter(is_no_answer(column) | matches(column, "^-")).unique().to_pylist()
        if len(codes) > _MOST_CODES:
            continue
        doubt = f"Its {described(table.names, [k])} may say which of the pairs are edges."
        if account.options.ignores_weights:
            account.notices.append(f"{doubt} It was ignored, so every row is an edge.")
            return
        remedy = f"--weight-column {k + 1} {merge_option(raw)} {as_missing_options(codes)}"
        raise InputError(
            f"{doubt} If so, give {' '.join(remedy.split())}, which drops the pairs that have 0 or no there. "
            "If every row is an edge, give --unweighted."
        )


def merge_option(raw: RawEdges) -> str:
    """What an advice to read weights must add, so that a repeated pair is not refused next."""
    return "--merge max" if raw.pairs().nnz < np.count_nonzero(raw.first != raw.second) else ""


def lists_every_pair(raw: RawEdges) -> bool:
    """Whether nearly all pairs have a row, within each group, such as a class, if no row joins two groups."""
    pairs = raw.pairs()
    sizes = np.bincount(connected_components(pairs, directed=False)[1])
    return bool(sizes.max(initial=0) > 2 and pairs.nnz >= _NEARLY_ALL * (sizes * (sizes - 1) // 2).sum())


def _could_hold_ties(table: Table, roles: Roles, column: int) -> bool:
    name = table.names[column]
    is_index = not name and column < roles.source
    if column in roles.used or is_index or is_time_heading(name):
        return False
    sample = pa.array({cell(row, column) for row in table.sample()}, pa.string())
    is_answer = matches(sample, f"{NO}|{YES}") | is_no_answer(sample)
    return all(map(is_number, sample.filter(~is_answer).to_pylist()))


def _is_telling(name: str) -> bool:
    return is_verdict_heading(name) or is_amount_heading(name)


def _marks_non_edges(name: str, column: pa.ChunkedArray, is_complete: bool) -> bool:
    """Whether some of its cells say no, where its heading or the rest of the table gives that a meaning."""
    no, blank = matches(column, NO), is_no_answer(column)
    if blank.all() or not (no | blank).any() or no.all():
        return False
    yes_or_no = (no | blank | matches(column, YES)).all()
    if is_verdict_heading(name) and yes_or_no:
        return True
    if not yes_or_no and (not name or no.sum() == 1) and _rises(column):  # times or row numbers from 0
        return False
    if is_amount_heading(name) and no.any() and (yes_or_no or no.sum() > max(1, _MANY_ZEROS * len(no))):
        return True
    return is_complete and bool(no.any() or yes_or_no or 2 * blank.sum() > len(blank))


def _rises(column: pa.ChunkedArray) -> bool:
    if not pc.all(pc.utf8_is_decimal(column)).as_py():
        return False
    return bool((np.diff(column.cast(pa.float64()).to_numpy()) >= 0).all())
