"""How numerical kernels are compiled."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
import numpy as np
from numba.core.caching import FunctionCache

_CACHED: list[Any] = []


class _ForgivingCache(FunctionCache):
    """Kernels first run after the budget is spent, so a damaged cache or a full disk must not stop them."""

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def holds(self, signature: Any, context: Any) -> bool:
        """The index also lists what was compiled for other processors."""
        return self._index_key(signature, context.codegen()) in self._cache_file._load_index()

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
            _CACHED.append(compiled)
        return compiled

    return compile_function


def load_compiled() -> None:
    """Load now what the kernels imported so far would load from the cache on their first calls."""
    for compiled in _CACHED:
        compiled.targetctx.refresh()
        with suppress(Exception):
            for signature, *_ in compiled._cache._cache_file._load_index():
                if compiled._cache.holds(signature, compiled.targetctx):
                    compiled.compile(signature)


def frozen(array: np.ndarray) -> np.ndarray:
    """A read-only view. Arrays from Ray are read-only, and Numba would compile anew for each other kind."""
    view = array.view()
    view.flags.writeable = False
    return view
