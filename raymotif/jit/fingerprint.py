"""What a kernel is compiled from. Numba itself notices only a change to the kernel's own file."""

import hashlib
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from raymotif.internals import numba_definition

# Numba compiles its own versions of what these hold.
_BUILT_IN = {"builtins", "math", "numba", "numpy"}


def fingerprint(dispatcher: Any) -> str:
    """A digest of a kernel's options and code, and of each constant and kernel that it uses at any depth."""
    return hashlib.sha256(repr(list(_ingredients(dispatcher, [], ()))).encode()).hexdigest()


def _ingredients(value: Any, names: list[str], inside: tuple[int, ...]) -> Iterator[object]:
    """`names` are those in the code that uses the value, and `inside` is what led to it."""
    if id(value) in inside:
        return
    inside = (*inside, id(value))
    if definition := numba_definition(value):
        yield from _ingredients(definition, names, inside)
    elif isinstance(value, FunctionType):
        used = _names_in(value.__code__)
        captured = tuple(cell.cell_contents for cell in value.__closure__ or ())
        parts = (value.__code__, value.__defaults__, captured, _named(value.__globals__, used))
        yield from _ingredients(parts, used, inside)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_names
        yield from _ingredients(value.co_consts, names, inside)
    elif isinstance(value, ModuleType | type):
        yield value.__name__
        if getattr(value, "__module__", value.__name__).partition(".")[0] not in _BUILT_IN:
            yield from _ingredients(_named(vars(value), names), names, inside)
    elif isinstance(value, tuple):
        yield getattr(value, "_fields", ()), [list(_ingredients(part, names, inside)) for part in value]
    elif isinstance(value, np.ndarray | np.generic):
        yield value.dtype, value.shape, value.tobytes()
    else:
        yield getattr(value, "__qualname__", value)  # a function's `repr` may hold its address


def _names_in(code: CodeType) -> list[str]:
    inner = [name for part in code.co_consts if isinstance(part, CodeType) for name in _names_in(part)]
    return [*code.co_names, *inner]


def _named(namespace: Any, names: list[str]) -> tuple:
    return tuple(namespace[name] for name in names if name in namespace)
