"""One release of a batch: first all that can be checked without Ray, then the work."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from raymotif.batches.admission import MemoryGate
from raymotif.batches.earlier import DIGEST_KEY, discarded_measurements, finished_receipt, saved_measurements
from raymotif.batches.manifest import Entry
from raymotif.batches.outcome import Status
from raymotif.errors import InputError
from raymotif.io import Reading, storage
from raymotif.io.storage.locations import companions_of, folder_of
from raymotif.releasing.checkpoint.advice import advising
from raymotif.releasing.checkpoint.finding import find_paid
from raymotif.releasing.checkpoint.keep import Keep, keeping
from raymotif.releasing.checkpoint.leftovers import remove_marker, starting_over, wrote_output
from raymotif.releasing.checkpoint.paid import START_OVER, Paid, checked_against_input
from raymotif.releasing.checkpoint.resuming import destination_on_resuming
from raymotif.releasing.intake import read_input, with_public_ids
from raymotif.releasing.request import Listener, Request
from raymotif.releasing.result import Destination
from raymotif.releasing.stages import complete
from raymotif.runtime.hosting import Coordinators
from raymotif.stored.receipt import Receipt
from raymotif.strategies import method_named


def prepare(entry: Entry) -> Receipt | None:
    """The receipt, if nothing is left to do. Otherwise create the folders, and refuse what would fail."""
    receipt = finished_receipt(entry)
    if receipt and storage.exists(entry.output):
        _clean_up_after(entry)
        return receipt
    for location in entry.request.files_made:
        storage.make_folder(folder_of(location) or ".")
    with keeping(entry.request, {DIGEST_KEY: entry.digest}) as keep, advising(entry.request, keep):
        if paid := _paid(entry, keep, Listener()):
            _destination_on_resuming(entry, paid, keep)
        elif receipt:
            raise InputError(
                f"The receipt of {entry.output} says that it was finished, but the file is gone. Put it "
                f"back, or {_deleting_finished(entry)}."
            )
        else:
            _checked(entry, keep).check()
    return None


def carry_out(
    entry: Entry, coordinators: Coordinators, gate: MemoryGate, listener: Listener
) -> tuple[Status, Receipt]:
    request, options = entry.request, entry.request.options
    read = partial(read_input, request, listener)
    with keeping(request, {DIGEST_KEY: entry.digest}) as keep, advising(request, keep):
        start: Paid | Reading
        if paid := _paid(entry, keep, listener, read):
            start, destination = paid, _destination_on_resuming(entry, paid, keep)
            public = paid.vertices.vertex_count, paid.work.receipt["weighted"]
        else:
            start, destination = with_public_ids(_checked(entry, keep), read(), listener), request.destination
            public = start.graph.vertex_count, start.graph.weighted
        with gate.holding(method_named(options.method).forecast(*public, options).memory_bytes):
            coordinating = coordinators.open(options, listener.phase)
            release = complete(request, start, coordinating, destination, keep, listener)
    return "resumed" if paid else "released", release.receipt


def _paid(
    entry: Entry, keep: Keep, listener: Listener, read: Callable[[], Reading] | None = None
) -> Paid | None:
    """The batch's own file of measurements outlasts the release, and serves where nothing else is kept."""
    saved = None if entry.request.start_over else saved_measurements(entry)
    paid = find_paid(entry.request, keep, Listener() if saved else listener, read)
    if paid or not saved:
        return paid
    paid = Paid(saved, saved.charge_id)
    if read is None:
        return paid
    otherwise = _deleting_finished(entry) if finished_receipt(entry) else START_OVER
    return checked_against_input(paid, entry.request, read, otherwise)


def _deleting_finished(entry: Entry) -> str:
    """How to replace a finished release. If `start_over` did, it would pay for each that was moved."""
    files = [*companions_of(entry.output), entry.request.save_measurements]
    return (
        f"delete {' and '.join(str(file) for file in files if file and storage.exists(file))} to spend again"
    )


def _checked(entry: Entry, keep: Keep) -> Request:
    """The request that a new release is checked by."""
    return starting_over(entry.request, keep, discarded_measurements(entry))


def _destination_on_resuming(entry: Entry, paid: Paid, keep: Keep) -> Destination | None:
    """The release's own receipt may be replaced too, where its output has been moved away."""
    moved_away = not storage.exists(entry.output) and finished_receipt(entry) is not None
    return destination_on_resuming(
        replace(entry.request, force=entry.request.force or moved_away), paid, keep
    )


def _clean_up_after(entry: Entry) -> None:
    """A run that was killed just after its receipt has left what it kept."""
    with suppress(InputError), keeping(entry.request) as keep:
        if wrote_output(Destination(entry.output, escape=entry.request.escape), keep):
            keep.discard()
    remove_marker(entry.output)
