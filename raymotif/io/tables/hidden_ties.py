"""Tables of pairs in which a column that would be ignored says which pairs are edges."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from raymotif.errors import InputError
from raymotif.io.account import Account
from raymotif.io.edges.names import bare
from raymotif.io.edges.raw import RawEdges
from raymotif.io.tables.column_roles import Roles
from raymotif.io.tables.column_types import cell_texts
from raymotif.io.tables.headings import is_detail_heading, is_verdict_heading
from raymotif.io.tables.table import Table, cell, described

_MOST_COLUMNS = 12
_ANSWERS = ({"0", "1"}, {"false", "true"}, {"no", "yes"}, {"n", "y"})


def check_no_hidden_ties(table: Table, roles: Roles, raw: RawEdges, account: Account) -> None:
    if roles.weight is not None or roles.tie is not None or len(roles.targets) > 1 or account.options.count:
        return
    for k, name in enumerate(table.names[:_MOST_COLUMNS]):
        if k < 2 or k in roles.used or (is_detail_heading(name) and bare(name) != "value"):
            continue
        if not any(_answers([cell(row, k) for row in table.sample()]) <= pair for pair in _ANSWERS):
            continue
        if not (is_verdict_heading(name) or _lists_every_pair(raw)):
            continue
        if _answers(cell_texts(table.columns([k])[0]).unique().to_pylist()) in _ANSWERS:
            doubt = f"Its {described(table.names, [k])} may say which of the pairs are edges."
            if not account.options.unweighted:
                raise InputError(
                    f"{doubt} Head that column tie, or give --weight-column {k + 1}. "
                    "If every row is an edge, give --unweighted."
                )
            account.notices.append(f"{doubt} With --unweighted, every row is an edge.")


def _answers(cells: list[str]) -> set[str]:
    return {text.casefold().removesuffix(".0") for text in cells} - {"", "na"}


def _lists_every_pair(raw: RawEdges) -> bool:
    """Within each group, such as a class, if no row joins two groups."""
    count, apart = len(raw.ids), raw.first != raw.second
    low, high = np.minimum(raw.first, raw.second)[apart], np.maximum(raw.first, raw.second)[apart]
    pairs = sp.csr_array((np.ones(len(low), bool), (low, high)), shape=(count, count))
    sizes = np.bincount(connected_components(pairs, directed=False)[1])
    return bool(sizes.max(initial=0) > 2 and pairs.nnz == (sizes * (sizes - 1) // 2).sum())
