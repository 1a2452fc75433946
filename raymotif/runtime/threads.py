"""One thread a task: parallelism comes from Ray, and seeded results must not depend on a thread count."""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from threadpoolctl import ThreadpoolController

from raymotif.work import Result


def on_one_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    with _controller(len(sys.modules)).limit(limits=1):
        return function(*arguments)


@lru_cache(maxsize=1)
def _controller(modules_loaded: int) -> ThreadpoolController:
    """Finding the thread pools takes milliseconds, so it is done again only after an import."""
    return ThreadpoolController()
