"""What each format's reader hands over: the edges as listed, and an account of how they were read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa

from raymotif.io.labelled import OwnIds
from raymotif.io.options import ReadOptions

# Where entry k stands in the input, such as "line 12". It is called for messages only, and may be slow.
Place = Callable[[int], str]


@dataclass(frozen=True, repr=False)
class Listing:
    """Entry k joins `ids[first[k]]` to `ids[second[k]]`. Loops and repeats are still there."""

    ids: pa.Array  # distinct text, in any order
    first: np.ndarray
    second: np.ndarray
    weights: np.ndarray | None
    place: Place
    own_ids: OwnIds | None = None


@dataclass(repr=False)
class Account:
    """The options of one reading, and what the owner is told about it. All of it is private."""

    options: ReadOptions
    extension: str = ""
    notices: list[str] = field(default_factory=list)
    read_as: dict[str, str] = field(default_factory=dict)
    dropped: dict[str, int] = field(default_factory=dict)

    def drop(self, kind: str, count: int, notice: str) -> None:
        if count:
            self.dropped[kind] = int(count)
            self.notices.append(notice)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def shown(text: object) -> str:
    """A value from the input, short enough for a message."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:40] + "…")
