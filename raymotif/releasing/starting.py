"""Where a run starts, alone or in a batch: from a checkpoint, or from the private graph."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

from raymotif.errors import InputError
from raymotif.io import Reading, storage
from raymotif.io.storage.locations import folder_of
from raymotif.releasing.checkpoint.decision import Refuse, Resume, decide
from raymotif.releasing.checkpoint.facts import BatchFiles, Reader, gather_facts
from raymotif.releasing.checkpoint.folder import MEASUREMENTS, Checkpoint, copy_file
from raymotif.releasing.checkpoint.leftovers import measured_content, wrote_output
from raymotif.releasing.checkpoint.store import CheckpointStore
from raymotif.releasing.intake import read_input, with_public_ids
from raymotif.releasing.paying import settle_ledger
from raymotif.releasing.pseudonyms import key_of
from raymotif.releasing.request import Listener, Request
from raymotif.releasing.result import Destination
from raymotif.stored.measurements import SavedMeasurements, load_measurements, save_measurements


@dataclass(frozen=True, repr=False)
class Start:
    """What a run goes on from, and where it may write."""

    origin: Checkpoint | Reading
    destination: Destination | None


def find_start(store: CheckpointStore, batch: BatchFiles, listener: Listener) -> Start:
    """The checkpoint to resume, or else the private graph under its public ids. Nothing is spent yet."""
    read = cache(partial(read_input, store.request, listener))
    checkpoint, checked = choose(store, batch, listener, read)
    if checkpoint:
        return Start(checkpoint, checked.destination)
    return Start(with_public_ids(checked, read(), listener), store.request.destination)


def choose(
    store: CheckpointStore, batch: BatchFiles, listener: Listener, read: Reader | None = None
) -> tuple[Checkpoint | None, Request]:
    """The checkpoint to resume, if any, and the checked request. A refusal is raised.

    That request has `force` if only an earlier run's own files are in its way.
    """
    decision = decide(gather_facts(store, batch, read))
    if isinstance(decision, Refuse):
        raise InputError(decision.reason)
    superseded = [run.path for run in decision.superseded]
    if isinstance(decision, Resume):
        store.resume(superseded)
        return decision.checkpoint, _checked_for_resuming(store, decision.checkpoint, batch)
    for notice in decision.notices:
        listener.notice(notice)
    leftovers = store.start_anew(superseded, batch.discarded)
    return None, _checked_for_paying(store.request, leftovers)


def take_up(checkpoint: Checkpoint, store: CheckpointStore, listener: Listener) -> None:
    """Make an earlier run's work this one's: see to its charge, tell the owner, and keep it."""
    request = store.request
    if request.pseudonyms is not None and key_of(checkpoint.vertices, request.pseudonyms) is None:
        listener.notice(
            f"The key {request.pseudonyms} is lost, damaged or replaced. The release keeps the pseudonyms "
            "that it was paid for with, and only the earlier key can tell who is who. Try to restore it."
        )
    settle_ledger(request, checkpoint, listener)
    _hand_over_measurements(request, checkpoint)
    caveat = "" if checkpoint.knows_time_of_input else " Its edges cannot be compared with these."
    listener.notice(
        f"Resumed the release that was paid for {checkpoint.when}. It is of the graph as it was then, and "
        f"spends nothing more.{caveat}"
    )
    if checkpoint.doubt:
        listener.notice(
            f"The release holds everyone who was in the graph then, but {checkpoint.doubt}. Do not publish "
            "it if anyone has withdrawn."
        )
    store.take_over(checkpoint)
    if checkpoint.folder is None and isinstance(checkpoint.work, SavedMeasurements):
        store.keep(MEASUREMENTS, partial(save_measurements, checkpoint.work), load_measurements)


def _checked_for_paying(request: Request, leftovers: Sequence[storage.Location]) -> Request:
    in_the_way = {os.fspath(file) for file in request.files_written if storage.exists(file)}
    if in_the_way and in_the_way <= {os.fspath(file) for file in leftovers}:
        request = replace(request, force=True)
    request.check_before_paying()
    return request


def _checked_for_resuming(store: CheckpointStore, checkpoint: Checkpoint, batch: BatchFiles) -> Request:
    request = store.request
    if (destination := request.destination) is None:
        return request
    if checkpoint.note.run_key.output == store.run_key.output:
        storage.make_folder(folder_of(destination.output) or ".")
    force = request.force or bool(batch.finished) or wrote_output(destination, store.own, checkpoint.vertices)
    replace(destination, force=force).check(checkpoint.vertices)
    return replace(request, force=force)


def _hand_over_measurements(request: Request, checkpoint: Checkpoint) -> None:
    wanted = request.save_measurements
    if wanted is None or checkpoint.folder is None:
        return
    kept = checkpoint.folder.path / MEASUREMENTS
    content = measured_content(kept)
    if content is None:
        raise InputError("The measurements can no longer be saved. Leave out --save-measurements.")
    if content != measured_content(wanted):
        storage.make_folder(folder_of(wanted) or ".")
        copy_file(kept, wanted, request.force)
