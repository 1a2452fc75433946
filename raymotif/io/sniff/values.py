"""The decisions that need all of a source: its weights, their decimal mark, and the form of its ids."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.edges.raw import EdgeAttributes, Listing
from raymotif.io.notes import listed_names, shown
from raymotif.io.options import ReadOptions
from raymotif.io.parse.ids import WHOLE, are_distinct, whole_spellings
from raymotif.io.parse.weights import Numerals, promises_weights
from raymotif.io.schema import Schema
from raymotif.io.sniff.options import asked_weights
from raymotif.io.tables.cells import is_number, matches
from raymotif.io.tables.headings import is_weight_name, plain


def sniff_listing(listing: Listing, schema: Schema, options: ReadOptions) -> Schema:
    """Whether the labels are the ids, and where the weights come from."""
    schema = replace(schema, weights=asked_weights(options))
    if listing.labels is not None:
        schema = replace(schema, ids="labels" if are_distinct(listing.labels) else "numbers")
    if options.ignores_weights:
        return schema
    if listing.attributes is None:
        return replace(schema, weights="values") if listing.promises_weights else schema
    name = _weight_attribute(listing.attributes, promises_weights(listing), options)
    return replace(schema, weights="none" if name is None else "attribute", weight_attribute=name)


def sniff_decimal(numerals: Numerals, schema: Schema, options: ReadOptions) -> Schema:
    """The decimal mark, which stays open if no option gives it and no number shows it."""
    if not (options.decimal or numerals.has_a_mark):
        return schema
    comma_locale = has_comma_locale(schema)
    if options.decimal or (not comma_locale and numerals.plain is not None):
        return replace(schema, decimal="," if options.decimal == "," else ".")
    possible = numerals.fitting(".,")
    # Where 1.250 alone would be read as a fraction, one other row must not turn it into 1250.
    overturned = possible == [","] and not comma_locale
    if len(possible) == 2 or overturned:
        numerals.check_none_could_be_grouped("." if overturned else ".,")
    return replace(schema, decimal="." if "." in possible else ",")


def has_comma_locale(schema: Schema) -> bool:
    """Whether semicolons part the columns, as they do where 1.234 often means 1234."""
    return (schema.format, schema.delimiter) == ("delimited", ";")


def sniff_whole_numbers(ids: pa.Array, schema: Schema, options: ReadOptions) -> Schema:
    """12.0 is the id 12 only among whole numbers."""
    count = int(matches(ids, WHOLE).sum()) + len(whole_spellings(ids))
    return replace(schema, whole_numbers=count == len(ids))


def _weight_attribute(attributes: EdgeAttributes, promised: bool, options: ReadOptions) -> str | None:
    edges, wanted = attributes.rows, str(options.weight_column or "weight")
    if not edges:
        return wanted if options.demands_weights or promised else None
    uses = Counter(name for edge in edges for name in edge)
    names = sorted({*uses, *filter(is_weight_name, attributes.declared)}, key=str)
    if options.weight_column is None:
        found = _weight_names(edges, names, uses, attributes.synonym, options.weighted)
    else:
        found = _names_like(wanted, names, uses)
    if len(found) > 1:
        raise InputError(
            f"The edges have rival attributes for the weight: {', '.join(map(shown, found))}. "
            "Name the right one, in its exact spelling, with --weight-column, or give --unweighted."
        )
    # The receipt says whether a graph is weighted, so that must not hang on a single edge.
    if found and uses[found[0]] < len(edges) and not (promised or options.demands_weights):
        raise InputError(
            "Only some of the edges have a weight. Give --weighted to count the others as 1, or --unweighted."
        )
    if found:
        return str(found[0])
    if promised and options.weight_column is None:
        return wanted
    if options.demands_weights:
        raise InputError(
            f"The edges have no attribute {shown(wanted)}. Their attributes are: {listed_names(names)}. "
            "Name one with --weight-column, or read the graph without weights."
        )
    return None


def _weight_names(
    edges: Sequence[Mapping[Any, Any]], names: list[Any], uses: Counter[Any], synonym: str | None, asked: bool
) -> list[Any]:
    """The attribute that holds the weights, with any that would hold them if a few edges were gone."""
    found = [name for name in names if is_weight_name(str(name))]
    if synonym in uses and not any(uses[name] == len(edges) for name in found):
        found.append(synonym)
    if not found:
        return names if asked and len(names) == 1 else []
    if asked and len(found) == 1:
        rest = [edge for edge in edges if found[0] not in edge]
        others = {name for edge in rest for name in edge}
        if len(others) == 1 and all(is_number(str(value)) for edge in rest for value in edge.values()):
            found += others
    return found


def _names_like(wanted: str, names: list[Any], uses: Counter[Any]) -> list[Any]:
    """The exact spelling wins, unless a single edge would take the choice from the others."""
    alike = [name for name in names if plain(str(name)) == plain(wanted)]
    exact = [name for name in alike if str(name) == wanted]
    return exact if exact and uses[exact[0]] >= min(2, max(uses[name] for name in alike)) else alike
