"""What each format's reader hands over: the edges as listed, and an account of how they were read."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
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
    typed: bool = False  # whether this kind of source can hold ids that are not text, whatever its rows hold


@dataclass(repr=False)
class Account:
    """The options of one reading, and what the owner is told about it. All of it is private."""

    options: ReadOptions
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


def matrix_weights(cells: Listing, account: Account) -> Listing:
    """The non-zero cells of a matrix are its edges. They are weights only on request."""
    values, options = cells.weights, account.options
    assert values is not None
    if not np.isfinite(values).all():
        where = cells.place(int(np.argmin(np.isfinite(values))))
        raise InputError(f"The cell at {where} is not a finite number. Put 0 where there is no edge.")
    kept = np.flatnonzero(values)
    if not options.demands_weights and not options.ignores_weights and (values[kept] != 1).any():
        account.notices.append(
            "Each non-zero cell is an edge of weight 1. To keep the values, give --weighted."
        )
    return replace(
        cells,
        first=cells.first[kept],
        second=cells.second[kept],
        weights=values[kept] if options.demands_weights else None,
        place=lambda entry: cells.place(int(kept[entry])),
    )


@contextmanager
def naming(name: object) -> Iterator[None]:
    """Put the name of the input before a reader's message, unless the message opens with it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith((f"{name} is ", f"{name}: ", f"Cannot read {name}:")):
            raise
        raise InputError(f"{name}: {error}") from None
