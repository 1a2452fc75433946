"""Weights: the cells that hold them, and their numbers, with a decimal point or a decimal comma."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.raw import EdgeAttributes, Listing
from raymotif.io.notes import Notes, shown
from raymotif.io.schema import Schema
from raymotif.io.storage.decoding import PADDING
from raymotif.io.tables.cells import NO, NUMBER_SPELLINGS, SPACES, YES, Text, is_number, matches
from raymotif.io.tables.headings import is_weight_name
from raymotif.io.tables.table import Place


@dataclass(frozen=True, repr=False)
class Numerals:
    """Numbers as text. It keeps what it has worked out, so that sniffing their mark costs no second pass."""

    cells: Text
    place: Place
    headless: bool

    @cached_property
    def plain(self) -> np.ndarray | None:
        """The numbers, if all are written as a program would."""
        with suppress(pa.ArrowInvalid):
            if not self.cells.null_count:
                return self.cells.cast(pa.float64()).to_numpy(zero_copy_only=False)
        return None

    @cached_property
    def tidy(self) -> Text:
        """The cells without padding, and with 1 and 0 for yes and no."""
        cells = pc.replace_substring(pc.utf8_trim(self.cells.fill_null(""), PADDING + "\r\n"), "−", "-")
        for answer, number in ((NO, "0"), (YES, "1")):
            is_word = pc.and_(pc.match_substring_regex(cells, answer), pc.ascii_is_alpha(cells))
            cells = pc.if_else(is_word, number, cells)
        return cells

    @cached_property
    def _fits(self) -> dict[str, np.ndarray]:
        return {mark: matches(self.tidy, pattern) for mark, pattern in NUMBER_SPELLINGS.items()}

    @cached_property
    def has_a_mark(self) -> bool:
        """Whether any number has a point or a comma."""
        return any(pc.any(pc.match_substring(self.cells, mark)).as_py() for mark in ".,")

    def check_none_could_be_grouped(self, marks: str) -> None:
        """Refuse a number such as 1,500, in which one of these marks could part decimals or thousands."""
        doubtful = matches(self.tidy, f"^[+-]?[1-9][0-9]{{0,2}}[{marks}][0-9]{{3}}$")
        if doubtful.any():
            entry = int(np.argmax(doubtful))
            raise InputError(
                f"The weight {shown(self.tidy[entry])} at {self.place(entry)} has either decimals or a "
                "thousands separator. Name the decimal mark: --decimal . or --decimal ,"
            )

    def fitting(self, marks: str) -> list[str]:
        """Those of the decimal marks under which every cell is a number. It refuses if there is none."""
        if not (possible := [mark for mark in marks if self._fits[mark].all()]):
            raise self._refusal([self._fits[mark] for mark in marks])
        return possible

    def values(self, mark: str, notes: Notes) -> np.ndarray:
        if mark == "." and self.plain is not None:
            return self.plain
        self.fitting(mark)
        cells = self.tidy
        if mark == ",":
            notes.read_as["decimal"] = "comma"
            cells = pc.replace_substring(pc.replace_substring(cells, ".", ""), ",", ".")
        cells = pc.replace_substring_regex(cells, f",|{SPACES}", "")
        return cells.cast(pa.float64()).to_numpy(zero_copy_only=False)

    def _refusal(self, fits: list[np.ndarray]) -> InputError:
        cells, place, either = self.tidy, self.place, fits[0] | fits[-1]
        if either.all():
            one, other = (int(np.argmin(mask)) for mask in fits)
            return InputError(
                f"The weights {shown(cells[one])} at {place(one)} and {shown(cells[other])} at "
                f"{place(other)} have different decimal marks. Use one mark throughout."
            )
        entry = int(np.argmin(either))
        if not (text := cells[entry].as_py()):
            return _missing_weight(place(entry))
        remedy = "Check --decimal" if is_number(text) else "Correct it, name it with --missing"
        if self.headless and not entry:
            remedy = "If that row names the columns, give --header. Otherwise correct it"
        fault = f"The weight {shown(text)} at {place(entry)} is not a finite number."
        return InputError(f"{fault} {remedy}, or give --unweighted.")


def typed_weights(column: pa.ChunkedArray, place: Place) -> np.ndarray:
    if column.null_count:
        raise _missing_weight(place(pc.index(pc.is_null(column), True).as_py()))
    kinds = (pa.types.is_integer, pa.types.is_floating, pa.types.is_decimal, pa.types.is_boolean)
    if not any(is_kind(column.type) for is_kind in kinds):
        raise InputError(f"The weights are of type {column.type}. Make them numbers, or give --unweighted.")
    return column.cast(pa.float64(), safe=False).to_numpy()


def weight_texts(listing: Listing, schema: Schema, notes: Notes) -> Text | None:
    """The text of each entry's number, if that is a weight or tells whether the entry is an edge."""
    if listing.attributes is not None and schema.weights == "attribute":
        return _attribute_texts(listing.attributes, promises_weights(listing), schema, notes)
    return listing.values if schema.weights == "values" or listing.form != "list" else None


def promises_weights(listing: Listing) -> bool:
    declared = listing.attributes.declared if listing.attributes else ()
    return listing.promises_weights or any(map(is_weight_name, declared))


def _attribute_texts(attributes: EdgeAttributes, promised: bool, schema: Schema, notes: Notes) -> pa.Array:
    edges, name = attributes.rows, schema.weight_attribute
    key = next((key for edge in edges for key in edge if str(key) == name), name)
    lacking = sum(key not in edge for edge in edges)
    if name in attributes.varying:
        raise InputError("The weight of an edge changes over time. Export one moment, or give --unweighted.")
    if edges and (lacking < len(edges) or name in attributes.declared):
        notes.read_as["weight"] = f"attribute {shown(name)}"
        if lacking:
            notes.add(f"Edges without the attribute {shown(name)} have weight 1: {lacking:,}.")
    elif edges and not promised:
        raise InputError(f"No edge has the attribute {shown(name)}, in which the schema has the weights.")
    values = (edge.get(key, 1) for edge in edges)
    cells = [str(int(value) if isinstance(value, bool | np.bool_) else value) for value in values]
    return pa.array(cells, pa.string())


def _missing_weight(where: str) -> InputError:
    return InputError(
        f"The weight at {where} is missing. Fill it in, drop its row with --missing '', or give --unweighted."
    )
