"""Rules about tables whose rows are not the edges that they seem: all pairs, or ids that start again."""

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
from raymotif.io.tables import cells
from raymotif.io.tables.headings import (
    is_amount_heading,
    is_covariate_heading,
    is_detail_heading,
    is_group_heading,
    is_nominee_heading,
    is_relation_heading,
    is_respondent_heading,
    is_time_heading,
    is_verdict_heading,
    words,
)
from raymotif.io.tables.table import Table, cell, described

NEARLY_ALL = 0.9
_MOST_COLUMNS = 12
_MOST_CODES = 3  # more negative values than this are scores, and not codes for a missing answer
_MOST_WORDS = 7  # on a scale such as never, monthly, weekly
_MANY_PAIRS = 30  # so many are seldom all edges
_MANY_ZEROS = 0.1  # the share of the rows
_HEAD = 1000  # rows that can refute, at little cost, what must hold of all
_SERIAL = r"^(\D*[0-9]{1,3}|[A-Za-z])$"  # as in 7, alter7 or G
_FEW_GAPS = 0.75  # the share of the numbers up to its highest that a respondent or group uses
_MANY_GROUPS = 6  # enough to tell by the numbers alone, whatever the headings
_UNEVEN = 0.85  # the usual highest number of a group, as a share of the highest of all
_SOURCE_WORDS, _TARGET_WORDS = {"source", "src", "from"}, {"target", "tgt", "to"}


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
    for k in sorted(spare, key=lambda k: is_covariate_heading(names[k])):
        if words := _words(table, k):
            is_scale = 1 < len(words) <= _MOST_WORDS and names[k] and not is_covariate_heading(names[k])
            if not (is_scale and share == 1 and max(_MANY_PAIRS, len(raw.first) / 3) <= raw.pairs().nnz):
                continue
            remedy = "remove the rows of the other pairs"
        else:
            is_complete = share >= (1 if is_covariate_heading(names[k]) else NEARLY_ALL)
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
    unknown = (cells.is_no_answer(ties) | cells.matches(ties, r"^-[0-9]")) & ~cells.is_among(
        ties, options.missing
    )
    if unknown.any() and (unknown.all() or cells.matches(ties, f"{cells.NO}|{cells.YES}").any()):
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
    spare = [k for k, name in named if (name or k > roles.source) and not is_time_heading(name)]
    return [k for k in spare if k not in roles.used]


def _words(table: Table, column: int) -> set[str]:
    """The first cells of the column, if any of them is neither a number nor yes or no."""
    texts = {cell(row, column) for row in table.sample()}
    sample = pa.array(texts, pa.string())
    return set() if all(map(cells.is_number, sample.filter(~_is_answer(sample)).to_pylist())) else texts


def _is_answer(texts: pa.Array) -> np.ndarray:
    return cells.matches(texts, f"{cells.NO}|{cells.YES}") | cells.is_no_answer(texts)


def _is_telling(name: str) -> bool:
    return is_verdict_heading(name) or is_amount_heading(name)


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
        is_marked = is_complete or is_verdict_heading(name) or no
    elif is_covariate_heading(name) and not is_amount_heading(name):
        return None
    else:
        # Without a heading, a weight follows the ends. Where -1 is a sign, 0 is a neutral edge.
        is_weight = is_amount_heading(name) and (name or is_first) and "-1" not in codes.to_pylist()
        is_marked = (no or 2 * blank > rows) if is_complete else is_weight and no > max(1, _MANY_ZEROS * rows)
        is_marked = is_marked and not (
            (not name or no == 1) and _rises(column[:_HEAD]) and _rises(column)
        )  # times or row numbers
    return codes.to_pylist() if is_marked else None


def _are_traits(one: pa.ChunkedArray, other: pa.ChunkedArray, raw: RawEdges) -> bool:
    """Whether two columns give each end one value wherever it stands, as the classes in a contact log do."""
    ends, values = np.concatenate([raw.first, raw.second]), np.concatenate(number_ends(one, other)[1:])
    return distinct_pairs(ends, values).nnz == len(raw.ids) < len(ends) - 2


def _rises(column: pa.ChunkedArray) -> bool:
    if not pc.all(pc.utf8_is_decimal(column)).as_py():
        return False
    return bool((np.diff(column.cast(pa.float64()).to_numpy()) >= 0).all())


def ids_start_again(rows: Rows, options: ReadOptions) -> Iterator[str]:
    """Refuses ids that are numbered anew for each respondent or group, so that `1` means many people.
    Overruled by named ends, with a notice."""
    table, roles, raw = rows.table, rows.roles, rows.raw
    if rows.layout == "boxes" or (owner := _numbered_within(table, roles, raw)) is None:
        return
    doubt = (
        f"Its ids seem to start again for each value of {described(table.names, [owner])}, so that one id "
        "means several people."
    )
    if options.source_column is not None and options.target_column is not None:
        yield f"{doubt} If so, this graph is wrong."
        return
    merge = merge_option(raw) if roles.weight is not None and not options.merge else ""
    remedy = "Give each person an id of their own, as by putting that value before the number"
    if lasting := _other_ends(table.names, roles):
        remedy = f"For the ids in {described(table.names, lasting)}, give {_naming(lasting)}"
    raise InputError(
        f"{doubt} {remedy}. If each id is one person throughout, give {_naming(roles.ends)} {merge}".strip()
        + "."
    )


def _naming(ends: list[int]) -> str:
    source, *targets = (str(k + 1) for k in ends)
    return f"--source-column {source} --target-column {','.join(targets)}"


