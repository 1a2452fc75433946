"""The steps from a source to its edges: sniff a part of the schema, parse by it, and lint the result."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.edges.graph_with_ids import GraphWithIds, HoldsGraph
from raymotif.io.edges.raw import (
    EVERY_RELATION,
    Listing,
    RawEdges,
    of_chosen_relation,
    without_missing_weights,
)
from raymotif.io.formats.columnar import with_isolated
from raymotif.io.formats.delimited import with_attributes, without_attributes
from raymotif.io.formats.table import DELIMITED, FORMATS, Format
from raymotif.io.formats.workbook import sheet_text
from raymotif.io.lint import Stage, lint
from raymotif.io.lint.pairs import telling_columns
from raymotif.io.notes import Notes, shown
from raymotif.io.options import ReadOptions
from raymotif.io.parse import ids, objects
from raymotif.io.parse.matrix import list_text_matrix, list_typed_matrix, nonzero_cells
from raymotif.io.parse.rows import Roles, edges_in, numbered_rows, typed_table
from raymotif.io.parse.text import read_head, text_table
from raymotif.io.parse.weights import Numerals, typed_weights, weight_texts
from raymotif.io.schema import Schema
from raymotif.io.sniff.columns import BASIS_IN_WORDS, Basis, sniff_ends, sniff_roles
from raymotif.io.sniff.delimiter import sniff_lines
from raymotif.io.sniff.files import Content, choose_sheet, open_file
from raymotif.io.sniff.header import holds_known_names, sniff_ids_like_headings
from raymotif.io.sniff.layout import sniff_array, sniff_index, sniff_rows, sniff_typed
from raymotif.io.sniff.options import schema_of_options
from raymotif.io.sniff.text import sniff_text
from raymotif.io.sniff.values import sniff_decimal, sniff_listing
from raymotif.io.storage.decoding import check_line_lengths
from raymotif.io.storage.locations import Location, receipt_beside
from raymotif.io.tables.cells import Text, is_text
from raymotif.io.tables.table import Table, TypedTable
from raymotif.values import is_path

Subject = TypeVar("Subject")


class Reader:
    """One reading of a source. `schema` grows as it is sniffed, or is given whole and never changes."""

    def __init__(self, options: ReadOptions, notes: Notes, given: Schema | None) -> None:
        self.options, self.notes, self.pinned = options, notes, given is not None
        self.schema = given or Schema(format="")

    def sniff(self, sniffer: Callable[[Subject, Schema, ReadOptions], Schema], subject: Subject) -> None:
        """Add the sniffer's decisions about `subject` to the schema, unless that was given."""
        if not self.pinned:
            self.schema = sniffer(subject, self.schema, self.options)

    def lint(self, stage: Stage, *subject: object) -> None:
        """Run the rules of this stage on what it has made."""
        self.notes.notices.extend(lint(stage, subject, self.options))

    def found(self, **facts: Any) -> None:
        """Record what the source states about itself, such as its format. A given schema must agree."""
        for name, fact in facts.items() if self.pinned else ():
            if fact != (pinned := getattr(self.schema, name)):
                raise InputError(f"Its {name} is {shown(fact)}, but the schema says {shown(pinned)}.")
        self.schema = replace(self.schema, **facts)

    def open(self, location: Location, is_header: Callable[[list[str]], bool]) -> tuple[Format, Content]:
        """A file's format and content. Of a workbook, that is the sheet which `is_header` points to."""
        kind, content = open_file(location, self.options, self.notes)
        if kind is DELIMITED and self.schema.format == "networkx":
            kind = FORMATS["networkx"]
        self.found(format=kind.name)
        if not self.pinned:
            self.schema = replace(self.schema, encoding=self.notes.read_as.get("encoding"))
        if isinstance(content, TypedTable):
            return kind, content
        if kind.name == "xlsx":
            choose = partial(choose_sheet, is_header=is_header, options=self.options, notes=self.notes)
            sheet, content = sheet_text(content, choose, self.options.missing, self.notes)
            self.found(sheet=sheet)
        if kind.by_lines:
            check_line_lengths(content)
        return kind, content

    @contextmanager
    def assuming(self, **changes: Any) -> Iterator[None]:
        """Take some steps under other options."""
        before, self.options = self.options, replace(self.options, **changes)
        yield
        self.options = before


