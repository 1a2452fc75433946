"""Choosing one kind of edge, with --relation, from a source that holds several."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from raymotif.errors import InputError
from raymotif.io.account import Account, counted, shown

EVERY_RELATION = "*"


def note_joined(relations: Sequence[str], account: Account) -> None:
    if len(names := sorted(set(relations))) > 1:
        listed = ", ".join(map(shown, names[:8]))
        account.notices.append(f"Joined the relations {listed}. To read only one, give --relation.")


def chosen_relation(relations: Sequence[str], account: Account, declared: Sequence[str] = ()) -> np.ndarray:
    """Which edges are of the wanted relation. `relations` has that of each edge."""
    wanted, names = account.options.relation, sorted({*relations, *declared})
    listed = ", ".join(map(shown, names[:8])) or "none"
    if wanted is None and len(names) > 1:
        raise InputError(
            f"It holds several relations: {listed}. Choose one with --relation, or give "
            f"--relation '{EVERY_RELATION}' to join them, with --merge sum if they have weights."
        )
    if wanted in (None, EVERY_RELATION):
        account.read_as["relation"] = listed
        return np.ones(len(relations), bool)
    if wanted not in names:
        raise InputError(f"It has no relation {shown(wanted)}. Give --relation with one of: {listed}.")
    account.read_as["relation"] = shown(wanted)
    chosen = np.fromiter((relation == wanted for relation in relations), bool, len(relations))
    others = len(chosen) - int(chosen.sum())
    account.drop("other_relations", others, f"Dropped {counted(others, 'edge')} of other relations.")
    return chosen
