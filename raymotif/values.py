"""Telling what kind of value a caller gave, and naming its option. It imports nothing heavy."""

import os
from numbers import Integral, Real
from typing import TypeGuard

from raymotif.errors import InputError


def flag(option: str) -> str:
    """The flag for a Python keyword."""
    return "--" + option.replace("_", "-")


def is_path(value: object) -> TypeGuard[str | os.PathLike[str]]:
    """Whether it is a path or a URI, as opposed to data in memory."""
    return isinstance(value, str | os.PathLike)


def is_line(value: object) -> TypeGuard[str]:
    """Whether it is printable text that is not blank, as a name must be."""
    return isinstance(value, str) and bool(value.strip()) and value.isprintable()


def is_real(value: object) -> TypeGuard[float]:
    """Whether it is a real number. NumPy's numbers count, and True and False do not."""
    return isinstance(value, Real) and not isinstance(value, bool)


def is_integer(value: object) -> TypeGuard[int]:
    return is_real(value) and isinstance(value, Integral)


def whole_number(option: str, value: object, least: int) -> int:
    """The value of `option` as an int, or an `InputError` if it is no whole number of at least `least`."""
    if not (is_integer(value) and value >= least):
        raise InputError(f"{flag(option)} must be a whole number of at least {least}, but is {value!r}.")
    return int(value)
