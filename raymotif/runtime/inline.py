"""Doing work in this process, on one thread: all of a release with `--ray off`, and each piece of one on Ray.

Parallelism comes from Ray alone, since a seeded result must not depend on a count of threads.
"""

import os
import pickle
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

# SciPy has a BLAS of its own, which Numba uses too. Loaded now, it gets its threads back afterwards.
import scipy.linalg  # noqa: F401

from raymotif.executor import Announce, Result, Shared
from raymotif.process.environment import environment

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


class InlineExecutor:
    """The `Executor` of `--ray off`. It hands values over as Ray does, so seeded releases agree exactly."""

    def __init__(self, announce: Announce = lambda phase: None) -> None:
        self._announce = announce

    def share(self, value: Any) -> Shared:
        return _as_sent(value)

    def fetch(self, shared: Shared) -> Any:
        return shared

    def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        return _as_sent(on_one_thread(task, *_as_sent(arguments)))

    def run_each(self, task: Callable[..., Result], calls: Sequence[tuple]) -> list[Result]:
        return [self.run(task, *arguments) for arguments in calls]

    def repeat(self, work: Callable[..., Result], calls: Sequence[tuple]) -> list[Result]:
        return [_as_sent(on_one_thread(work, self, *_as_sent(arguments))) for arguments in calls]

    def repeat_once(self, work: Callable[..., Result], calls: Sequence[tuple]) -> list[Result | None]:
        return [*self.repeat(work, calls)]

    def cpu_count(self) -> int:
        return 1

    def announce(self, phase: str) -> None:
        self._announce(phase)


def _as_sent(value: Any) -> Any:
    """The value as Ray would deliver it, without copying the arrays that are contiguous.

    Those arrive read-only, and the others contiguous, which changes the last bit of a sum over them.
    """
    buffers: list[pickle.PickleBuffer] = []
    pickled = pickle.dumps(value, protocol=5, buffer_callback=buffers.append)
    return pickle.loads(pickled, buffers=[buffer.raw().toreadonly() for buffer in buffers])


def on_one_thread(function: Callable[..., Result], *arguments: Any) -> Result:
    """The function's result, with every numerical library held to one thread meanwhile."""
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
