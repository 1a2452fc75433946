"""From a table with an edge or a respondent in each row to its edges."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown
from raymotif.io.edges.damaged_ids import check_floats_are_exact
from raymotif.io.edges.id_numbers import number_ends
from raymotif.io.edges.joined_ids import NO_SPLITTING, split_cells
from raymotif.io.edges.missing import is_among, matches
from raymotif.io.edges.raw import Place, RawEdges
from raymotif.io.edges.relations import chosen_relation
from raymotif.io.edges.weights import NO, YES
from raymotif.io.tables.checkboxes import ticked_ids
from raymotif.io.tables.column_roles import Roles, choose_roles
from raymotif.io.tables.column_types import as_text, cell_texts, column_weights, is_text, of_one_type
from raymotif.io.tables.hidden_ties import check_no_hidden_ties, telling_columns
from raymotif.io.tables.local_ids import check_ids_are_global
from raymotif.io.tables.second_look import check_ends, check_no_second_header
from raymotif.io.tables.survey import (
    check_no_codes,
    check_no_row_of_questions,
    check_no_row_of_totals,
    check_not_a_grid,
    is_no_answer,
)
from raymotif.io.tables.table import Table, described


def read_edge_rows(table: Table, account: Account) -> RawEdges:
    roles = choose_roles(table, account)
    needed = [*roles.used, *telling_columns(table, roles)]
    cells = dict(zip(needed, table.columns(needed), strict=True))
    boxes = ticked_ids(table.names, cells, roles.source, roles.targets, account)
    cells |= boxes
    is_survey = len(roles.targets) > 1 or bool(boxes)
    if is_survey:
        account.read_as["rows"] = "one for each respondent"
    for k in roles.ends if account.options.vertices is None else ():
        check_floats_are_exact(cells[k])
    raw = _numbered(cells, roles, table.place)
    if (kept := _rows_but_headers(raw, table, roles, account)) is not None:
        table = _only(table, kept)
        cells = {k: column.take(kept) for k, column in cells.items()}
        raw = _numbered(cells, roles, table.place)
    row_count = len(cells[roles.source])
    if any(table.names) and account.options.vertices is None:
        check_no_row_of_questions(raw)
        check_no_second_header(raw, [table.names[k] for k in roles.ends])
    if is_survey and not boxes and account.options.format != "edges":
        check_not_a_grid(raw, row_count, account.options.missing)
    if is_survey and account.options.vertices is None:
        check_no_row_of_totals(raw)
        check_no_codes(raw, row_count, account.options.missing)
    check_no_hidden_ties(table, roles, raw, cells, account)
    check_ends(table, roles, raw, account)
    if not boxes:
        check_ids_are_global(table, roles, raw, account)

    absent = _absent_ids(raw, roles, is_survey or "header_rows" in account.dropped, account)
    edges = _edge_rows(table, roles, cells, account)
    wanted = None if edges is None else np.tile(edges, len(roles.targets))
    if absent.any():
        present = ~(absent[raw.first] | absent[raw.second])
        if not is_survey:
            count = len(present) - int(present.sum())
            account.drop("missing_ends", count, f"Dropped {counted(count, 'row')} with a missing end.")
        wanted = present if wanted is None else wanted & present
    weights = None if roles.weight is None else cells[roles.weight]
    if wanted is not None:
        entries = np.flatnonzero(wanted)
        raw = raw.keeping(entries).without_ids(absent)
        weights = None if weights is None else weights.take(entries % row_count)
    elif weights is not None and is_survey:
        weights = weights.take(np.arange(len(raw.first)) % row_count)
    if weights is not None:
        raw = replace(raw, weights=column_weights(weights, raw.place, account, table.comma_locale))
    return split_cells(raw, account)


def _numbered(cells: dict[int, pa.ChunkedArray], roles: Roles, place: Place) -> RawEdges:
    """A run of entries for each target column. A missing id is still there, as empty text."""
    source, *targets = of_one_type([cells[k] for k in roles.ends])
    first, second = (
        pa.chunked_array([chunk for column in side for chunk in column.chunks], source.type)
        for side in ([source] * len(targets), targets)
    )
    own, one, other = number_ends(first, second)
    return RawEdges(
        as_text(own).fill_null(""),
        one,
        other,
        None,
        lambda entry: place(entry % len(source)),
        None if is_text(own.type) else own,
        from_cells=True,
    )


def _only(table: Table, rows: np.ndarray) -> Table:
    return replace(
        table,
        columns=lambda wanted: [column.take(rows) for column in table.columns(wanted)],
        place=lambda row: table.place(int(rows[row])),
    )


def _rows_but_headers(raw: RawEdges, table: Table, roles: Roles, account: Account) -> np.ndarray | None:
    """The rows that do not repeat the header, as joined files do. Each row decides for itself alone."""
    names = table.names
    if not all(names[k] and pc.index(raw.ids, names[k]).as_py() >= 0 for k in roles.ends[:2]):
        return None
    columns = table.columns(named := [k for k, name in enumerate(names) if name])
    same = [is_among(cell_texts(column), [names[k]]) for k, column in zip(named, columns, strict=True)]
    kept = np.flatnonzero(~np.all(same, 0))
    count = len(same[0]) - len(kept)
    account.drop("repeated_headers", count, f"Skipped {counted(count, 'repeat')} of the header.")
    return kept


def _absent_ids(raw: RawEdges, roles: Roles, is_survey: bool, account: Account) -> np.ndarray:
    """Which ids stand for nobody. An empty one is refused, unless the table may leave a nominee out."""
    options = account.options
    # Beside weights, a code such as 99 is about them, and 99 may well be a vertex.
    codes = [code for code in options.missing if roles.weight is None or not code.isdecimal()]
    absent = is_among(raw.ids, codes)
    blank = is_among(raw.ids, [""]) & ~absent
    if is_survey:
        absent |= is_no_answer(raw.ids)
        if spelled := raw.ids.filter(absent).to_pylist():
            account.read_as["no answer"] = ", ".join(map(shown, sorted(spelled)))
    elif options.split_cells not in (None, NO_SPLITTING):
        absent |= blank
    if blank.any() and (unnamed := blank[raw.first] | (blank & ~absent)[raw.second]).any():
        raise InputError(
            f"An id is missing at {raw.place(int(np.argmax(unnamed)))}. Fill it in, remove the row, or give "
            "--missing '' to drop such rows. Vertices without edges can be listed with --vertices."
        )
    return absent


def _edge_rows(
    table: Table, roles: Roles, cells: dict[int, pa.ChunkedArray], account: Account
) -> np.ndarray | None:
    """Which rows are edges, or None for all. Each row decides for itself alone."""
    options, masks = account.options, []

    def drop(kind: str, rows: np.ndarray, reason: str) -> None:
        account.drop(kind, rows.sum(), f"Dropped {counted(int(rows.sum()), 'row')} {reason}.")
        masks.append(~rows)

    if roles.relation is not None:
        masks.append(chosen_relation(cell_texts(cells[roles.relation]).to_pylist(), account))
    for column in {roles.weight, roles.tie} if options.missing else ():
        if column is not None:
            drop(
                "missing_values", is_among(cell_texts(cells[column]), options.missing), "with a missing value"
            )
    if roles.tie is not None:
        ties = cell_texts(cells[roles.tie])
        unknown = (is_no_answer(ties) | matches(ties, r"^-[0-9]")) & ~is_among(ties, options.missing)
        if (
            unknown.any()
            and roles.tie != roles.weight
            and (unknown.all() or matches(ties, f"{NO}|{YES}").any())
        ):
            row = int(np.argmax(unknown))
            raise InputError(
                f"The tie at {table.place(row)} is {shown(ties[row])}, which is neither yes nor no. "
                f"Correct it, or give --missing {shown(ties[row])} to take it as no edge."
            )
        drop("no_tie", matches(ties, NO), f"that {described(table.names, [roles.tie])} marks as no edge")
    return np.all(masks, 0) if masks else None
