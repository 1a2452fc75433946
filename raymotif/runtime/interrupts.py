"""Putting off Ctrl-C and other requests to stop, while stopping would lose something."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from typing import Any

_STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]
_HOLDING = ContextVar("holding", default=False)


@contextmanager
def _handling(numbers: list[signal.Signals], handler: Callable[[int, Any], None]) -> Iterator[None]:
    """Only the main thread gets signals. One that is ignored, as under `nohup`, stays ignored."""
    with ExitStack() as undo:
        for number in numbers if threading.current_thread() is threading.main_thread() else ():
            if (before := signal.getsignal(number)) not in (None, signal.SIG_IGN):
                undo.callback(signal.signal, number, before)
                signal.signal(number, handler)
        yield


@contextmanager
def exiting_on_termination() -> Iterator[None]:
    """A signal that would end the process on the spot raises `SystemExit`, so that cleaning up happens."""
    fatal = [number for number in _STOPS if signal.getsignal(number) == signal.SIG_DFL]
    with _handling(fatal, lambda number, frame: sys.exit(128 + number)):
        yield


@contextmanager
def interrupts_held(on_first: Callable[[], None] = lambda: None) -> Iterator[None]:
    """A request to stop takes effect when the block has ended."""
    received: list[int] = []

    def hold(number: int, frame: Any) -> None:
        received.append(number)
        if len(received) == 1:
            with suppress(OSError, RuntimeError):  # the terminal may be gone, or in the middle of a line
                on_first()

    outer = _HOLDING.set(True)
    try:
        with _handling(_STOPS, hold):
            yield
    finally:
        _HOLDING.reset(outer)
        if received:
            signal.raise_signal(received[0])


def is_holding() -> bool:
    """Whether this thread is inside `interrupts_held`. A batch's threads are stopped by a flag."""
    return _HOLDING.get()


@contextmanager
def uninterrupted() -> Iterator[None]:
    """A second Ctrl-C must not cut the cleaning short."""
    with _handling(_STOPS, lambda number, frame: None):
        yield