class GraphReader(Reader):
    """A method for each kind of source. Each ends in `_table` or `_listing`."""

    def read(self, source: Any) -> RawEdges:
        self.schema = self.schema if self.pinned else schema_of_options(self.options)
        raw = self._file(source) if is_path(source) else replace(self._object(source), typed=True)
        self._check_options_had_a_use(raw)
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
            raw = ids.split_cells(raw, self.schema, self.notes) if raw.from_cells else raw
        if raw.from_cells and self.schema.split_cells is None and storage.exists(receipt_beside(location)):
            raw = replace(raw, from_cells=False)  # a release has its ids exactly as they were read
        return ids.with_unescaped_ids(raw, location, self.notes) if kind.escapes else raw

    def _object(self, source: Any) -> RawEdges:
        source = source.graph if isinstance(source, HoldsGraph) else source
        self.notes.read_as["format"] = f"{type(source).__module__.partition('.')[0]} {type(source).__name__}"
        self.found(format=objects.format_of(source))
        if isinstance(source, GraphWithIds):
            with self.assuming(weight_column=None):
                return self._listing(objects.list_own(source))
        if self.schema.format == "graph":
            if objects.is_a(source, "igraph", "Graph"):
                return self._listing(objects.list_igraph(source, self.notes))
            return self._listing(objects.list_networkx(source))
        if self.schema.format == "sparse":
            return self._listing(objects.list_sparse(source, self.schema))
        if self.schema.format == "array":
            return self._array(source) if isinstance(source, np.ndarray) else self._rows(source)
        is_pandas = objects.is_a(source, "pandas", "DataFrame")
        return self._pandas(source) if is_pandas else self._typed(objects.open_frame(source))

    def _pandas(self, frame: Any) -> RawEdges:
        self.sniff(sniff_index, frame)
        if self.schema.index == "labels":
            if listing := objects.list_square_frame(frame):
                return self._listing(listing)
            listing = list_typed_matrix(objects.indexed_table(frame), self.schema, self.notes)
            return objects.with_index_as_ids(self._listing(listing), frame)
        if self.schema.index == "column":
            frame = frame.reset_index(allow_duplicates=True)
        asked = self.options.source_column, self.options.target_column, self.options.weight_column
        self.lint("frame", frame, asked, ())
        return self._typed(objects.open_pandas(frame))

    def _array(self, array: np.ndarray) -> RawEdges:
        array = objects.unmasked(array)
        self.sniff(sniff_array, array)
        if self.schema.layout == "matrix" and self.schema.header is None:
            return self._listing(objects.list_dense(array, self.schema, self.notes))
        objects.check_holds_edges(array)
        if array.dtype.kind in objects.NUMBER_KINDS:
            return self._columns(objects.table_of([""] * array.shape[1], list(array.T)))
        return self._rows(map(tuple, array.tolist()))

    def _rows(self, given: Iterable[Any]) -> RawEdges:
        rows = objects.as_rows(given)
        self.sniff(sniff_rows, rows)
        if self.schema.layout == "matrix" and self.schema.header is None:
            return self._listing(objects.list_dense(objects.square_of(rows), self.schema, self.notes))
        table, by_text, attributes = objects.split_rows(rows, self.schema, self.notes)
        with self.assuming(**({"weighted": False, "weight_column": None} if attributes else {})):
            raw = ids.with_objects(self._columns(table), by_text)
        # Python's objects are what the caller meant, and no tool has damaged them.
        raw = replace(raw, from_cells=self.schema.split_cells is not None)
        return self._listing(objects.with_dicts(raw, attributes)) if attributes else raw

    def _columns(self, table: TypedTable) -> RawEdges:
        """Of an array or a list, whose first two columns are the ends unless something says otherwise."""
        is_told = any(table.names) or self.options.source_column or self.options.target_column
        with self.assuming(**({} if is_told else {"source_column": 1, "target_column": 2})):
            return self._typed(table)

    def _typed(self, typed: TypedTable) -> RawEdges:
        self.sniff(sniff_typed, typed)
        if self.schema.layout == "matrix":
            raw = self._listing(list_typed_matrix(typed, self.schema, self.notes))
        else:
            raw = self._table(typed_table(typed, self.schema, self.notes))
        return replace(raw, typed=True)

    def _text(self, text: bytes) -> RawEdges:
        self.sniff(sniff_text, text)
        head = read_head(text, self.schema, self.notes)
        self.sniff(sniff_ids_like_headings, head)
        self.lint("head", head)
        if self.schema.layout == "matrix":
            return self._listing(list_text_matrix(head, self.notes))
        raw = self._table(text_table(head, self.notes))
        has_comments = "comments" in self.notes.dropped  # among the edges
        self.lint("comments", head.text, len(head.text) if has_comments else head.start)
        if has_comments:
            self.lint("commented", head, raw)
        self.lint("text", head, raw)
        return raw

    def _table(self, table: Table) -> RawEdges:
        """Of a table with an edge or a respondent in each row."""
        basis = Basis.SCHEMA
        if not self.pinned:
            ends = sniff_ends(table, self.options)
            self.lint("ends", ends)
            self.sniff(sniff_roles, ends)
            basis = ends.basis
        roles = Roles.of(self.schema, guessed=basis is Basis.ORDER)
        self.notes.read_as |= roles.described(BASIS_IN_WORDS[basis])
        self.lint("roles", roles)
        table.columns([*roles.used, *telling_columns(table, roles)])  # in one pass over the text
        rows = numbered_rows(table, roles, self.schema, self.notes)
        self.lint("rows", rows)
        raw, weights = edges_in(rows, self.schema, self.notes)
        if weights is not None:
            raw = self._weighted(raw, weights)
        raw = ids.split_cells(raw, self.schema, self.notes)
        return raw if rows.objects is None else ids.with_objects(raw, rows.objects)

    def _listing(self, listing: Listing) -> RawEdges:
        self.sniff(sniff_listing, listing)
        self.lint("listing", listing, self.schema)
        raw = listing.edges
        if (weights := weight_texts(listing, self.schema, self.notes)) is not None:
            raw = self._weighted(raw, weights)
        raw = ids.with_labels(raw, listing, self.schema, self.notes)
        if listing.form == "matrix":
            cells, raw = raw, nonzero_cells(raw, self.schema, self.notes)
            self.lint("matrix", cells, raw, self.schema)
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
        self.lint("weights", numerals, self.schema)
        return replace(raw, weights=numerals.values(self.schema.decimal or ".", self.notes))

    def _check_options_had_a_use(self, raw: RawEdges) -> None:
        if self.schema.relation not in (None, EVERY_RELATION) and "relation" not in self.notes.read_as:
            raise InputError(
                "It names no relations, so --relation cannot choose one. Leave the option out, or head the "
                "column that holds them relation."
            )
        if self.schema.split_cells not in (None, ids.NO_SPLITTING) and not raw.from_cells:
            raise InputError("It has no cells of ids for --split-cells to split. Leave the option out.")
