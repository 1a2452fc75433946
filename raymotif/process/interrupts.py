"""Putting off Ctrl-C and other requests to stop, while stopping would lose something."""

import _signal  # `signal` turns each handler into an enum if it can, which costs 0.1 ms a kernel call
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from typing import Any

# SIGINT's handler is the last to come back, so that Ctrl-C cannot keep another from doing so.
_STOPS = [getattr(_signal, name) for name in ("SIGHUP", "SIGTERM", "SIGINT") if hasattr(_signal, name)]
_HOLDING = ContextVar("holding", default=False)


def exiting_on_termination() -> AbstractContextManager[None]:
    """Make a signal that would end the process on the spot raise `SystemExit`, so that it cleans up."""
    return _handling(lambda number, frame: sys.exit(128 + number), lambda old: old == signal.SIG_DFL)


def uninterrupted() -> AbstractContextManager[None]:
    """Ignore requests to stop inside the block, so that a second Ctrl-C does not cut cleaning short."""
    return _handling(lambda number, frame: None, _is_heeded)


@contextmanager
def interrupts_held(on_first: Callable[[], None] = lambda: None) -> Iterator[None]:
    """Let a request to stop take effect only when the block has ended. `on_first` is called at once."""
    received: list[int] = []

    def hold(number: int, frame: Any) -> None:
        received.append(number)
        if len(received) == 1:
            with suppress(OSError, RuntimeError):  # the terminal may be gone, or in the middle of a line
                on_first()

    outer = _HOLDING.set(True)
    try:
        with _handling(hold, _is_heeded):
            yield
    finally:
        _HOLDING.reset(outer)
        if received:
            signal.raise_signal(received[0])


def is_holding() -> bool:
    """Whether this thread is inside `interrupts_held`. A batch's threads are stopped by a flag."""
    return _HOLDING.get()


def shielded(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """The function's result. Python's handlers of requests to stop run only after it has returned.

    This is for Numba and LLVM, which call back into Python and lose or garble what is raised there.
    """
    received: dict[int, Any] = {}
    try:
        with _handling(received.setdefault, callable):
            return function(*arguments, **keywords)
    finally:
        for number, frame in received.items():
            _signal.getsignal(number)(number, frame)


def _is_heeded(handler: Any) -> bool:
    """A signal that is ignored, as under `nohup`, stays ignored."""
    return handler not in (None, signal.SIG_IGN)


@contextmanager
def _handling(handler: Callable[[int, Any], Any], replaces: Callable[[Any], bool]) -> Iterator[None]:
    """Give `handler` the requests to stop whose present handler it `replaces`."""
    in_main_thread = threading.current_thread() is threading.main_thread()  # no other gets signals
    present = {number: _signal.getsignal(number) for number in _STOPS if in_main_thread}
    replaced = {number: old for number, old in present.items() if replaces(old)}
    try:
        for number in replaced:
            _signal.signal(number, handler)
        yield
    finally:
        for number, old in replaced.items():
            _signal.signal(number, old)
