"""Gathering the facts for the decision: what earlier runs have left, and whether the input still fits it."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from raymotif.errors import InputError
from raymotif.io import LabelledGraph, Reading, read_graph, storage
from raymotif.io.options import for_vertices_alone
from raymotif.releasing.checkpoint.decision import EarlierRun, Facts
from raymotif.releasing.checkpoint.folder import Checkpoint, Folder, Note, state_folder
from raymotif.releasing.checkpoint.store import CheckpointStore, State
from raymotif.releasing.pseudonyms import has_the_vertices_of, key_of
from raymotif.releasing.request import Request, public_options
from raymotif.runtime.redaction import redacted_errors
from raymotif.stored.made_graph import MadeGraph
from raymotif.stored.measurements import SavedMeasurements
from raymotif.values import is_path

Reader = Callable[[], Reading]
_LONG_AGO = datetime.min.replace(tzinfo=UTC)


@dataclass(frozen=True, repr=False)
class BatchFiles:
    """What a batch's earlier runs have left of one release, apart from its checkpoint."""

    saved: SavedMeasurements | None = None  # they outlast the release, and serve if nothing else is kept
    finished: Sequence[str] = ()  # the files that are left, if it was finished and its output is gone
    discarded: Sequence[storage.Location] = ()  # what `start_over` deletes


def gather_facts(store: CheckpointStore, batch: BatchFiles, read: Reader | None) -> Facts:
    """The facts of a run. Without `read`, the input's vertices are not compared with a checkpoint's."""
    request = store.request
    locked_out = store.state is State.LOCKED_OUT
    runs = [] if locked_out else _earlier_runs(store, batch.saved)
    return Facts(
        run_key=store.run_key,
        output=str(request.output),
        resume=request.resume,
        start_over=request.start_over,
        locked_out=locked_out,
        earlier_runs=[_compared_with_input(run, request, read) if read else run for run in runs],
        finished_files=batch.finished,
    )


def _earlier_runs(store: CheckpointStore, saved: SavedMeasurements | None) -> list[EarlierRun]:
    """The runs that bear on this one. Of the two copies with its output, one that is sound is enough."""
    runs = []
    for folder in sorted(store.own, key=lambda folder: -len(folder.holdings())):
        if folder.note() or folder.holdings():
            run = _examined(folder, store)
            if run.kept_work and (run.checkpoint or run.differences):
                return [run]
            runs.append(run)
    if saved:
        note = _undated(store)
        runs.append(EarlierRun(None, note, same_output=True, checkpoint=Checkpoint(saved, note, None)))
    if not store.run_key.is_of_batch:  # whose other releases may have the same input and options
        runs += [_examined(folder, store) for folder in _others_with_this_input(store)]
    return runs


def _others_with_this_input(store: CheckpointStore) -> Iterator[Folder]:
    """The folders of other outputs whose runs have ended, the newest first."""
    began = {}
    with suppress(OSError):
        for path in sorted(set(state_folder().iterdir()) - {folder.path for folder in store.own}):
            note = Folder(path).note()
            if note and note.run_key.source == store.run_key.source:
                began[path] = note.began or _LONG_AGO
    for path in sorted(began, key=began.__getitem__, reverse=True):
        folder = store.borrow(path)
        if folder and folder.note():  # its run may have finished meanwhile
            yield folder


def _examined(folder: Folder, store: CheckpointStore) -> EarlierRun:
    """The run that left a folder. Its checkpoint is opened only if it could be resumed."""
    note, request = folder.note(), store.request
    run = EarlierRun(folder.path, note or _undated(store), folder in store.own, bool(folder.holdings()))
    if note is None or (run.same_output and request.start_over):
        return run
    differences = store.run_key.changes_since(note.run_key)
    if differences or request.start_over:
        return replace(run, differences=differences)
    work = folder.load(public_options(request.options))
    checkpoint = None if work is None else Checkpoint(work, note, folder)
    return replace(run, checkpoint=checkpoint, modified=store.run_key.modified_since(note.run_key))


def _undated(store: CheckpointStore) -> Note:
    return Note(None, store.run_key, [])


def _compared_with_input(run: EarlierRun, request: Request, read: Reader) -> EarlierRun:
    """The run with what the input's vertices show, since no time proves that nobody has withdrawn."""
    checkpoint = run.checkpoint
    if checkpoint is None or (run.modified and not request.resume):  # reading could change nothing
        return run
    if run.note.run_key.source is not None:
        return replace(run, checkpoint=replace(checkpoint, doubt=_doubt(checkpoint, request, read)))
    given = read().graph
    if not _matches(given, checkpoint, request):
        return replace(run, other_graph=True)
    return run if request.pseudonyms is not None else replace(run, checkpoint=_with_ids_of(given, checkpoint))


def _doubt(checkpoint: Checkpoint, request: Request, read: Reader) -> str | None:
    """Why an input file may not have the checkpoint's vertices, or None if it has them or is gone."""
    listed, key, released = request.reading.vertices, request.pseudonyms, checkpoint.vertices
    try:
        if _is_gone(listed) and checkpoint.knows_time_of_input:  # it alone said who the vertices are
            return None
        if not _is_gone(request.source):
            same = _matches(read().graph, checkpoint, request)
        elif listed is None or _is_gone(listed):
            return None
        else:
            same = _same_vertices(_listed(request), LabelledGraph(released, released.ids), request)
    except InputError as error:
        return f"the input can no longer be read ({str(error).rstrip('.')})"
    if not same:
        return "the input now has other vertices, or they have other attributes"
    if key is not None and not checkpoint.knows_time_of_input and key_of(released, key) is None:
        return f"its vertices cannot be compared with the input's without the key that was in {key}"
    return None


def _listed(request: Request) -> LabelledGraph:
    """The vertex list alone, as a graph without edges."""
    given = request.reading
    with redacted_errors(given.vertices):
        return read_graph([], for_vertices_alone(given)).graph


def _is_gone(place: object) -> bool:
    with suppress(InputError):
        return is_path(place) and not storage.exists(place)
    return False


def _matches(given: LabelledGraph, checkpoint: Checkpoint, request: Request) -> bool:
    same_kind = given.weighted == checkpoint.work.receipt["weighted"]
    return same_kind and _same_vertices(given, checkpoint.vertices, request)


def _same_vertices(given: LabelledGraph, released: LabelledGraph, request: Request) -> bool:
    if request.pseudonyms is None:
        return given.has_vertices_of(released)
    return has_the_vertices_of(given, released, request.pseudonyms)


def _with_ids_of(given: LabelledGraph, checkpoint: Checkpoint) -> Checkpoint:
    """The checkpoint with the caller's own objects as ids, which no file can hold."""
    work = checkpoint.work
    if isinstance(work, MadeGraph):
        return replace(checkpoint, work=work._replace(graph=given.labelling(work.graph)))
    return replace(checkpoint, work=replace(work, vertices=given))
