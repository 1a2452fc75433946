"""How numerical kernels are compiled."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np


def kernel(inline: bool = False) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile with Numba, once a machine. Division by zero is unchecked, or loops would not vectorise."""
    options: dict[str, Any] = {"fastmath": True, "error_model": "numpy", "nogil": True}

    def compile_function(function: Callable[..., Any]) -> Callable[..., Any]:
        if inline:
            return numba.njit(function, inline="always", **options)
        try:
            return numba.njit(function, cache=True, **options)
        except RuntimeError:  # no folder can hold the cache, as in a read-only container
            return numba.njit(function, **options)

    return compile_function


def frozen(array: np.ndarray) -> np.ndarray:
    """A read-only view. Arrays from Ray are read-only, and Numba would compile anew for each other kind."""
    view = array.view()
    view.flags.writeable = False
    return view
