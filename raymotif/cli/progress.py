"""The phases of a long command, on stderr."""

from __future__ import annotations

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from raymotif.cli.display import tell

if TYPE_CHECKING:
    from raymotif.releasing.request import Listener


@contextmanager
def listening(quiet: bool, spinner: bool = True) -> Iterator[Listener]:
    """A listener that shows a release's notices, and its phases unless `quiet`.

    The phases get a spinner on a terminal, and a plain line each in a log or where several run at once.
    """
    from raymotif.releasing.request import Listener

    if quiet:
        yield Listener(notice=_tell_notice)
    elif spinner and sys.stderr.isatty():
        with _spinner() as begin:
            yield Listener(begin, _tell_notice)
    else:
        yield Listener(lambda phase: tell(f"{phase}..."), _tell_notice)


def _tell_notice(notice: str) -> None:
    tell(f"Notice: {notice}")


@contextmanager
def _spinner() -> Iterator[Callable[[str], None]]:
    from rich.console import Console
    from rich.text import Text

    console, current, began = Console(stderr=True), "", time.monotonic()

    def begin(phase: str) -> None:
        nonlocal current, began
        if current:
            console.print(
                Text.assemble(("✓ ", "green"), current, (f"  {time.monotonic() - began:.1f} s", "dim"))
            )
        current, began = phase, time.monotonic()
        status.update(Text(phase))

    with console.status("") as status:
        yield begin
        begin("")
