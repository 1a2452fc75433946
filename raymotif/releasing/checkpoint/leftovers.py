"""Which files an unfinished release has written itself. No other is replaced without --force.

A file is known by its content, since the user may have put another in its place.
"""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from raymotif.errors import InputError
from raymotif.io import LabelledGraph, read_graph, storage
from raymotif.io.storage import Location
from raymotif.io.storage.locations import companions_of, last_part, with_suffix
from raymotif.releasing.checkpoint.folder import GRAPH, MEASUREMENTS, Folder
from raymotif.releasing.request import Request
from raymotif.releasing.result import Destination, Release
from raymotif.stored.made_graph import load_made_graph
from raymotif.stored.measurement_list import digest
from raymotif.stored.measurements import load_measurements


def wrote_output(
    destination: Destination, folders: Sequence[Folder], vertices: LabelledGraph | None = None
) -> bool:
    """Whether the output is there, and it and its companions are what the kept graph is written as.

    `vertices` are those that were paid for, by which an output beside a marker is known if no graph is kept.
    """
    if not storage.exists(destination.output):
        return False
    graphs = [path for folder in folders for path in folder.holdings() if path.name == GRAPH]
    for path in graphs:
        with suppress(InputError, OSError):
            made = load_made_graph(path)
            return _is_saved_as(Release(made.graph, made.receipt), destination)
    return vertices is not None and _is_marked(destination.output) and _is_in_our_form(destination, vertices)


def files_left_by(own: Sequence[Folder], others: Sequence[Folder], request: Request) -> list[Location]:
    """The request's files that were written by the runs in its `own` folders, or in those of `others`."""
    files: list[Location] = []
    if request.destination and wrote_output(request.destination, own):
        files += [request.destination.output, *companions_of(request.destination.output)]
    saved = request.save_measurements
    if saved is not None and (content := measured_content(saved)):
        kept = [measured_content(folder.path / MEASUREMENTS) for folder in (*own, *others)]
        if content in kept:
            files.append(saved)
    return files


def measured_content(location: Location) -> str | None:
    """A digest of the measurements in a file. The bytes would differ with its version and its file system."""
    with suppress(InputError):
        return digest(load_measurements(location).measurements)
    return None


def remove_marker(output: Location) -> None:
    with suppress(InputError):
        if _is_marked(output):
            storage.remove(_marker_of(output))


def _is_saved_as(release: Release, destination: Destination) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        trial = Path(folder, last_part(destination.output))
        release.write(trial, escape=destination.escape)
        found, ours = ([os.fspath(file), *companions_of(file)] for file in (destination.output, str(trial)))
        pairs = [pair for pair in zip(found, ours, strict=True) if storage.exists(pair[0])]
        return all(storage.read_bytes(one) == storage.read_bytes(other) for one, other in pairs)


def _is_in_our_form(destination: Destination, vertices: LabelledGraph) -> bool:
    """Whether the output has only these vertices, and comes out byte for byte when it is read and written."""
    if any(map(storage.exists, companions_of(destination.output))):  # then it is some finished release
        return False
    with suppress(InputError, OSError), tempfile.TemporaryDirectory() as folder:
        found = read_graph(destination.output, signed=True).graph
        if not set(found.ids.to_pylist()) <= set(vertices.ids.to_pylist()):
            return False
        trial = Path(folder, last_part(destination.output))
        found.write(trial, escape=False)
        return trial.read_bytes() == storage.read_bytes(destination.output)
    return False


def _marker_of(output: Location) -> str:
    """The empty file that earlier versions of raymotif kept beside an output while they wrote it."""
    return with_suffix(output, ".unfinished")


def _is_marked(output: Location) -> bool:
    with suppress(InputError):
        return storage.exists(_marker_of(output)) and not storage.read_bytes(_marker_of(output))
    return False
