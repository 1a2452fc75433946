"""How numerical kernels are compiled, cached and called."""

import sys
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from functools import partial, update_wrapper
from pathlib import Path
from typing import Any

import numba
import numpy as np

from raymotif.internals import CHANGED, KernelCache
from raymotif.jit.fingerprint import fingerprint
from raymotif.process.interrupts import shielded

CACHED_KERNELS: dict[str, "Kernel"] = {}  # those imported so far, by their full names
# Division by zero is unchecked, or loops would not vectorise.
_OPTIONS: dict[str, Any] = {"fastmath": True, "error_model": "numpy", "nogil": True}
_POLL_SECONDS = 0.02


def kernel(inline: bool = False) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """A decorator that compiles a function with Numba, once a machine.

    A kernel that another calls must be `inline`. Otherwise it would round in one way when just compiled and
    in another when loaded from the cache, and seeded releases would differ.
    """
    return numba.njit(inline="always", **_OPTIONS) if inline else Kernel


class Kernel:
    """A compiled function for Python to call. Ctrl-C takes effect once it has returned."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._name = f"{function.__module__}.{function.__name__}"
        self.dispatcher = numba.njit(**_OPTIONS)(function)
        try:
            self.cache = KernelCache(self.dispatcher, partial(fingerprint, self.dispatcher), self.compile)
        except RuntimeError:  # no folder can hold the cache, as in a read-only container
            return
        except CHANGED:
            warnings.warn(
                f"raymotif cannot cache its kernels with Numba {numba.__version__}, so each process compiles "
                "them anew, which is slow. Upgrade raymotif, or install an earlier Numba.",
                RuntimeWarning,
                stacklevel=1,
            )
            return
        CACHED_KERNELS[self._name] = self

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        while True:
            with suppress(BlockingIOError):
                return shielded(self.dispatcher, *arguments, **keywords)
            time.sleep(_POLL_SECONDS)  # for another process's compiling, which Ctrl-C need not wait for

    def compile(self, signature: tuple, wait: bool = False) -> Any:
        """Compile or load a cached kernel for these argument types, one process at a time.

        If it is another process's turn, this raises `BlockingIOError`, or waits and loads that one's work.
        """
        with ExitStack() as held:
            _lock(self.cache.folder / f"{self._name}.lock", held, wait)
            return shielded(self.cache.compile, signature)


def _lock(path: Path, held: ExitStack, wait: bool) -> None:
    """Lock a file until `held` is closed. Where that cannot be done, processes compile side by side."""
    if sys.platform == "win32":
        return
    try:
        import fcntl

        path.parent.mkdir(parents=True, exist_ok=True)
        file = held.enter_context(path.open("a"))  # NFS locks only what can be written
        fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except ImportError:
        return
    except BlockingIOError:
        raise
    except OSError as error:
        warnings.warn(
            f"Files in {path.parent} cannot be locked ({error.strerror}), so processes cannot take turns to "
            "compile. Set NUMBA_CACHE_DIR to a folder of your own on a local disk.",
            RuntimeWarning,
            stacklevel=1,
        )


def frozen(array: np.ndarray) -> np.ndarray:
    """A read-only view. Arrays from Ray are read-only, and Numba would compile anew for each other kind."""
    view = array.view()
    view.flags.writeable = False
    return view
