"""How numerical kernels are compiled."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache

CACHED_KERNELS: dict[str, Any] = {}  # those imported so far, by their full names


class _ForgivingCache(FunctionCache):
    """Kernels first run after the budget is spent, so a damaged cache or a full disk must not stop them."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)


def kernel(inline: bool = False) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile with Numba, once a machine. Division by zero is unchecked, or loops would not vectorise.

    A kernel that another calls must be `inline`. Otherwise it rounds in one way when just compiled and in
    another when loaded from the cache, and seeded releases differ.
    """
    options: dict[str, Any] = {"fastmath": True, "error_model": "numpy", "nogil": True}

    def compile_function(function: Callable[..., Any]) -> Callable[..., Any]:
        if inline:
            return numba.njit(function, inline="always", **options)
        compiled: Any = numba.njit(function, **options)
        with suppress(RuntimeError):  # no folder can hold the cache, as in a read-only container
            compiled._cache = _ForgivingCache(function)
            compiled.compile = partial(_compile_once, compiled, compiled.compile)
            CACHED_KERNELS[f"{function.__module__}.{function.__name__}"] = compiled
        return compiled

    return compile_function


def _compile_once(compiled: Any, compile_now: Callable[..., Any], signature: Any, wait: bool = True) -> Any:
    """If another process is compiling this kernel, wait and load its result, or raise `BlockingIOError`."""
    with _turn(os.path.join(compiled._cache.cache_path, f"{compiled.__name__}.lock"), wait):
        return compile_now(signature)


@contextmanager
def _turn(path: str, wait: bool) -> Iterator[None]:
    with ExitStack() as held:
        if sys.platform != "win32":
            try:
                import fcntl

                fcntl.flock(
                    held.enter_context(open(path, "a")), fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB)
                )
            except BlockingIOError:
                raise
            except (OSError, ImportError):
                pass
        yield


def cached_signatures(compiled: Any) -> list[tuple]:
    """The argument types for which the cache has this kernel, compiled for this kind of processor."""
    with suppress(Exception):
        cache, codegen = compiled._cache, compiled.targetctx.codegen()
        return [key[0] for key in cache._cache_file._load_index() if key == cache._index_key(key[0], codegen)]
    return []


def load_compiled() -> None:
    """Load now what the kernels imported so far would load from the cache on their first calls."""
    for compiled in CACHED_KERNELS.values():
        compiled.targetctx.refresh()
        for signature in cached_signatures(compiled):
            compiled.compile(signature)


def frozen(array: np.ndarray) -> np.ndarray:
    """A read-only view. Arrays from Ray are read-only, and Numba would compile anew for each other kind."""
    view = array.view()
    view.flags.writeable = False
    return view
