"""What an earlier run has paid for, and whether the input still has the vertices that it would publish."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime

from raymotif.errors import InputError
from raymotif.io import LabelledGraph, Reading, ReadOptions, read_graph, storage
from raymotif.releasing.checkpoint.folder import Folder, Note
from raymotif.releasing.checkpoint.terms import name_of
from raymotif.releasing.pseudonyms import has_the_vertices_of, key_of
from raymotif.releasing.request import Request
from raymotif.releasing.result import Release
from raymotif.runtime.jobs import discreet_errors
from raymotif.stored.measurements import SavedMeasurements
from raymotif.values import is_path

START_OVER = "give --start-over to discard it and spend again"
_OTHER_VERTICES = "the input now has other vertices, or they have other attributes"


@dataclass(frozen=True, repr=False)
class Paid:
    """How far an earlier run got. A batch's own file of measurements comes with no folder or note."""

    work: SavedMeasurements | Release
    charge_id: str | None
    folder: Folder | None = None
    note: Note | None = None
    doubt: str | None = None  # why it may hold people who have withdrawn, where --resume overrules that

    @property
    def vertices(self) -> LabelledGraph:
        return self.work.graph if isinstance(self.work, Release) else self.work.vertices

    @property
    def began(self) -> datetime | None:
        return self.note.began if self.note else None

    @property
    def when(self) -> str:
        return f"at {self.note.when}" if self.note and self.began else "in an earlier run"

    @property
    def knows_time_of_input(self) -> bool:
        return bool(self.note and self.began and self.note.terms.modified[0] is not None)


def checked_against_input(
    paid: Paid, request: Request, read: Callable[[], Reading], otherwise: str = START_OVER
) -> Paid | None:
    """`paid`, if the input has its vertices or is gone. None if a graph without a name has others.

    A file with other vertices is refused unless --resume is given: no date shows that nobody has withdrawn.
    """
    if name_of(request.source) is None:
        given = read().graph
        return _with_ids_of(given, paid, request) if _matches(given, paid, request) else None
    doubt = _doubt_about_file(paid, request, read)
    if doubt and not request.resume:
        raise changed_input(paid, doubt, otherwise)
    return replace(paid, doubt=doubt)


def changed_input(paid: Paid, change: str, otherwise: str = START_OVER) -> InputError:
    return InputError(
        f"A release of this graph was paid for {paid.when} and is unfinished, but {change}. Give --resume to "
        f"finish it from the graph as it was, with anyone who has withdrawn since, or {otherwise}."
    )


def _doubt_about_file(paid: Paid, request: Request, read: Callable[[], Reading]) -> str | None:
    listed, key = request.reading.vertices, request.pseudonyms
    try:
        if _is_gone(listed) and paid.knows_time_of_input:  # it alone said who the vertices are
            return None
        if not _is_gone(request.source):
            same = _matches(read().graph, paid, request)
        elif listed is None or _is_gone(listed):
            return None
        else:
            same = _same_vertices(_listed(request), LabelledGraph(paid.vertices, paid.vertices.ids), request)
    except InputError as error:
        return f"the input can no longer be read ({str(error).rstrip('.')})"
    if not same:
        return _OTHER_VERTICES
    if key is not None and not paid.knows_time_of_input and key_of(paid.vertices, key) is None:
        return f"its vertices cannot be compared with the input's without the key that was in {key}"
    return None


def _listed(request: Request) -> LabelledGraph:
    """The vertex list alone, as a graph without edges."""
    given = request.reading
    options = ReadOptions(vertices=given.vertices, vertex_column=given.vertex_column, encoding=given.encoding)
    with discreet_errors(given.vertices):
        return read_graph([], options).graph


def _is_gone(place: object) -> bool:
    with suppress(InputError):
        return is_path(place) and not storage.exists(place)
    return False


def _matches(given: LabelledGraph, paid: Paid, request: Request) -> bool:
    return given.weighted == paid.work.receipt["weighted"] and _same_vertices(given, paid.vertices, request)


def _same_vertices(given: LabelledGraph, released: LabelledGraph, request: Request) -> bool:
    if request.pseudonyms is None:
        return given.has_vertices_of(released)
    return has_the_vertices_of(given, released, request.pseudonyms)


def _with_ids_of(given: LabelledGraph, paid: Paid, request: Request) -> Paid:
    """With the caller's own objects as ids, which no file can hold."""
    if request.pseudonyms is not None:
        return paid
    if isinstance(paid.work, Release):
        return replace(paid, work=replace(paid.work, graph=given.labelling(paid.work.graph)))
    return replace(paid, work=replace(paid.work, vertices=given))
