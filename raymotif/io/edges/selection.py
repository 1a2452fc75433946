"""Which entries are edges at all, by --relation and --missing."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from raymotif.errors import InputError
from raymotif.io.edges.raw import Listing, RawEdges
from raymotif.io.notes import Notes, counted, shown
from raymotif.io.schema import Schema

EVERY_RELATION = "*"


def chosen_relation(
    relations: Sequence[str], schema: Schema, notes: Notes, declared: Sequence[str] = ()
) -> np.ndarray:
    """Which edges are of the wanted relation. `relations` has that of each edge."""
    wanted, names = schema.relation, sorted({*relations, *declared})
    listed = ", ".join(map(shown, names[:8])) or "none"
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
        notes.add(
            f"Joined the relations {', '.join(map(shown, names[:8]))}. To read only one, give --relation."
        )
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
