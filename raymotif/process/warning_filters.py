"""No warning filter may lose a result that has been paid for."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def warnings_never_raise() -> Iterator[None]:
    """Show the warnings that `-W error` would raise. Other filters hold as they are."""
    filters: Any = warnings.filters
    if not any(action == "error" for action, *_ in filters):
        yield  # `catch_warnings` is not thread-safe, so it is used only where it must be
        return
    with warnings.catch_warnings():
        lenient: Any = [("default" if action == "error" else action, *rest) for action, *rest in filters]
        warnings.filters = lenient
        yield
