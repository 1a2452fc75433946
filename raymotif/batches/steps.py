"""One release of a batch: first all that can be checked without Ray, then the work."""

from __future__ import annotations

from raymotif.batches.admission import MemoryGate
from raymotif.batches.earlier import DIGEST_KEY, batch_files, finished_receipt
from raymotif.batches.manifest import Entry
from raymotif.batches.outcome import Status
from raymotif.io import storage
from raymotif.io.storage.locations import folder_of
from raymotif.releasing.checkpoint.folder import Checkpoint
from raymotif.releasing.checkpoint.store import clean_up_after, open_store
from raymotif.releasing.request import Listener
from raymotif.releasing.result import Destination
from raymotif.releasing.stages import complete
from raymotif.releasing.starting import choose, find_start
from raymotif.runtime.coordinator import Coordinators
from raymotif.stored.receipt import Receipt
from raymotif.strategies import method_named


def prepare(entry: Entry) -> Receipt | None:
    """The receipt, if nothing is left to do. Otherwise create the folders, and refuse what would fail."""
    request = entry.request
    receipt = finished_receipt(entry)
    if receipt and storage.exists(entry.output):
        clean_up_after(request, Destination(entry.output, escape=request.escape))
        return receipt
    for location in request.files_made:
        storage.make_folder(folder_of(location) or ".")
    with open_store(request, {DIGEST_KEY: entry.digest}) as store:
        choose(store, batch_files(entry), Listener())
    return None


def carry_out(
    entry: Entry, coordinators: Coordinators, gate: MemoryGate, listener: Listener
) -> tuple[Status, Receipt]:
    """Whether the release was new or resumed, and its receipt. It waits at the gate for its memory."""
    options = entry.request.options
    with open_store(entry.request, {DIGEST_KEY: entry.digest}) as store:
        start = find_start(store, batch_files(entry), listener)
        origin = start.origin
        if isinstance(origin, Checkpoint):
            vertex_count, weighted = origin.vertices.vertex_count, origin.work.receipt["weighted"]
        else:
            vertex_count, weighted = origin.graph.vertex_count, origin.graph.weighted
        forecast = method_named(options.method).forecast(vertex_count, weighted, options)
        with gate.holding(forecast.memory_bytes):
            release = complete(start, coordinators.open(options, listener.phase), store, listener)
    return "resumed" if isinstance(origin, Checkpoint) else "released", release.receipt
