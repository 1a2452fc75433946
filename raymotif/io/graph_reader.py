"""The steps from a source to its edges: sniff a part of the schema, parse by it, and lint the result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from raymotif.io import storage
from raymotif.io.edges.graph_with_ids import GraphWithIds, HoldsGraph
from raymotif.io.edges.raw import Listing, RawEdges
from raymotif.io.edges.selection import of_chosen_relation, without_missing_weights
from raymotif.io.formats.columnar import with_isolated
from raymotif.io.formats.delimited import with_attributes, without_attributes
from raymotif.io.lint.columns import Frame
from raymotif.io.lint.first_rows import TextEdges
from raymotif.io.lint.listings import Cells, Listed
from raymotif.io.lint.non_edges import telling_columns
from raymotif.io.parse.ids import (
    check_options_had_a_use,
    split_cells,
    with_labels,
    with_objects,
    with_unescaped_ids,
)
from raymotif.io.parse.matrix import list_text_matrix, list_typed_matrix, nonzero_cells
from raymotif.io.parse.objects import (
    NUMBER_KINDS,
    as_rows,
    check_holds_edges,
    format_of,
    indexed_table,
    is_a,
    list_dense,
    list_igraph,
    list_networkx,
    list_own,
    list_sparse,
    list_square_frame,
    open_frame,
    open_pandas,
    split_rows,
    square_of,
    table_of,
    unmasked,
    with_dicts,
    with_index_as_ids,
)
from raymotif.io.parse.rows import Roles, edges_in, numbered_rows, typed_table
from raymotif.io.parse.text import read_head, text_table
from raymotif.io.parse.weights import Numerals, typed_weights, weight_texts
from raymotif.io.sniff.columns import Basis, sniff_ends, sniff_roles
from raymotif.io.sniff.delimiter import sniff_lines
from raymotif.io.sniff.header import holds_known_names
from raymotif.io.sniff.objects import sniff_array, sniff_index, sniff_rows, sniff_typed
from raymotif.io.sniff.options import sniff_options
from raymotif.io.sniff.text import sniff_text
from raymotif.io.sniff.values import sniff_decimal, sniff_listing
from raymotif.io.steps import Steps
from raymotif.io.storage.locations import Location, receipt_beside
from raymotif.io.tables.cells import Text
from raymotif.io.tables.column_types import is_text
from raymotif.io.tables.table import Table, TypedTable
from raymotif.values import is_path


class GraphReader(Steps):
    def read(self, source: Any) -> RawEdges:
        self.sniff(sniff_options, source)
        raw = self._file(source) if is_path(source) else replace(self._object(source), typed=True)
        check_options_had_a_use(raw, self.schema, self.notes)
        return without_missing_weights(raw, self.schema, self.notes)

    def _file(self, location: Location) -> RawEdges:
        kind, content = self.open(location, partial(holds_known_names, options=self.options))
        self.notes.read_as["format"] = kind.title
        if isinstance(content, TypedTable):
            raw = with_isolated(self._typed(content), content.metadata if kind.name == "parquet" else {})
        elif kind.name in ("delimited", "xlsx"):
            raw = self._text(content)
        elif kind.name == "networkx":
            text, attributes = without_attributes(content)
            with self.assuming(weighted=False, weight_column=None):
                raw = self._text(text)
            raw = self._listing(with_attributes(raw, attributes))
        else:
            self.sniff(sniff_lines, content)
            raw = self._listing(kind.function("read")(content, self.schema, self.notes))
            raw = split_cells(raw, self.schema, self.notes) if raw.from_cells else raw
        if raw.from_cells and self.schema.split_cells is None and storage.exists(receipt_beside(location)):
            raw = replace(raw, from_cells=False)  # a release has its ids exactly as they were read
        return with_unescaped_ids(raw, location, self.notes) if kind.escapes else raw

    def _object(self, source: Any) -> RawEdges:
        source = source.graph if isinstance(source, HoldsGraph) else source
        self.notes.read_as["format"] = f"{type(source).__module__.partition('.')[0]} {type(source).__name__}"
        self.found(format=format_of(source))
        if isinstance(source, GraphWithIds):
            with self.assuming(weight_column=None):
                return self._listing(list_own(source))
        if self.schema.format == "graph":
            is_igraph = is_a(source, "igraph", "Graph")
            return self._listing(list_igraph(source, self.notes) if is_igraph else list_networkx(source))
        if self.schema.format == "sparse":
            return self._listing(list_sparse(source, self.schema))
        if self.schema.format == "array":
            return self._array(source) if isinstance(source, np.ndarray) else self._rows(source)
        return (
            self._pandas(source) if is_a(source, "pandas", "DataFrame") else self._typed(open_frame(source))
        )

    def _pandas(self, frame: Any) -> RawEdges:
        self.sniff(sniff_index, frame)
        if self.schema.index == "labels":
            if listing := list_square_frame(frame):
                return self._listing(listing)
            return with_index_as_ids(self._matrix(indexed_table(frame)), frame)
        if self.schema.index == "column":
            frame = frame.reset_index(allow_duplicates=True)
        self.lint(Frame(frame))
        return self._typed(open_pandas(frame))

    def _array(self, array: np.ndarray) -> RawEdges:
        array = unmasked(array)
        self.sniff(sniff_array, array)
        if self.schema.layout == "matrix" and self.schema.header is None:
            return self._listing(list_dense(array, self.schema, self.notes))
        check_holds_edges(array)
        if array.dtype.kind in NUMBER_KINDS:
            return self._columns(table_of([""] * array.shape[1], list(array.T)))
        return self._rows(map(tuple, array.tolist()))

    def _rows(self, given: Iterable[Any]) -> RawEdges:
        rows = as_rows(given)
        self.sniff(sniff_rows, rows)
        if self.schema.layout == "matrix" and self.schema.header is None:
            return self._listing(list_dense(square_of(rows), self.schema, self.notes))
        table, objects, attributes = split_rows(rows, self.schema, self.notes)
        with self.assuming(**({"weighted": False, "weight_column": None} if attributes else {})):
            raw = with_objects(self._columns(table), objects)
        # Python's objects are what the caller meant, and no tool has damaged them.
        raw = replace(raw, from_cells=self.schema.split_cells is not None)
        return self._listing(with_dicts(raw, attributes)) if attributes else raw

    def _columns(self, table: TypedTable) -> RawEdges:
        """Of an array or a list, whose first two columns are the ends unless something says otherwise."""
        is_told = any(table.names) or self.options.source_column or self.options.target_column
        with self.assuming(**({} if is_told else {"source_column": 1, "target_column": 2})):
            return self._typed(table)

    def _typed(self, typed: TypedTable) -> RawEdges:
        self.sniff(sniff_typed, typed)
        if self.schema.layout == "matrix":
            return replace(self._matrix(typed), typed=True)
        return replace(self._table(typed_table(typed, self.schema, self.notes)), typed=True)

    def _matrix(self, typed: TypedTable) -> RawEdges:
        return self._listing(list_typed_matrix(typed, self.schema, self.notes))

    def _text(self, text: bytes) -> RawEdges:
        self.sniff(sniff_text, text)
        head = read_head(text, self.schema, self.notes)
        self.lint(head)
        if self.schema.layout == "matrix":
            return self._listing(list_text_matrix(head, self.notes))
        raw = self._table(text_table(head, self.notes))
        self.lint(TextEdges(head, raw, "comments" in self.notes.dropped))
        return raw

    def _table(self, table: Table) -> RawEdges:
        """Of a table with an edge or a respondent in each row."""
        basis = Basis.SCHEMA
        if not self.pinned:
            ends = sniff_ends(table, self.options)
            self.lint(ends)
            self.sniff(sniff_roles, ends)
            basis = ends.basis
        roles = Roles.of(self.schema, guessed=basis is Basis.ORDER)
        self.notes.read_as |= roles.described(basis.wording)
        self.lint(roles)
        table.columns([*roles.used, *telling_columns(table, roles)])  # in one pass over the text
        rows = numbered_rows(table, roles, self.schema, self.notes)
        self.lint(rows)
        raw, weights = edges_in(rows, self.schema, self.notes)
        if weights is not None:
            raw = self._weighted(raw, weights)
        raw = split_cells(raw, self.schema, self.notes)
        return raw if rows.objects is None else with_objects(raw, rows.objects)

    def _listing(self, listing: Listing) -> RawEdges:
        self.sniff(sniff_listing, listing)
        self.lint(Listed(listing, self.schema))
        raw = with_labels(listing, self.schema, self.notes)
        if (weights := weight_texts(listing, self.schema, self.notes)) is not None:
            raw = self._weighted(raw, weights)
        if listing.form == "matrix":
            cells, raw = raw, nonzero_cells(raw, self.schema, self.notes)
            self.lint(Cells(cells, raw, self.schema))
        elif listing.form == "dense":
            raw = raw.nonzero()
        if self.schema.weights not in ("values", "attribute"):
            raw = replace(raw, weights=None)
        return of_chosen_relation(raw, listing, self.schema, self.notes)

    def _weighted(self, raw: RawEdges, weights: Text) -> RawEdges:
        if not is_text(weights.type):
            return replace(raw, weights=typed_weights(weights, raw.place))
        numerals = Numerals(weights, raw.place, headless=self.notes.read_as.get("header") == "none")
        self.sniff(sniff_decimal, numerals)
        return replace(raw, weights=numerals.values(self.schema.decimal or ".", self.notes))
