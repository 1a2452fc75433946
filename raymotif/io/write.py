"""Saving a graph in the format of the extension, and checking beforehand that it can be saved."""

from __future__ import annotations

from functools import partial
from pathlib import PurePath

import pyarrow as pa
import pyarrow.compute as pc

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.edges.graph_with_ids import GraphWithIds
from raymotif.io.formats.table import OUTPUTS
from raymotif.io.storage.locations import Location, path_part
from raymotif.io.tables.escaping import looks_like_formula


def check_output(
    location: Location, ids: pa.Array | None = None, *, force: bool = False, escape: bool = True
) -> None:
    """Refuse whatever could make saving a graph over `ids` fail. Without ids, check the place alone."""
    storage.check_location(location)
    extension = _extension(location)
    if extension not in OUTPUTS:
        known = ", ".join(OUTPUTS)
        raise InputError(f"Cannot tell which format to write from the name {location}. End it in: {known}.")
    if not isinstance(escape, bool) or not isinstance(force, bool):
        raise InputError("force and escape must each be true or false.")
    storage.check_writable(location, force)
    if ids is not None and (forbidden := OUTPUTS[extension].forbidden):
        unfit = ids.filter(pc.match_substring_regex(ids, forbidden))
        if len(unfit):
            raise InputError(
                f"Cannot write {location}: a {extension} file cannot hold the control character in the id "
                f"{unfit[0].as_py()!r}. Write .parquet instead, or change the id."
            )


def needs_escape(location: Location, ids: pa.Array) -> bool:
    """Whether escaping changes any id. It looks at all ids, as the ones that have edges are private."""
    kind = OUTPUTS.get(_extension(location))
    return kind is not None and kind.escapes and bool(pc.any(looks_like_formula(ids)).as_py())


def write_graph(graph: GraphWithIds, location: Location, *, force: bool, escape: bool) -> None:
    check_output(location, graph.ids, force=force, escape=escape)
    extension = _extension(location)
    kind = OUTPUTS[extension]
    options = {**kind.outputs[extension], **({"escape": escape} if kind.escapes else {})}
    storage.write_atomically(location, partial(kind.function("write"), graph, **options), force=force)


def _extension(location: Location) -> str:
    return PurePath(path_part(location)).suffix.lower()
