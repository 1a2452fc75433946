"""pandas frames, whose columns can hold any Python object and whose index can label a matrix."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.cell_values import matrix_weights
from raymotif.io.edges.names import known_ends
from raymotif.io.edges.python_ids import spelled_columns, spelled_objects, spelling
from raymotif.io.edges.raw import RawEdges
from raymotif.io.memory.sparse import sparse_cells
from raymotif.io.options import ReadOptions
from raymotif.io.tables.column_roles import choose_roles
from raymotif.io.tables.header_signs import names_asked_for, wants_edges
from raymotif.io.tables.headings import is_id_heading, is_nominee_heading, is_total_heading
from raymotif.io.tables.matrix import check_no_totals
from raymotif.io.tables.matrix_shape import check_not_two_mode, heads_edges, shape_under
from raymotif.io.tables.typed import TypedTable, as_table, read_typed_table
from raymotif.values import is_integer


def read_pandas(frame: Any, account: Account) -> RawEdges:
    if not wants_edges(account.options) and (matrix := _as_matrix(frame, account)):
        return matrix
    options = account.options
    if _index_holds_an_end(frame, options):
        frame = frame.reset_index(allow_duplicates=True)
    check_positions_are_no_labels(
        frame, [options.source_column, options.target_column, options.weight_column]
    )
    table = open_pandas(frame)
    if not any(_is_mixed(series) for _, series in frame.items()):
        return read_typed_table(table, account)
    trial = Account(account.options)
    try:
        ends = choose_roles(as_table(table, trial), trial).ends
    except InputError:  # it may still be a matrix
        ends = []
    if not any(_is_mixed(frame.iloc[:, k]) for k in ends):
        return read_typed_table(table, account)
    objects, texts = spelled_columns({k: frame.iloc[:, k].tolist() for k in ends})
    raw = read_typed_table(
        table._replace(column=lambda k: texts[k] if k in texts else table.column(k)), account
    )
    own = (objects.get(text, text) for text in raw.ids.to_pylist())
    return replace(raw, own_ids=np.fromiter(own, object, len(raw.ids)))


def open_pandas(frame: Any) -> TypedTable:
    names = list(map(str, frame.columns))
    names = [""] * len(names) if _are_default(names) else names
    return TypedTable(names, cache(lambda k: _arrow_column(frame.iloc[:, k])))


def check_positions_are_no_labels(frame: Any, asked: list[str | int | None]) -> None:
    """Among columns labelled 0, 1 and 2, the number 1 could mean the first or the second."""
    labels = [label if is_integer(label) else None for label in _labels(frame)]
    numbers = [int(item) for item in asked if item is not None and is_integer(item)]
    for number in numbers if set(numbers) <= set(labels) else ():
        if number <= len(labels) and (place := labels.index(number) + 1) != number:
            raise InputError(
                f"The column {number} could be a label or a position from 1. Give positions as text: "
                f"'{place}' for the column labelled {number}, or '{number}' for the one labelled "
                f"{_labels(frame)[number - 1]!r}."
            )


def check_attributes_are_no_labels(frame: Any, attributes: Sequence[str]) -> None:
    """Default labels are no names, and the column at that position may be a secret."""
    labels = list(map(str, _labels(frame)))
    if _are_default(labels) and (doubtful := [item for item in attributes if item in labels]):
        raise InputError(
            f"The attribute {doubtful[0]} could be a label or a position from 1. Give the frame's columns "
            "names, and name the public ones."
        )


def _labels(frame: Any) -> list[Any]:
    """The labels of a pandas frame's columns. Other frames have only text for labels."""
    return list(frame.columns) if hasattr(frame, "iloc") else []


def _are_default(labels: list[str]) -> bool:
    return labels == [str(k) for k in range(len(labels))]


def _index_holds_an_end(frame: Any, options: ReadOptions) -> bool:
    """As after a groupby, or in a survey that is indexed by its respondents."""
    levels, names = [str(name) for name in frame.index.names if name], list(map(str, frame.columns))
    if not levels or (wants_edges(options) and {*names_asked_for(options)} <= {*names}):
        return False
    is_survey = sum(map(is_nominee_heading, names)) > 1 and not any(map(is_id_heading, names))
    named = not {*names_asked_for(options)}.isdisjoint(levels)
    return named or is_survey or (bool(known_ends(levels + names)) and not known_ends(names))


def _as_matrix(frame: Any, account: Account) -> RawEdges | None:
    """The matrix that the index labels, if it labels one."""
    top = ["", *map(str, frame.columns)]
    # Three edges under the default labels 0, 1, 2 are square by chance.
    named = account.options.format or len(top) > 4 or any(isinstance(name, str) for name in frame.columns)
    same = frame.index.equals(frame.columns)
    if not named or heads_edges(top) or not (same or len(frame) <= len(top)):
        return None
    if same and not is_total_heading(top[-1]) and (values := _finite_values(frame)) is not None:
        ids, own = spelled_objects(frame.columns)
        check_no_totals(cells := replace(sparse_cells(sp.coo_array(values)), ids=ids, own_ids=own))
        return matrix_weights(cells, account)
    index = pa.chunked_array([[spelling(label) for label in frame.index]], pa.string())
    table = TypedTable(top, lambda k: _arrow_column(frame.iloc[:, k - 1]) if k else index)
    if not same and list(frame.index) == list(range(len(frame))):
        return None
    if not same and not shape_under(top, sample := as_table(table, Account(account.options)).sample()):
        check_not_two_mode(top, sample)
        return None
    raw = read_typed_table(table, replace(account, options=replace(account.options, format="matrix")))
    objects = dict(zip(index.to_pylist(), frame.index, strict=True))
    return replace(raw, own_ids=spelled_objects(objects[text] for text in raw.ids.to_pylist())[1])


def _finite_values(frame: Any) -> np.ndarray | None:
    try:
        values = frame.to_numpy(np.float64)
    except (ValueError, TypeError):
        return None
    return values if np.isfinite(values).all() else None


def _is_mixed(series: Any) -> bool:
    return series.dtype == object and not set(map(type, series.dropna())) <= {str}


def _arrow_column(series: Any) -> pa.ChunkedArray:
    try:
        column = pa.array(series, from_pandas=True)
    except (pa.ArrowException, OverflowError):
        texts = [None if absent else str(value) for value, absent in zip(series, series.isna(), strict=True)]
        column = pa.array(texts, pa.string())
    except UnicodeError:
        raise InputError("An id is not valid Unicode. Decode the ids with their true encoding.") from None
    return column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column])
