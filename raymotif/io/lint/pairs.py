"""Rules about tables that have a row for each pair, of which only some are edges."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy.sparse.csgraph import connected_components

from raymotif.errors import InputError
from raymotif.io.edges.id_numbers import number_ends
from raymotif.io.edges.raw import RawEdges, distinct_pairs
from raymotif.io.notes import shown
from raymotif.io.options import ReadOptions
from raymotif.io.parse.rows import Roles, Rows
from raymotif.io.tables import cells, headings
from raymotif.io.tables.table import Table, cell, described

NEARLY_ALL = 0.9
_MOST_COLUMNS = 12
_MOST_CODES = 3  # more negative values than this are scores, and not codes for a missing answer
_MOST_WORDS = 7  # on a scale such as never, monthly, weekly
_MANY_PAIRS = 30  # so many are seldom all edges
_MANY_ZEROS = 0.1  # the share of the rows
_HEAD = 1000  # rows that can refute, at little cost, what must hold of all


def telling_columns(table: Table, roles: Roles) -> list[int]:
    """The ignored columns that the check will need in any case, so that text is parsed only once."""
    return [k for k in _spare(table, roles) if _is_telling(table.names[k]) and not _words(table, k)]


def column_of_non_edges(rows: Rows, options: ReadOptions) -> Iterator[str]:
    """Refuses an ignored column that may say which pairs are edges: one with 0 or no in many rows, or with a
    few words in a table of all pairs. Overruled by `--weight-column`, or with a notice by `--unweighted`."""
    table, roles, raw = rows.table, rows.roles, rows.raw
    if not (spare := _spare(table, roles)) or not len(raw.first):
        return
    names, share = table.names, share_of_pairs(raw)
    texts = cache(table.texts)
    traits: set[int] = set()  # the second column of each two that describe the ends
    for k in sorted(spare, key=lambda k: headings.is_covariate_heading(names[k])):
        is_covariate = headings.is_covariate_heading(names[k])
        if words := _words(table, k):
            is_scale = 1 < len(words) <= _MOST_WORDS and names[k] and not is_covariate
            if not (is_scale and share == 1 and max(_MANY_PAIRS, len(raw.first) / 3) <= raw.pairs().nnz):
                continue
            remedy = "remove the rows of the other pairs"
        else:
            is_complete = share >= (1 if is_covariate else NEARLY_ALL)
            if k in traits or not (is_complete or _is_telling(names[k])):
                continue
            codes = _codes_beside_non_edges(names[k], texts(k), is_complete, k == spare[0])
            if codes is None:
                continue
            twins = (j for j in (k, k - 1) if {j, j + 1} <= {*spare} and not names[j] + names[j + 1])
            traits.update(j + 1 for j in twins if _are_traits(texts(j), texts(j + 1), raw))
            if not traits.isdisjoint((k, k + 1)):
                continue
            flags = f"--weight-column {k + 1} {merge_option(raw)} {cells.as_missing_options(codes)}"
            remedy = f"give {' '.join(flags.split())}, which drops the pairs that have 0 or no there"
        doubt = f"Its {described(names, [k])} may say which of the pairs are edges."
        if options.ignores_weights:
            yield f"{doubt} It was ignored, so every row is an edge."
            return
        raise InputError(f"{doubt} If so, {remedy}. If every row is an edge, give --unweighted.")


def unknown_tie(rows: Rows, options: ReadOptions) -> None:
    """Refuses a cell under `tie` or the like that is neither yes nor no. Overruled by `--missing`."""
    if rows.roles.tie is None or rows.roles.tie == rows.roles.weight:
        return
    ties = rows.table.texts(rows.roles.tie)
    unknown = cells.is_no_answer(ties) | cells.matches(ties, r"^-[0-9]")
    unknown &= ~cells.is_among(ties, options.missing)
    if unknown.any() and (unknown.all() or cells.matches(ties, cells.YES_OR_NO).any()):
        row = int(np.argmax(unknown))
        raise InputError(
            f"The tie at {rows.table.place(row)} is {shown(ties[row])}, which is neither yes nor no. "
            f"Correct it, or give --missing {shown(ties[row])} to take it as no edge."
        )


def merge_option(raw: RawEdges) -> str:
    """What an advice to read weights must add, so that a repeated pair is not refused next."""
    return "--merge max" if raw.pairs().nnz < np.count_nonzero(raw.first != raw.second) else ""


def share_of_pairs(raw: RawEdges) -> float:
    """How many of the pairs that could have a row do have one, or 0 where that is plainly not nearly all.

    Pairs count within each group, such as a class, if no row joins two groups. Those who did not answer
    are in no pair with each other.
    """
    rows, count = len(raw.first), len(raw.ids)
    for stop in (rows // 8, rows):  # more rows only add possible pairs, so the first few give a bound
        links = distinct_pairs(raw.first[:stop], raw.second[:stop])
        links.resize((count, count))
        group = connected_components(links, directed=False)[1]
        asks, named = (np.bincount(end, minlength=count) > 0 for end in (links.row, links.col))
        sizes, sources, targets, both = (np.bincount(group, who) for who in (None, asks, named, asks & named))
        possible = sources * targets - both * (both + 1) / 2
        if NEARLY_ALL * possible.sum() > rows:
            return 0
    possible = np.where(np.minimum(sources, targets) > 2, possible, sizes * (sizes - 1) / 2)  # as in a star
    return raw.pairs().nnz / possible.sum() if sizes.max(initial=0) > 2 else 0


def _spare(table: Table, roles: Roles) -> list[int]:
    """The ignored columns that are neither an index nor a time, unless another already tells the edges."""
    if roles.weight is not None or roles.tie is not None or len(roles.targets) > 1:
        return []
    named = enumerate(table.names[:_MOST_COLUMNS])
    spare = [k for k, name in named if (name or k > roles.source) and not headings.is_time_heading(name)]
    return [k for k in spare if k not in roles.used]


def _words(table: Table, column: int) -> set[str]:
    """The first cells of the column, if any of them is neither a number nor yes or no."""
    texts = {cell(row, column) for row in table.sample()}
    sample = pa.array(texts, pa.string())
    return set() if all(map(cells.is_number, sample.filter(~_is_answer(sample)).to_pylist())) else texts


def _is_answer(texts: pa.Array) -> np.ndarray:
    return cells.matches(texts, cells.YES_OR_NO) | cells.is_no_answer(texts)


def _is_telling(name: str) -> bool:
    return headings.is_verdict_heading(name) or headings.is_amount_heading(name)


def _codes_beside_non_edges(
    name: str, column: pa.ChunkedArray, is_complete: bool, is_first: bool
) -> list[str] | None:
    """Its codes for a missing answer, or None unless its heading or the table gives its zeros a meaning."""
    rows = len(column)
    # Nothing that starts with 1 to 9 says no, and comparing is much quicker than matching.
    odd = column.filter(pc.or_(pc.less(column, "1"), pc.greater_equal(column, ":"))).value_counts()
    values, counts = odd.field(0), odd.field(1).to_numpy()
    is_blank, is_negative = cells.is_no_answer(values), cells.matches(values, "^-")
    no, blank = counts[cells.matches(values, cells.NO)].sum(), counts[is_blank].sum()
    codes = values.filter(is_blank | is_negative)
    if not no + blank or rows in (no, blank) or len(codes) > _MOST_CODES:
        return None
    if all(_is_answer(part.unique()).all() for part in (column[:_HEAD], column)):
        is_marked = is_complete or headings.is_verdict_heading(name) or no
    elif headings.is_covariate_heading(name) and not headings.is_amount_heading(name):
        return None
    else:
        # Without a heading, a weight follows the ends. Where -1 is a sign, 0 is a neutral edge.
        is_weight = headings.is_amount_heading(name) and (name or is_first) and "-1" not in codes.to_pylist()
        is_marked = (no or 2 * blank > rows) if is_complete else is_weight and no > max(1, _MANY_ZEROS * rows)
        if is_marked and (not name or no == 1) and _rises(column[:_HEAD]) and _rises(column):
            return None  # times or row numbers
    return codes.to_pylist() if is_marked else None


def _are_traits(one: pa.ChunkedArray, other: pa.ChunkedArray, raw: RawEdges) -> bool:
    """Whether two columns give each end one value wherever it stands, as the classes in a contact log do."""
    ends, values = np.concatenate([raw.first, raw.second]), np.concatenate(number_ends(one, other)[1:])
    return distinct_pairs(ends, values).nnz == len(raw.ids) < len(ends) - 2


def _rises(column: pa.ChunkedArray) -> bool:
    if not pc.all(pc.utf8_is_decimal(column)).as_py():
        return False
    return bool((np.diff(column.cast(pa.float64()).to_numpy()) >= 0).all())
