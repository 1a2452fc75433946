"""What a source says about its vertices, of which only the columns that --attributes names are ever taken."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
# By the names of types in GraphML and GEXF.
_PARSERS: dict[str, Callable[[str], Any]] = {
    **dict.fromkeys(("int", "integer", "long", "short", "byte"), int),
    **dict.fromkeys(("float", "double"), float),
    "boolean": lambda text: _TRUTHS[text.lower()],
}


class VertexColumns(NamedTuple):
    ids: Sequence[str | None]  # for each row
    names: Sequence[str]
    cells: Callable[[int], Sequence[Any]]  # of the column `names[k]`, one for each row

    @staticmethod
    def of(ids: Sequence[str], rows: Sequence[Mapping[Any, Any]]) -> VertexColumns:
        names = sorted({name for row in rows for name in row}, key=str)
        return VertexColumns(ids, list(map(str, names)), lambda k: [row.get(names[k]) for row in rows])


def parsed(text: str, kind: str) -> Any:
    """A value of the type that its file declares, or its text if it is not of that type."""
    with suppress(KeyError, ValueError):
        return _PARSERS[kind.lower()](text)
    return text
