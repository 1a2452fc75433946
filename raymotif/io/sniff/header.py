"""The signs by which a row of text is told to be a header and not an edge."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from raymotif.io.options import ReadOptions
from raymotif.io.parse.text import Head
from raymotif.io.schema import Schema
from raymotif.io.tables.cells import is_number, is_value
from raymotif.io.tables.headings import (
    USUAL_HEADINGS,
    are_placeholders,
    bare,
    column_names,
    extra_header_rows,
    fits_pattern,
    has_heading_words,
    is_detail_heading,
    is_id_heading,
    is_nominee_heading,
    is_tie_heading,
    is_trait_heading,
    is_weight_name,
    known_ends,
    numbered_groups,
    plain,
    words,
)
from raymotif.io.tables.table import Sample, cell

_LETTER_PAIRS = ("ab", "ij", "uv", "xy")


def wants_edges(options: ReadOptions) -> bool:
    return options.format == "edges" or bool(options.source_column or options.target_column)


def names_asked_for(options: ReadOptions) -> list[str]:
    asked = (options.source_column, options.target_column, options.weight_column)
    return [name for name in asked if isinstance(name, str) and not re.fullmatch(r"[\d, ]+", name)]


def holds_known_names(cells: Sequence[str], options: ReadOptions) -> bool:
    if len(cells) < 2:
        return False
    if asked := names_asked_for(options):
        return all(_is_in(name, cells) or _is_in(name.split(",")[0].strip(), cells) for name in asked)
    # Single letters, such as i and j, are as likely to be ids.
    if any(len(cells[pair.source]) > 1 for pair in known_ends(cells)) or any(map(is_weight_name, cells[2:])):
        return True
    if any(map(is_id_heading, cells)) and sum(map(is_nominee_heading, cells)) > 1:
        return True
    return is_weight_name(cells[1]) and plain(cells[0]) in ("source", "target")


def _is_in(name: str, cells: Sequence[str]) -> bool:
    return any(bare(name) == bare(text) or fits_pattern(text, name) for text in cells)


def is_surely_a_header(cells: Sequence[str], options: ReadOptions) -> bool:
    """Whether a first row with known names is the header even if those names are ids further down."""
    standard = any(pair.is_standard for pair in known_ends(cells))
    return standard or any(map(is_weight_name, cells)) or bool(names_asked_for(options))


def stands_apart(top: Sequence[str], rows: Sample) -> bool:
    """Whether the other rows hold neither the names in this one, nor their like: user7 beside user1."""
    cells = {text for row in rows if row != top for text in row}
    names = [name for name in top[:2] if name]
    stems = {re.sub(r"\d+", "0", name) for name in names if not is_number(name)}
    return cells.isdisjoint(names) and stems.isdisjoint(re.sub(r"\d+", "0", text) for text in cells)


def is_row_of_labels(row: Sequence[str]) -> bool:
    """In a matrix, as opposed to a first row of values with or without its own label."""
    return (not row[0] and any(row) and len(set(row)) == len(row)) or not all(map(is_value, row[1:]))


def resembles_a_header(top: Sequence[str], below: Sample) -> bool:
    """For names that are not known. A wrong answer adds or drops this one row, and no other."""
    below = [row for row in below if row != top]
    if len(top) < 2 or not below:
        return False
    top = column_names(top, len(top))
    if not top[0] and all(top[1:]) and all(row[0] for row in below):  # above an index
        return len(top) > 2 and (
            are_placeholders(top[1:]) or stands_apart(top[1:], below) or is_number(top[1])
        )
    if are_placeholders(top) and is_number(top[0]):  # pandas numbers the columns from 0
        return top[0] == "0" and not any(is_number(text) for row in below for text in row[:2])
    if not stands_apart(top, below):
        return False
    if is_id_heading(top[0]) and (plain(top[0]) in USUAL_HEADINGS or len(top) > 2 or _is_named(top[1])):
        return True
    if any(map(is_number, top)):
        return False
    return (
        are_placeholders(top)
        or extra_header_rows(top, below) > 0
        or _are_twins(*top[:2])
        or _has_numbered_words(top, below)
        or _has_usual_words(top, below)
        or _is_above_values_or_codes(top, below)
    )


def _has_usual_words(top: Sequence[str], below: Sample) -> bool:
    if (len(top) > 2 and known_ends(top)) or sum(map(_is_named, top)) > 1:
        return True
    if all(map(has_heading_words, top[:2])) and not any(has_heading_words(row[0]) for row in below):
        return True
    unnamed = [name for name in top[:2] if not _is_named(name)]
    return len(unnamed) == 1 and has_heading_words(unnamed[0])


def _is_above_values_or_codes(top: Sequence[str], below: Sample) -> bool:
    if "".join(top[:2]).lower() in _LETTER_PAIRS and all(len(text) > 1 for row in below for text in row[:2]):
        return len(below) > 1
    columns = [[text for row in below if (text := cell(row, k))] for k in range(len(top))]
    filled = (cells for name, cells in zip(top, columns, strict=True) if name and 2 * len(cells) > len(below))
    if any(all(map(is_value, cells)) and any(map(is_number, cells)) for cells in filled):
        return True
    marked = re.compile(r"[\d@]").search  # words above codes such as P017, or above addresses
    return len(below) > 1 and not any(map(marked, top[:2])) and all(map(marked, columns[0] + columns[1]))


def _has_numbered_words(top: Sequence[str], below: Sample) -> bool:
    """A survey's headings in any language, as Freund1 and Freund2, above cells that are not like them."""
    for pattern, columns in numbered_groups(top).items():
        counts = [re.findall(r"\d+", top[k])[-1] for k in columns[:2]] == ["1", "2"]
        if counts and columns[0] and not any(fits_pattern(text, pattern) for row in below for text in row):
            return True
    return False


def _is_named(name: str) -> bool:
    kinds = (is_id_heading, is_nominee_heading, is_trait_heading, is_detail_heading, is_tie_heading)
    return len(name) > 1 and any(is_kind(name) for is_kind in kinds)


def _are_twins(one: str, other: str) -> bool:
    """Names for two ends, as bird_1 and bird_2, from_port and to_port, or trustor and trustee."""
    first, second = words(one), words(other)
    if len(first) == len(second) > 1:
        differing = [pair for pair in zip(first, second, strict=True) if pair[0] != pair[1]]
        if len(differing) == 1 and max(map(len, first)) > 3 and known_ends([f"id{w}" for w in differing[0]]):
            return True
    return len(one) > 5 and re.sub("[eo]r$", "ee", plain(one)) == plain(other) != plain(one)


def starts_with_headings(head: Head) -> bool:
    """Whether the first row is read as an edge, although it holds known headings."""
    is_an_edge = head.schema.header == "none" and bool(head.rows)
    return is_an_edge and holds_known_names(head.rows[0].cells, ReadOptions())


def sniff_ids_like_headings(head: Head, schema: Schema, options: ReadOptions) -> Schema:
    """Whether the owner has said that such a row is an edge, which the schema must not take back."""
    return replace(schema, ids_like_headings=starts_with_headings(head))
