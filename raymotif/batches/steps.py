"""One release of a batch: first all that can be checked without Ray, then the work."""

from __future__ import annotations

from dataclasses import replace

from raymotif.batches.admission import MemoryGate
from raymotif.batches.earlier import DIGEST_KEY, finished_receipt, saved_measurements
from raymotif.batches.manifest import Entry
from raymotif.batches.outcome import Status
from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.storage.locations import folder_of
from raymotif.methods import method_named
from raymotif.releasing.request import Listener, Request
from raymotif.releasing.result import Destination
from raymotif.releasing.stages import already_paid, measure, read_input, synthesise, write
from raymotif.runtime.hosting import Coordinators
from raymotif.stored.receipt import Receipt


def prepare(entry: Entry) -> Receipt | None:
    """The receipt, if nothing is left to do. Otherwise create the folders, and refuse what would fail."""
    receipt = finished_receipt(entry)
    if receipt and storage.exists(entry.output):
        storage.remove(entry.marker)
        return receipt
    for location in entry.request.files_written:
        storage.make_folder(folder_of(location) or ".")
    if saved_measurements(entry):
        _destination(entry).check()
    elif receipt:
        raise InputError(
            f"The receipt of {entry.output} says that it was finished, but the file is gone. Put it back, "
            "or delete the receipt to spend again."
        )
    else:
        _fresh_request(entry).check()
        storage.check_writable(entry.marker, force=True)
    return None


def carry_out(
    entry: Entry, coordinators: Coordinators, gate: MemoryGate, listener: Listener
) -> tuple[Status, Receipt]:
    request = _fresh_request(entry)
    saved = saved_measurements(entry)
    if saved:
        vertices, weighted = saved.vertices, saved.receipt["weighted"]
    else:
        reading = read_input(request, listener)
        vertices, weighted = reading.graph, reading.graph.weighted
    forecast = method_named(request.options.method).forecast(vertices.vertex_count, weighted, request.options)
    with (
        gate.holding(forecast.memory_bytes),
        coordinators.open(request.options, request.account, listener.phase) as coordinator,
    ):
        if saved:
            listener.phase("Resuming from the saved measurements")
            coordinator.adopt(saved.measurements)
            receipt = saved.receipt
        else:
            receipt = measure(coordinator, request, reading, listener, {DIGEST_KEY: entry.digest})
        with already_paid():
            release = synthesise(coordinator, vertices, receipt)
            destination = _destination(entry)
            destination.check()  # the marker must not claim a file that has appeared meanwhile
            storage.write_atomically(entry.marker, lambda file: None, force=True)
            release = write(release, destination, listener)
    storage.remove(entry.marker)
    return "resumed" if saved else "released", release.receipt


def _fresh_request(entry: Entry) -> Request:
    """A run that was killed between the output and its receipt left an output that may be replaced."""
    return replace(entry.request, force=True) if storage.exists(entry.marker) else entry.request


def _destination(entry: Entry) -> Destination:
    """The release's own receipt may be replaced too, where its output has been moved away."""
    request = _fresh_request(entry)
    moved_away = not storage.exists(entry.output) and finished_receipt(entry) is not None
    return Destination(entry.output, request.force or moved_away, request.escape)
