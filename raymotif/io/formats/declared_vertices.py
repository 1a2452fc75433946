"""What the formats that declare their vertices share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from raymotif.errors import InputError
from raymotif.io.notes import shown
from raymotif.io.tables.table import Place

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
# By the names of types in GraphML and GEXF.
_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: _TRUTHS[text.lower()],
}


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


def parsed(text: str, kind: str) -> Any:
    """A value of the type that its file declares, or its text if it is not of that type."""
    with suppress(KeyError, ValueError):
        return _PARSERS[kind.lower()](text)
    return text
