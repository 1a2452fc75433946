"""A vertex attribute that the owner has declared public. It may steer a method at no cost in budget."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

Value: TypeAlias = str | int | float | bool | None


@dataclass(frozen=True, eq=False, repr=False)
class Attribute:
    """Vertex k has the value `values[codes[k]]`.

    The values are distinct, all in use, sorted and of one type. A missing value is None, and stands last.
    """

    name: str
    codes: np.ndarray  # int32
    values: tuple[Value, ...]

    @staticmethod
    def of(name: str, cells: Sequence[Any]) -> Attribute:
        """From each vertex's value. None, NaN and empty text are missing."""
        column = _of_one_type([None if _is_missing(cell) else cell for cell in cells])
        values = tuple(sorted(set(column), key=_rank))
        code = {value: k for k, value in enumerate(values)}
        return Attribute(name, np.array([code[value] for value in column], np.int32), values)

    @property
    def kind(self) -> type:
        return next((type(value) for value in self.values if value is not None), str)

    def column(self) -> list[Value]:
        """The value of each vertex."""
        return [self.values[code] for code in self.codes.tolist()]

    def sizes(self) -> np.ndarray:
        """How many vertices have each value."""
        return np.bincount(self.codes, minlength=len(self.values))

    def equals(self, other: Attribute) -> bool:
        return (self.name, self.values) == (other.name, other.values) and np.array_equal(
            self.codes, other.codes
        )

    def reordered(self, order: np.ndarray) -> Attribute:
        """For the same vertices, where the new vertex k is the old `order[k]`."""
        return replace(self, codes=self.codes[order])


def _is_missing(cell: Any) -> bool:
    return cell is None or cell == "" or (isinstance(cell, Real) and cell != cell)


def _of_one_type(cells: list[Any]) -> list[Value]:
    """Truth values or numbers where all are such, in a range that every format holds, and otherwise text."""
    known = [cell for cell in cells if cell is not None]
    truths = sum(isinstance(cell, bool | np.bool_) for cell in known)
    kind: type = bool if truths == len(known) else str
    if not truths and all(isinstance(cell, Real) and _is_exact(cell) for cell in known):
        # One missing value turns a frame's integers into floats.
        kind = int if all(isinstance(cell, Integral) or cell % 1 == 0 for cell in known) else float
    return [None if cell is None else kind(cell) for cell in cells]


def _is_exact(number: Any) -> bool:
    return bool(abs(number) < 2**53)


def _rank(value: Value) -> tuple[int, float, str]:
    """Text that spells a whole number sorts as one, so that year 9 comes before year 10."""
    if not isinstance(value, str):
        return (2, 0, "") if value is None else (0, value, "")
    is_whole = value.isascii() and value.isdecimal() and len(value) < 20
    return (0, int(value), value) if is_whole else (1, 0, value)
