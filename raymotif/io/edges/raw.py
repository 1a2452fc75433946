"""The edges as a source lists them, and which of them count by --relation and --missing."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
import pyarrow as pa
import scipy.sparse as sp

from raymotif.errors import InputError
from raymotif.io.edges.graph_with_ids import OwnIds
from raymotif.io.notes import Notes, counted, listed_names, shown
from raymotif.io.schema import Schema
from raymotif.io.tables.cells import Text
from raymotif.io.tables.table import Place
from raymotif.io.tables.text import Record

EVERY_RELATION = "*"


class VertexColumns(NamedTuple):
    """What a source says about its vertices. Only the columns that --attributes names are ever taken."""

    ids: Sequence[str | None]  # for each row
    names: Sequence[str]
    cells: Callable[[int], Sequence[Any]]  # of the column `names[k]`, one for each row
    ordered: bool = False  # whether the columns have positions, as in a table
    varying: Collection[str] = ()  # the plain names of those that change over time

    @staticmethod
    def of(ids: Sequence[str], rows: Sequence[Mapping[Any, Any]]) -> VertexColumns:
        names = sorted({name for row in rows for name in row}, key=str)
        return VertexColumns(ids, list(map(str, names)), lambda k: [row.get(names[k]) for row in rows])


@dataclass(frozen=True, repr=False)
class RawEdges:
    """Entry k joins `ids[first[k]]` to `ids[second[k]]`. Loops and repeats are still there."""

    ids: pa.Array  # distinct text, in any order
    first: np.ndarray
    second: np.ndarray
    weights: np.ndarray | None
    place: Place
    own_ids: OwnIds | None = None
    typed: bool = False  # whether this kind of source can hold ids that are not text, whatever its rows hold
    from_cells: bool = False  # whether the ids are the cells of a table, which a tool may have damaged
    vertex_columns: VertexColumns | None = None

    @cached_property
    def uses(self) -> tuple[np.ndarray, np.ndarray]:
        """How many entries have each id as their first end, and how many as their second."""
        count = len(self.ids)
        return np.bincount(self.first, minlength=count), np.bincount(self.second, minlength=count)

    def pairs(self) -> sp.coo_array:
        """Each pair of two ids that has an entry, once."""
        apart = self.first != self.second
        return distinct_pairs(*(pick(self.first, self.second)[apart] for pick in (np.minimum, np.maximum)))

    def keeping(self, entries: np.ndarray) -> RawEdges:
        """Only these entries, and all the ids."""
        return replace(
            self,
            first=self.first[entries],
            second=self.second[entries],
            weights=None if self.weights is None else self.weights[entries],
            place=lambda entry: self.place(int(entries[entry])),
        )

    def nonzero(self) -> RawEdges:
        assert self.weights is not None
        return self.keeping(np.flatnonzero(self.weights))

    def without_ids(self, unwanted: np.ndarray) -> RawEdges:
        """No entry may use an id that the mask `unwanted` marks."""
        kept, number = np.flatnonzero(~unwanted), np.cumsum(~unwanted, dtype=np.int32) - 1
        own = None if self.own_ids is None else self.own_ids.take(kept)
        return replace(
            self, ids=self.ids.take(kept), first=number[self.first], second=number[self.second], own_ids=own
        )

    def renamed(self, texts: pa.Array) -> RawEdges:
        """Id k becomes `texts[k]`. Ids that get the same text become one."""
        encoded = texts.dictionary_encode()
        number = encoded.indices.to_numpy()
        return replace(
            self, ids=encoded.dictionary, first=number[self.first], second=number[self.second], own_ids=None
        )


class EdgeAttributes(NamedTuple):
    """The named attributes of each edge, one of which may be its weight."""

    rows: Sequence[Mapping[Any, Any]]
    declared: Collection[str] = ()  # by the file's header
    synonym: str | None = None  # the format's other name for a weight
    varying: Collection[str] = ()  # those that one edge has several values for


@dataclass(frozen=True, repr=False)
class Listing:
    """All that a source says about its edges. The schema chooses the weights, ids and relation from it."""

    edges: RawEdges
    values: Text | None = None  # a number for each entry, as it is written
    # Whether each entry is an edge, a matrix's cell that may hold a code, or a cell that holds a number.
    form: Literal["list", "matrix", "dense"] = "list"
    attributes: EdgeAttributes | None = None
    promises_weights: bool = False
    labels: Sequence[str | None] | None = None  # one for each of `edges.ids`
    label_kind: str = "labels"
    own_labels: Sequence[Any] | None = None  # the labels as Python objects
    relations: Sequence[str] | None = None  # one for each entry
    joins_relations: bool = False  # whether several relations are one graph, unless one is chosen
    text: bytes = b""
    lines: Sequence[Record] = ()  # of `text`, in a format whose delimiter may be in doubt


def distinct_pairs(one: np.ndarray, other: np.ndarray) -> sp.coo_array:
    """Each ordered pair of numbers once, as `row` and `col`."""
    shape = int(one.max(initial=0)) + 1, int(other.max(initial=0)) + 1
    if shape[0] * shape[1] > len(one):
        return sp.csr_array((np.ones(len(one), bool), (one, other)), shape=shape).tocoo()
    seen = np.zeros(shape, bool)  # a long log of few people needs no sorting
    seen[one, other] = True
    return sp.coo_array(seen)


def chosen_relation(
    relations: Sequence[str], schema: Schema, notes: Notes, declared: Sequence[str] = ()
) -> np.ndarray:
    """Which edges are of the wanted relation. `relations` has that of each edge."""
    wanted, names = schema.relation, sorted({*relations, *declared})
    listed = listed_names(names)
    if wanted is None and len(names) > 1:
        raise InputError(
            f"It holds several relations: {listed}. Choose one with --relation, or give "
            f"--relation '{EVERY_RELATION}' to join them, with --merge sum if they have weights."
        )
    if wanted in (None, EVERY_RELATION):
        notes.read_as["relation"] = listed
        return np.ones(len(relations), bool)
    if wanted not in names:
        raise InputError(f"It has no relation {shown(wanted)}. Give --relation with one of: {listed}.")
    notes.read_as["relation"] = shown(wanted)
    chosen = np.fromiter((relation == wanted for relation in relations), bool, len(relations))
    others = len(chosen) - int(chosen.sum())
    notes.drop("other_relations", others, f"Dropped {counted(others, 'edge')} of other relations.")
    return chosen


def of_chosen_relation(raw: RawEdges, listing: Listing, schema: Schema, notes: Notes) -> RawEdges:
    if listing.relations is None:
        return raw
    if schema.relation is not None or not listing.joins_relations:
        return raw.keeping(np.flatnonzero(chosen_relation(listing.relations, schema, notes)))
    if len(names := sorted(set(listing.relations))) > 1:
        notes.add(f"Joined the relations {listed_names(names)}. To read only one, give --relation.")
    return raw


def without_missing_weights(raw: RawEdges, schema: Schema, notes: Notes) -> RawEdges:
    codes = []
    for code in schema.missing:
        with suppress(ValueError):
            codes.append(float("nan" if code.upper() == "NA" else code))
    if raw.weights is None or not codes:
        return raw
    missing = np.isin(raw.weights, codes) | (np.isnan(raw.weights) & np.isnan(codes).any())
    note_missing(int(missing.sum()), notes)
    return raw.keeping(np.flatnonzero(~missing))


def note_missing(count: int, notes: Notes) -> None:
    notes.drop("missing_values", count, f"Took {counted(count, 'missing value')} as no edge.")
