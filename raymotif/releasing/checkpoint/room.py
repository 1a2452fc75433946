"""The room on disk that a release holds before it pays. Its size follows from public values alone."""

from __future__ import annotations

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import IO

import pyarrow.compute as pc

from raymotif.domain import GraphDomain
from raymotif.errors import InputError
from raymotif.io import LabelledGraph
from raymotif.io.storage import Location
from raymotif.io.storage.locations import local_path
from raymotif.io.storage.room import held_room, is_lack_of_room
from raymotif.releasing.request import RESAMPLING_METHOD, Request
from raymotif.strategies.guided.sizing import most_measured_bytes

_HEADER_BYTES = 2**15  # a receipt, the file's own structure, and the rounding to whole blocks
_BYTES_A_KEPT_EDGE, _BYTES_A_WRITTEN_WEIGHT = 16, 20


class Room:
    """Room that is held for some places, each until just before its file is written."""

    def __init__(self) -> None:
        self._held: dict[str, IO[bytes]] = {}

    def hold_for(self, request: Request, graph: LabelledGraph, folders: Sequence[Path]) -> None:
        """Hold room for the files that were asked for and for a copy in one of `folders`, or refuse."""
        kept = checkpoint_bytes(graph, request.options.method)
        for location, size in (
            (request.output, _least_output_bytes(graph)),
            (request.save_measurements, kept),
        ):
            path = None if location is None else local_path(location)
            if location and path and not self._hold(location, os.path.dirname(path), size):
                raise _no_room(f"{location}, which needs {_megabytes(size)} or more", "use another place")
        held = [self._hold(folder, _nearest_folder(folder), kept) for folder in folders]
        if not any(held):
            raise _no_room(
                f"keeping what the release pays for, which needs up to {_megabytes(kept)} in "
                + " or in ".join(map(str, folders)),
                "set XDG_STATE_HOME to a folder on another disk",
            )

    def free(self, place: Location | None = None) -> None:
        """Give back the room for one place, or for all."""
        for name in list(self._held) if place is None else [os.fspath(place)]:
            if held := self._held.pop(name, None):
                held.close()

    def _hold(self, place: Location, folder: Location, size: int) -> bool:
        """Whether the disk has the room. Any other fault is for whatever writes there to report."""
        try:
            self._held[os.fspath(place)] = held_room(folder, size)
        except OSError as error:
            return not is_lack_of_room(error)
        return True


def checkpoint_bytes(graph: LabelledGraph, method: str) -> int:
    """An upper bound on the first file from which a release of these vertices can resume."""
    count = graph.vertex_count
    public = _HEADER_BYTES + len(json.dumps(graph.ids.to_pylist())) + 16 * count
    if graph.own_ids is not None:
        public += len(json.dumps([repr(vertex) for vertex in graph.vertices()]))
    for attribute in graph.attributes:
        public += len(json.dumps(attribute.values)) + (len(str(len(attribute.values))) + 2) * count
    if method == RESAMPLING_METHOD:
        return public + most_measured_bytes(count, graph.weighted, len(graph.attributes))
    return 2 * public + _BYTES_A_KEPT_EDGE * GraphDomain(count).pair_count


def _least_output_bytes(graph: LabelledGraph) -> int:
    """The output's size at one edge a vertex, since its edges are not known before it is paid for."""
    ids = pc.sum(pc.binary_length(graph.ids)).as_py()
    return _HEADER_BYTES + 2 * ids + _BYTES_A_WRITTEN_WEIGHT * graph.vertex_count


def _nearest_folder(path: Path) -> Path:
    """The folder or its nearest parent that exists. On a full disk, it may not have been made."""
    return next(folder for folder in (path, *path.parents) if os.path.exists(folder))


def _megabytes(size: int) -> str:
    return f"{max(size / 1e6, 0.1):,.1f} MB"


def _no_room(purpose: str, remedy: str) -> InputError:
    return InputError(f"The disk has no room for {purpose}. Nothing was spent. Free some space, or {remedy}.")
