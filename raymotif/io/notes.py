"""What the owner is told about a reading, and the wording that its messages share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

from raymotif.errors import InputError


@dataclass(repr=False)
class Notes:
    """The notices of one reading, how its source was read, and what was dropped. All of it is private."""

    notices: list[str] = field(default_factory=list)
    read_as: dict[str, str] = field(default_factory=dict)
    dropped: dict[str, int] = field(default_factory=dict)

    def add(self, notice: str) -> None:
        self.notices.append(notice)

    def drop(self, kind: str, count: int, notice: str) -> None:
        if count:
            self.dropped[kind] = int(count)
            self.add(notice)


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def shown(text: object) -> str:
    """A value from the input, short enough for a message."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:40] + "…")


@contextmanager
def naming(name: object) -> Iterator[None]:
    """Put the name of the input before a reader's message, unless the message opens with it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith((f"{name} is ", f"{name}: ", f"Cannot read {name}:")):
            raise
        raise InputError(f"{name}: {error}") from None


def listed_names(names: Sequence[object]) -> str:
    return ", ".join(map(shown, names[:8])) or "none"
