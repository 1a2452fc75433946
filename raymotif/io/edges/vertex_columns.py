"""What a source says about its vertices, of which only the columns that --attributes names are ever taken."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from raymotif.io.edges.names import plain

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
    ordered: bool = False  # whether the columns have positions, as in a table

    @staticmethod
    def of(ids: Sequence[str], rows: Sequence[Mapping[Any, Any]]) -> VertexColumns:
        names = sorted({name for row in rows for name in row}, key=str)
        return VertexColumns(ids, list(map(str, names)), lambda k: [row.get(names[k]) for row in rows])


def columns_asked_for(wanted: str, names: Sequence[str], ordered: bool = True) -> list[int]:
    """The columns that one item of --attributes could mean: by name, or else by position from 1."""
    for spell in (str, plain):
        if spell(wanted) and (found := [k for k, name in enumerate(names) if spell(name) == spell(wanted)]):
            return found
    return [k for k in range(len(names)) if ordered and str(k + 1) == wanted]


def parsed(text: str, kind: str) -> Any:
    """A value of the type that its file declares, or its text if it is not of that type."""
    with suppress(KeyError, ValueError):
        return _PARSERS[kind.lower()](text)
    return text
