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
    """Shows the phases and the notices of a release."""
    from raymotif.releasing.request import Listener

    try:
        with phases(quiet, spinner) as begin:
            yield Listener(begin, lambda notice: tell(f"Notice: {notice}"))
    except (KeyboardInterrupt, SystemExit) as stop:
        advice = getattr(stop, "__notes__", [])
        tell(" ".join(["Interrupted.", *advice]))
        raise


@contextmanager
def phases(quiet: bool, spinner: bool = True) -> Iterator[Callable[[str], None]]:
    """A spinner on a terminal, and a plain line for each phase in a log or where several run at once."""
    if quiet:
        yield lambda phase: None
    elif spinner and sys.stderr.isatty():
        yield from _spinner()
    else:
        yield lambda phase: tell(f"{phase}...")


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
