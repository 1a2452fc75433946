"""Going on from what an earlier run has paid for."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.storage.locations import folder_of
from raymotif.releasing.checkpoint.folder import MEASUREMENTS
from raymotif.releasing.checkpoint.keep import Keep, copy
from raymotif.releasing.checkpoint.leftovers import measured_content, wrote_output
from raymotif.releasing.checkpoint.paid import Paid
from raymotif.releasing.checkpoint.settling import settle_ledger
from raymotif.releasing.pseudonyms import key_of
from raymotif.releasing.request import Listener, Request
from raymotif.releasing.result import Destination
from raymotif.stored.measurements import SavedMeasurements, load_measurements, save_measurements


def destination_on_resuming(request: Request, paid: Paid, keep: Keep) -> Destination | None:
    """The destination, checked as for a new release. An output that the earlier run wrote may be replaced."""
    keep.spent = keep.resumable = True
    if (destination := request.destination) is None:
        return None
    if paid.note and paid.note.terms.output == keep.terms.output:
        storage.make_folder(folder_of(destination.output) or ".")
    destination = replace(
        destination, force=destination.force or wrote_output(destination, keep, paid.vertices)
    )
    destination.check(paid.vertices)
    return destination


def resume(request: Request, paid: Paid, keep: Keep, listener: Listener) -> None:
    if request.pseudonyms is not None and key_of(paid.vertices, request.pseudonyms) is None:
        listener.notice(
            f"The key {request.pseudonyms} is lost, damaged or replaced. The release keeps the pseudonyms "
            "that it was paid for with, and only the earlier key can tell who is who. Try to restore it."
        )
    settle_ledger(request, paid, listener)
    _hand_over_measurements(request, paid)
    listener.notice(
        f"Resumed the release that was paid for {paid.when}. It is of the graph as it was then, and spends "
        "nothing more." + ("" if paid.knows_time_of_input else " Its edges cannot be compared with these.")
    )
    if paid.doubt:
        listener.notice(
            f"The release holds everyone who was in the graph then, but {paid.doubt}. Do not publish it if "
            "anyone has withdrawn."
        )
    if paid.folder and paid.note:
        keep.take_over(paid.folder, paid.note)
    elif isinstance(paid.work, SavedMeasurements):  # so that the graph is kept, and its output is known
        keep.begin_undated()
        keep.put(MEASUREMENTS, partial(save_measurements, paid.work), load_measurements)


def _hand_over_measurements(request: Request, paid: Paid) -> None:
    if (wanted := request.save_measurements) is None or paid.folder is None:
        return
    kept = paid.folder.path / MEASUREMENTS
    if (content := measured_content(kept)) is None:
        raise InputError("The measurements can no longer be saved. Leave out --save-measurements.")
    if content != measured_content(wanted):
        storage.make_folder(folder_of(wanted) or ".")
        copy(kept, wanted, request.force)
