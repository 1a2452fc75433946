"""Keeping Ctrl-C out of Numba and LLVM, which call back into Python and lose or garble what is raised."""

import _signal  # `signal` turns each handler into an enum if it can, which costs 0.1 ms a kernel call
import threading
from collections.abc import Callable
from typing import Any

# SIGINT's handler is the last to come back, so that Ctrl-C cannot keep another from doing so.
_STOPS = [getattr(_signal, name) for name in ("SIGHUP", "SIGTERM", "SIGINT") if hasattr(_signal, name)]


def shielded(function: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
    """The function's result. Python's handlers of requests to stop run only after it has returned."""
    if threading.current_thread() is not threading.main_thread():  # the only one that runs handlers
        return function(*arguments, **keywords)
    handlers = {number: handler for number in _STOPS if callable(handler := _signal.getsignal(number))}
    received: dict[int, Any] = {}
    try:
        for number in handlers:
            _signal.signal(number, received.setdefault)
        return function(*arguments, **keywords)
    finally:
        for number, handler in handlers.items():
            _signal.signal(number, handler)
        for number, frame in received.items():
            handlers[number](number, frame)
