"""The rule about ids that are numbered anew for each respondent or group."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.edges.id_numbers import number_ends
from raymotif.io.edges.raw import RawEdges, distinct_pairs
from raymotif.io.lint.pairs import NEARLY_ALL, merge_option, share_of_pairs
from raymotif.io.options import ReadOptions
from raymotif.io.parse.rows import Roles, Rows
from raymotif.io.tables import cells, headings
from raymotif.io.tables.table import Table, described, naming_ends

_SERIAL = r"^(\D*[0-9]{1,3}|[A-Za-z])$"  # as in 7, alter7 or G
_FEW_GAPS = 0.75  # the share of the numbers up to its highest that a respondent or group uses
_MANY_GROUPS = 6  # enough to tell by the numbers alone, whatever the headings
_UNEVEN = 0.85  # the usual highest number of a group, as a share of the highest of all
_SOURCE_WORDS, _TARGET_WORDS = {"source", "src", "from"}, {"target", "tgt", "to"}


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
        remedy = f"For the ids in {described(table.names, lasting)}, give {naming_ends(*lasting)}"
    as_read = f"{naming_ends(*roles.ends)} {merge}".strip()
    raise InputError(f"{doubt} {remedy}. If each id is one person throughout, give {as_read}.")


def _numbered_within(table: Table, roles: Roles, raw: RawEdges) -> int | None:
    """The column for each of whose values the numbering starts again, if there is one."""
    names = table.names
    if _counts_nominees(raw, headings.words(names[roles.targets[0]])):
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
    is_other = leads and headings.may_head_an_end(name) and not headings.is_relation_heading(name)
    return is_other or headings.is_respondent_heading(name) or headings.is_group_heading(name)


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
    count, is_person = np.count_nonzero(np.bincount(group)), headings.is_respondent_heading(heading)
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
    is_dense = used >= _FEW_GAPS and (is_person or headings.is_group_heading(heading) or varies)
    return bool(is_dense or (is_person and in_runs))


def _counts_nominees(raw: RawEdges, heading: list[str]) -> bool:
    """Whether each of several respondents names just 1, 2, 3 and so on, as far as their nominees go."""
    asks, named = (uses > 0 for uses in raw.uses)
    is_headed = any(map(headings.is_nominee_heading, heading)) and _TARGET_WORDS.isdisjoint(heading)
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
    found = [
        [k for k in ids if side & {*headings.words(names[k])}] for side in (_SOURCE_WORDS, _TARGET_WORDS)
    ]
    return [side[0] for side in found] if all(found) else []
