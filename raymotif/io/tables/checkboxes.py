"""Surveys with a box to tick for each person, whose id stands in the heading, as REDCap exports them."""

from __future__ import annotations

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.missing import UNKNOWN, is_among, matches
from raymotif.io.edges.names import checkbox
from raymotif.io.edges.weights import NO
from raymotif.io.tables.column_types import cell_texts


def ticked_ids(
    names: list[str], cells: dict[int, pa.ChunkedArray], source: int, targets: list[int], account: Account
) -> dict[int, pa.ChunkedArray]:
    """Each column of boxes as a column of nominees: the id in its heading where it is ticked, else empty."""
    choices = {k: box.choice for k in targets if (box := checkbox(names[k]))}
    if len(choices) < len(targets):
        return {}
    if account.options.vertices is None and not is_among(cell_texts(cells[source]), choices.values()).any():
        raise InputError(
            f"No box is headed with the id of a respondent: one has {shown(choices[targets[0]])}. Give "
            "--source-column a column that spells the respondents as the boxes do, or correct the headings."
        )
    account.read_as["boxes"] = "a tick is an edge to the id in the heading"
    return {k: _where_ticked(cell_texts(cells[k]), choice, account) for k, choice in choices.items()}


def _where_ticked(marks: pa.ChunkedArray, choice: str, account: Account) -> pa.ChunkedArray:
    unticked = matches(marks, NO) | is_among(marks, {"", *UNKNOWN, *account.options.missing})
    return pa.chunked_array([pc.if_else(unticked, "", choice)], pa.string())