def _numbered_within(table: Table, roles: Roles, raw: RawEdges) -> int | None:
    """The column for each of whose values the numbering starts again, if there is one."""
    names = table.names
    if _counts_nominees(raw, words(names[roles.targets[0]])):
        return roles.source
    if len(roles.targets) > 1:  # ego, alter1 and alter2 may head the ties among each ego's alters
        respondents = np.split(raw.first, len(roles.targets))[0]
        nominees, ranks = np.split(raw.second, len(roles.targets)), _ranks(raw.ids, [raw.second])
        starts_again = ranks.any() and _starts_again(respondents, nominees, ranks, "respondent")
        return roles.source if starts_again else None
    owners = [k for k, name in enumerate(names) if k not in roles.used and _may_own(name, k < roles.source)]
    if owners and (ranks := _ranks(raw.ids, ends := [raw.first, raw.second])).any():
        for k, column in zip(owners, map(cells.cell_texts, table.columns(owners)), strict=True):
            if _starts_again(number_ends(column, column)[1], ends, ranks, names[k]):
                return k
    return None


def _may_own(name: str, leads: bool) -> bool:
    is_other = bool(name) and leads and not (is_detail_heading(name) or is_relation_heading(name))
    return is_other or is_respondent_heading(name) or is_group_heading(name)


def _ranks(ids: pa.Array, ends: list[np.ndarray]) -> np.ndarray:
    """The place from 1 of each serial id at these ends, and 0 for the others. All are 0 if few are serial."""
    used = np.flatnonzero(sum(np.bincount(end, minlength=len(ids)) for end in ends))
    serial, ranks = used[cells.matches(ids.take(used), _SERIAL)], np.zeros(len(ids), np.int64)
    if 2 * len(serial) > len(used):
        texts = ids.take(serial)
        order = np.lexsort([pc.rank(texts).to_numpy(), pc.utf8_length(texts).to_numpy()])
        ranks[serial[order]] = np.arange(len(serial)) + 1
    return ranks


def _starts_again(group: np.ndarray, ends: list[np.ndarray], ranks: np.ndarray, heading: str) -> bool:
    """Whether most groups use the lowest ids. The less the heading says, the more the numbers must."""
    count, is_person = np.count_nonzero(np.bincount(group)), is_respondent_heading(heading)
    in_runs = np.count_nonzero(np.diff(group)) == count - 1
    if count == len(group) or not (in_runs or (is_person and count >= _MANY_GROUPS)):
        return False
    # A column that one end determines is a trait of that end, such as the sender's class.
    if any(distinct_pairs(group, end).nnz == len(pc.unique(end)) for end in ends):
        return False
    groups, numbers = np.tile(group, len(ends)), ranks[np.concatenate(ends)]
    if len(pc.unique(groups[(numbers == 1) | (numbers == 2)])) <= max(1, count / 2):
        return False
    highest, used = _spread(groups, numbers)
    # The same people at several times would reach the same highest id, or a rising one.
    is_uneven = highest.mean() < _UNEVEN * highest.max()
    varies = count >= _MANY_GROUPS and is_uneven and (np.diff(highest) < 0).any()
    is_dense = used >= _FEW_GAPS and (is_person or is_group_heading(heading) or varies)
    return bool(is_dense or (is_person and in_runs))


def _counts_nominees(raw: RawEdges, heading: list[str]) -> bool:
    """Whether each of several respondents names just 1, 2, 3 and so on, as far as their nominees go."""
    asks, named = (uses > 0 for uses in raw.uses)
    is_headed = any(map(is_nominee_heading, heading)) and _TARGET_WORDS.isdisjoint(heading)
    are_few = asks.sum() >= max(2 * named.sum(), 2 * _MANY_GROUPS)
    if not (is_headed or are_few):
        return False
    digits = pc.extract_regex(raw.ids.filter(named), r"^\D*0*(?P<number>[1-9][0-9]{0,2})$")
    of_id = np.zeros(len(raw.ids), np.int64)
    of_id[named] = pc.struct_field(digits, 0).fill_null("0").cast("int64").to_numpy()
    numbers = of_id[raw.second]
    # In a1, a2, b1 and b2, the numbers start again but the ids do not.
    if 2 * np.count_nonzero(numbers) <= len(numbers) or np.bincount(of_id)[1:].max() > 1:
        return False
    highest, used = _spread(raw.first, numbers)
    allows_gaps = is_headed and are_few and highest.max() > 4  # any choice among fewer leaves few gaps
    if np.count_nonzero(highest > 1) < 3 or used < (_FEW_GAPS if allows_gaps else 1):
        return False
    is_roster = not is_headed or 2 * np.count_nonzero(asks & named) > asks.sum()
    return not (is_roster and share_of_pairs(raw) >= NEARLY_ALL)


def _spread(groups: np.ndarray, numbers: np.ndarray) -> tuple[np.ndarray, float]:
    """The highest number of each group that has one, and the share of those up to there that are used."""
    highest = np.zeros(groups.max() + 1, np.int64)
    np.maximum.at(highest, groups, numbers)
    return highest[highest > 0], np.count_nonzero(distinct_pairs(groups, numbers).col) / highest.sum()


def _other_ends(names: list[str], roles: Roles) -> list[int]:
    """Two more columns that are headed as the ids of the ends, such as SourceUUID and TargetUUID."""
    ids = [k for k, name in enumerate(names) if k not in roles.used and name.lower().endswith("id")]
    found = [[k for k in ids if side & {*words(names[k])}] for side in (_SOURCE_WORDS, _TARGET_WORDS)]
    return [side[0] for side in found] if all(found) else []
