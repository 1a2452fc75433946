"""How numerical kernels are compiled and called."""

import time
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

import numpy as np
from numba.core.registry import CPUDispatcher

from raymotif.jit.cache import KernelCache
from raymotif.jit.shielding import shielded

CACHED_KERNELS: dict[str, Any] = {}  # those imported so far, by their full names
_POLL_SECONDS = 0.02


class _Kernel(CPUDispatcher):
    """Ctrl-C takes effect once the kernel has been compiled or loaded, and has returned."""

    _cache: Any

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        while True:
            with suppress(BlockingIOError):
                return shielded(super().__call__, *arguments, **keywords)
            time.sleep(_POLL_SECONDS)  # for another process's compiling, which Ctrl-C need not wait for

    def compile(self, signature: Any, wait: bool = False) -> Any:
        """If another process is compiling this kernel, raise `BlockingIOError`, or wait and load its work."""
        turn = self._cache.turn(wait) if isinstance(self._cache, KernelCache) else nullcontext()
        with turn:
            return shielded(super().compile, signature)


def kernel(inline: bool = False) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile with Numba, once a machine. Division by zero is unchecked, or loops would not vectorise.

    A kernel that another calls must be `inline`. Otherwise it rounds in one way when just compiled and in
    another when loaded from the cache, and seeded releases differ.
    """
    options = {"nopython": True, "fastmath": True, "error_model": "numpy", "nogil": True}

    def compile_function(function: Callable[..., Any]) -> Callable[..., Any]:
        if inline:
            return _Kernel(function, targetoptions=options | {"inline": "always"})
        compiled = _Kernel(function, targetoptions=dict(options))
        with suppress(RuntimeError):  # no folder can hold the cache, as in a read-only container
            compiled._cache = KernelCache(compiled)
            CACHED_KERNELS[f"{function.__module__}.{function.__name__}"] = compiled
        return compiled

    return compile_function


def cached_signatures(compiled: Any) -> list[tuple]:
    """The argument types for which the cache has this kernel, compiled for this kind of processor."""
    with suppress(Exception):
        return compiled._cache.signatures(compiled.targetctx.codegen())
    return []


def load_compiled() -> None:
    """Load now what the kernels imported so far would load from the cache on their first calls."""
    for compiled in CACHED_KERNELS.values():
        compiled.targetctx.refresh()
        for signature in cached_signatures(compiled):
            compiled.compile(signature, wait=True)


def frozen(array: np.ndarray) -> np.ndarray:
    """A read-only view. Arrays from Ray are read-only, and Numba would compile anew for each other kind."""
    view = array.view()
    view.flags.writeable = False
    return view
