"""What the formats that declare their vertices share."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.io.account import Account, shown
from raymotif.io.edges.raw import Place


def labels_or_keys(
    keys: Sequence[str], labels: Sequence[str | None], account: Account, kind: str = "labels"
) -> pa.Array:
    """The ids: the labels if each vertex has its own, and otherwise the keys by which edges name them."""
    usable = all(labels) and len(set(labels)) == len(labels)
    if any(labels) and not usable:
        account.notices.append(f"Some {kind} are missing or repeated, so the ids are the vertices' numbers.")
    account.read_as["ids"] = kind if usable else "numbers"
    return pa.array(labels if usable else keys, pa.string())


def declared_ends(
    keys: Sequence[str], ends: Sequence[Sequence[str]], place: Place
) -> tuple[np.ndarray, np.ndarray]:
    """The place among `keys` of each end of each edge."""
    number: dict[str, int] = {}
    for key in keys:
        if key in number:
            raise InputError(f"The vertex {shown(key)} is declared twice. Give each vertex its own id.")
        number[key] = len(number)
    numbers = np.array([number.get(end, -1) for edge in ends for end in edge], np.int32).reshape(-1, 2)
    if (numbers < 0).any():
        entry, side = np.argwhere(numbers < 0)[0]
        raise InputError(
            f"The edge at {place(entry)} names the vertex {shown(ends[entry][side])}, which is not declared. "
            "Declare it, or remove the edge."
        )
    return numbers[:, 0], numbers[:, 1]
