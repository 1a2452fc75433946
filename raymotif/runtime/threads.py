"""One thread a task: parallelism comes from Ray, and seeded results must not depend on a thread count."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable
from functools import lru_cache
from typing import Any

# SciPy has a BLAS of its own, which Numba uses too. Loaded now, it gets its threads back afterwards.
import scipy.linalg  # noqa: F401
from threadpoolctl import LibController, ThreadpoolController

from raymotif.work import Result

# A library that is loaded in the middle of a call is out of threadpoolctl's reach, but reads these.
_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "OMP_NUM_THREADS",
)


class _Limit:
    """Thread counts belong to the whole process, so they go back only when the last call has ended."""

    def __init__(self) -> None:
        self._lock, self._calls = threading.Lock(), 0
        self._variables: dict[str, str | None] = {}
        self._counts: dict[str, tuple[LibController, int]] = {}

    def __enter__(self) -> None:
        with self._lock:
            for library in _libraries(len(sys.modules)):
                self._counts.setdefault(library.filepath, (library, library.num_threads))
                library.set_num_threads(1)
            if not self._calls:
                self._variables = {name: os.environ.get(name) for name in _VARIABLES}
                os.environ.update(dict.fromkeys(_VARIABLES, "1"))
            self._calls += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._calls -= 1
            if self._calls:
                return
            while self._counts:
                library, count = self._counts.popitem()[1]
                library.set_num_threads(count)
            for name, value in self._variables.items():
                if value is None:
                    os.environ.pop(name, None)
                else:
                    os.environ[name] = value


_LIMIT = _Limit()


def on_one_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    with _LIMIT:
        return function(*arguments)


@lru_cache(maxsize=1)
def _libraries(modules_loaded: int) -> list[LibController]:
    """Finding the thread pools takes milliseconds, so it is done again only after an import."""
    return ThreadpoolController().lib_controllers
