"""One thread a task: parallelism comes from Ray, and seeded results must not depend on a thread count."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

# SciPy has a BLAS of its own, which Numba uses too. Loaded now, it gets its threads back afterwards.
import scipy.linalg  # noqa: F401

from raymotif.executor import Result
from raymotif.runtime.local import environment

# Importing it sets KMP_DUPLICATE_LIB_OK, which would outlast the release.
with environment({}):
    from threadpoolctl import ThreadpoolController

# A library that is loaded in the middle of a call is out of threadpoolctl's reach, but reads these.
_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "OMP_NUM_THREADS",
    "KMP_DUPLICATE_LIB_OK",  # or Intel's OpenMP ends a process that has loaded another
)
# Thread counts belong to the whole process, so one call's end would lift the limit on another's.
_TURN = threading.RLock()


def on_one_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    with _TURN, _controller(len(sys.modules)).limit(limits=1), _late_libraries_limited():
        return function(*arguments)


@lru_cache(maxsize=1)
def _controller(modules_loaded: int) -> ThreadpoolController:
    """Finding the thread pools takes milliseconds, so it is done again only after an import."""
    return ThreadpoolController()


@contextmanager
def _late_libraries_limited() -> Iterator[None]:
    before = {name: value for name in _VARIABLES if (value := os.environ.get(name)) != "1"}
    os.environ.update(dict.fromkeys(before, "1"))
    try:
        yield
    finally:
        for name, value in before.items():
            if value is None:
                os.environ.pop(name, None)
            else:
                os.environ[name] = value
