"""Saving a graph in the format of the extension, and checking beforehand that it can be saved."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import PurePath
from typing import TYPE_CHECKING, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import storage, writers
from raymotif.io.escaping import looks_like_formula
from raymotif.io.storage import Location
from raymotif.io.storage.locations import path_part

if TYPE_CHECKING:
    from raymotif.io.labelled import LabelledGraph

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_WRITERS: dict[str, Callable[[LabelledGraph, BinaryIO], None]] = {
    ".parquet": writers.write_parquet,
    ".graphml": writers.write_graphml,
    ".gml": writers.write_gml,
    ".mtx": writers.write_matrix_market,
}
_FORBIDDEN = {".csv": r"\x00", ".tsv": r"\x00", ".graphml": r"[\x00-\x08\x0b\x0c\x0e-\x1f\x{fffe}\x{ffff}]"}


def check_output(
    location: Location, ids: pa.Array | None = None, *, force: bool = False, escape: bool = True
) -> None:
    """Refuse whatever could make saving a graph over `ids` fail. Without ids, check the place alone."""
    storage.check_location(location)
    extension = _extension(location)
    if extension not in _DELIMITERS | _WRITERS:
        known = ", ".join(_DELIMITERS | _WRITERS)
        raise InputError(f"Cannot tell which format to write from the name {location}. End it in: {known}.")
    if not isinstance(escape, bool) or not isinstance(force, bool):
        raise InputError("force and escape must each be true or false.")
    storage.check_writable(location, force)
    if ids is not None and extension in _FORBIDDEN:
        unfit = ids.filter(pc.match_substring_regex(ids, _FORBIDDEN[extension]))
        if len(unfit):
            raise InputError(
                f"Cannot write {location}: a {extension} file cannot hold the control character in the id "
                f"{unfit[0].as_py()!r}. Write .parquet instead, or change the id."
            )


def needs_escape(location: Location, ids: pa.Array) -> bool:
    """Whether escaping changes any id. It looks at all ids, as the ones that have edges are private."""
    return _extension(location) in _DELIMITERS and bool(pc.any(looks_like_formula(ids)).as_py())


def write_graph(graph: LabelledGraph, location: Location, *, force: bool, escape: bool) -> None:
    check_output(location, graph.ids, force=force, escape=escape)
    extension = _extension(location)
    write = _WRITERS.get(extension) or partial(
        writers.write_delimited, delimiter=_DELIMITERS[extension], escape=escape
    )
    storage.write_atomically(location, partial(write, graph), force=force)


def _extension(location: Location) -> str:
    return PurePath(path_part(location)).suffix.lower()
