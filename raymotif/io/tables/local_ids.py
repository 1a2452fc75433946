"""Tables that number their vertices anew for each respondent or group, so that one id means many people."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.id_numbers import number_ends
from raymotif.io.edges.missing import matches
from raymotif.io.edges.names import words
from raymotif.io.edges.raw import RawEdges
from raymotif.io.tables.column_roles import Roles
from raymotif.io.tables.column_types import cell_texts
from raymotif.io.tables.headings import is_group_heading, is_nominee_heading
from raymotif.io.tables.hidden_ties import lists_every_pair, merge_option
from raymotif.io.tables.table import Table, described

_SERIAL = r"^(\D*[0-9]{1,3}|[A-Za-z])$"  # as in 7, alter7 or G
_SOURCE_WORDS, _TARGET_WORDS = {"source", "src", "from"}, {"target", "tgt", "to"}


def check_ids_are_global(table: Table, roles: Roles, raw: RawEdges, account: Account) -> None:
    """Refuse ends that were not named by options. Named ones get a notice."""
    if (owner := _numbered_within(table, roles, raw)) is None:
        return
    doubt = (
        f"Its ids seem to start again for each value of {described(table.names, [owner])}, so that one id "
        "means several people."
    )
    if account.options.source_column is not None and account.options.target_column is not None:
        account.notices.append(f"{doubt} If so, this graph is wrong.")
        return
    merge = merge_option(raw) if roles.weight is not None and not account.options.merge else ""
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
    heading = words(names[roles.targets[0]])
    if any(map(is_nominee_heading, heading)) and _TARGET_WORDS.isdisjoint(heading) and _counts_nominees(raw):
        return roles.source
    if len(roles.targets) > 1:  # ego, alter1 and alter2 may head the ties among each ego's alters
        respondents = np.split(raw.first, len(roles.targets))[0]
        nominees = np.split(raw.second, len(roles.targets))
        return roles.source if _starts_again(respondents, nominees, raw.ids) else None
    for k, name in enumerate(names):
        if k not in roles.used and is_group_heading(name):
            column = cell_texts(table.columns([k])[0])
            if _starts_again(number_ends(column, column)[1], [raw.first, raw.second], raw.ids):
                return k
    return None


def _starts_again(group: np.ndarray, ends: list[np.ndarray], ids: pa.Array) -> bool:
    """Whether the rows come in a run for each group, and most runs use one of the two lowest ids."""
    count = len(np.unique(group))
    if not np.count_nonzero(np.diff(group)) == count - 1 < len(group) - 1:
        return False
    used = np.unique(ends)
    serial = used[matches(ids.take(used), _SERIAL)]
    if 2 * len(serial) <= len(used):
        return False
    # A column that one end determines is a trait of that end, such as the sender's class.
    if any(_distinct_pairs(group, end) == len(np.unique(end)) for end in ends):
        return False
    lowest = sorted(serial, key=lambda k: (len(text := ids[k].as_py()), text))[:2]
    return len(np.unique(group[np.isin(ends, lowest).any(0)])) > max(1, count / 2)


def _counts_nominees(raw: RawEdges) -> bool:
    """Whether each of several respondents names just 1, 2, 3 and so on, as far as their nominees go."""
    digits = pc.if_else(matches(raw.ids, "^[1-9][0-9]{0,2}$"), raw.ids, "0")
    numbers = digits.cast("int64").to_numpy()[raw.second]
    sources, numbers = raw.first[numbers > 0], numbers[numbers > 0]
    highest = np.zeros(len(raw.ids), np.int64)
    np.maximum.at(highest, sources, numbers)
    if 2 * len(numbers) <= len(raw.first) or np.count_nonzero(highest > 1) < 3:
        return False
    return int(highest.sum()) == _distinct_pairs(sources, numbers) and not lists_every_pair(raw)


def _distinct_pairs(one: np.ndarray, other: np.ndarray) -> int:
    return len(np.unique(one.astype(np.int64) << 32 | other))


def _other_ends(names: list[str], roles: Roles) -> list[int]:
    """Two more columns that are headed as the ids of the ends, such as SourceUUID and TargetUUID."""
    ids = [k for k, name in enumerate(names) if k not in roles.used and name.lower().endswith("id")]
    found = [[k for k in ids if side & {*words(names[k])}] for side in (_SOURCE_WORDS, _TARGET_WORDS)]
    return [side[0] for side in found] if all(found) else []
