"""One release of a batch: first all that can be checked without Ray, then the work."""

from __future__ import annotations

from dataclasses import replace

from raymotif.batches.admission import MemoryGate
from raymotif.batches.earlier import DIGEST_KEY, finished_receipt, saved_measurements
from raymotif.batches.manifest import Entry
from raymotif.batches.outcome import Status
from raymotif.errors import InputError
from raymotif.io import Reading, storage
from raymotif.io.storage.locations import folder_of
from raymotif.methods import method_named
from raymotif.releasing.intake import read_input, with_public_ids
from raymotif.releasing.request import Listener, Request
from raymotif.releasing.result import Destination
from raymotif.releasing.stages import complete
from raymotif.releasing.unfinished.finding import Paid, find_paid
from raymotif.releasing.unfinished.keep import Keep, keeping
from raymotif.releasing.unfinished.marker import is_marked, marker_of, unmark
from raymotif.releasing.unfinished.resuming import advising
from raymotif.runtime.hosting import Coordinators
from raymotif.stored.receipt import Receipt


def prepare(entry: Entry) -> Receipt | None:
    """The receipt, if nothing is left to do. Otherwise create the folders, and refuse what would fail."""
    receipt = finished_receipt(entry)
    if receipt and storage.exists(entry.output):
        if is_marked(entry.output):  # the run was killed just before it cleaned up
            with keeping(entry.request) as keep:
                keep.discard()
            unmark(entry.output)
        return receipt
    for location in entry.request.files_made:
        storage.make_folder(folder_of(location) or ".")
    with keeping(entry.request, {DIGEST_KEY: entry.digest}) as keep:
        paid = _paid(entry, keep, Listener())
    if paid:
        _destination(entry).check()
    elif receipt:
        raise InputError(
            f"The receipt of {entry.output} says that it was finished, but the file is gone. Put it back, "
            "or delete the receipt to spend again."
        )
    else:
        _fresh_request(entry).check()
        storage.check_writable(marker_of(entry.output), force=True)
    return None


def carry_out(
    entry: Entry, coordinators: Coordinators, gate: MemoryGate, listener: Listener
) -> tuple[Status, Receipt]:
    request, options = _fresh_request(entry), entry.request.options
    with keeping(request, {DIGEST_KEY: entry.digest}) as keep, advising(request, keep):
        start: Paid | Reading
        if paid := _paid(entry, keep, listener):
            keep.spent = keep.resumable = True
            start, public = paid, (paid.vertices.vertex_count, paid.work.receipt["weighted"])
        else:
            start = with_public_ids(request, read_input(request, listener), listener)
            public = start.graph.vertex_count, start.graph.weighted
        with gate.holding(method_named(options.method).forecast(*public, options).memory_bytes):
            coordinating = coordinators.open(options, request.account, listener.phase)
            release = complete(request, start, coordinating, _destination(entry), keep, listener)
    return "resumed" if paid else "released", release.receipt


def _paid(entry: Entry, keep: Keep, listener: Listener) -> Paid | None:
    """The batch's own file of measurements outlasts the release, and serves where nothing else is kept."""
    saved = None if entry.request.start_over else saved_measurements(entry)
    paid = find_paid(entry.request, keep, Listener() if saved else listener)
    return paid or (Paid(saved) if saved else None)


def _fresh_request(entry: Entry) -> Request:
    """A run that was killed between the output and its receipt left an output that may be replaced."""
    return replace(entry.request, force=True) if is_marked(entry.output) else entry.request


def _destination(entry: Entry) -> Destination:
    """The release's own receipt may be replaced too, where its output has been moved away."""
    request = _fresh_request(entry)
    moved_away = not storage.exists(entry.output) and finished_receipt(entry) is not None
    return Destination(entry.output, request.force or moved_away, request.escape)
