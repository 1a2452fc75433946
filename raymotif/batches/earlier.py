"""What earlier runs of a batch left of one release: a receipt, saved measurements, or nothing."""

from __future__ import annotations

import json
from contextlib import suppress

from raymotif.batches.manifest import Entry, usual_measurements
from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.storage import Location
from raymotif.io.storage.locations import companions_of, receipt_beside
from raymotif.releasing.checkpoint.facts import BatchFiles
from raymotif.releasing.checkpoint.run_key import changed_options
from raymotif.releasing.request import public_options
from raymotif.stored.measurements import SavedMeasurements, load_measurements
from raymotif.stored.receipt import Receipt, check_settled

DIGEST_KEY = "manifest_entry"


def finished_receipt(entry: Entry) -> Receipt | None:
    """The receipt, if this very release has been finished. One of another release needs `force`."""
    receipt = _stored_receipt(entry)
    if receipt is None or not (changes := _changes(receipt, entry)):
        return receipt
    if entry.request.force:
        return None
    raise InputError(
        f"{entry.output} was finished with other options ({changes}). Put them back, choose another output, "
        "or set `force = true` to replace it and spend again."
    )


def batch_files(entry: Entry) -> BatchFiles:
    """The files of earlier runs that bear on whether this release resumes."""
    if entry.request.start_over:
        return BatchFiles(finished=_left_of_finished(entry), discarded=_discarded_measurements(entry))
    return BatchFiles(saved=_saved_measurements(entry), finished=_left_of_finished(entry))


def _left_of_finished(entry: Entry) -> list[str]:
    """The receipt and the other files of a finished release, if its output has been moved away."""
    if storage.exists(entry.output) or not finished_receipt(entry):
        return []
    files = [*companions_of(entry.output), entry.request.save_measurements]
    return [str(file) for file in files if file and storage.exists(file)]


def _saved_measurements(entry: Entry) -> SavedMeasurements | None:
    """The measurements that this very release has paid for."""
    location = entry.request.save_measurements
    if location is None or not storage.exists(location):
        return None
    saved = load_measurements(location)
    if not (changes := _changes(saved.receipt, entry)):
        return saved
    replaced = _stored_receipt(entry)
    if entry.request.force and replaced and _changes(replaced, entry):
        return None
    discard = "set `start_over = true` to discard them" if _are_own(saved, entry) else "move that file away"
    raise InputError(
        f"The measurements {location} were paid for with other options ({changes}), so the release cannot "
        f"resume. Put the options back, or {discard} and spend again."
    )


def _discarded_measurements(entry: Entry) -> list[Location]:
    """The file of measurements that `start_over` discards, if there is one."""
    location = entry.request.save_measurements
    with suppress(InputError):
        if location and _are_own(load_measurements(location), entry):
            return [location]
    return []


def _are_own(saved: SavedMeasurements, entry: Entry) -> bool:
    """Whether a batch made them for this output: they are named after it, or are of this very entry."""
    digest = saved.receipt.get(DIGEST_KEY)
    is_named_after_it = entry.request.save_measurements == usual_measurements(entry.output)
    return digest == entry.digest or (digest is not None and is_named_after_it)


def _stored_receipt(entry: Entry) -> Receipt | None:
    """The finished receipt beside the output, of whichever release."""
    location = receipt_beside(entry.output)
    if not storage.exists(location):
        return None
    content = storage.read_bytes(location)
    with suppress(ValueError, TypeError, KeyError, RecursionError):
        receipt = json.loads(content)
        check_settled(receipt)
        if receipt["finished"] is True:
            return receipt
    return None


def _changes(receipt: Receipt, entry: Entry) -> str:
    """How the entry differs from the release of a receipt, or nothing."""
    options = entry.request.options
    changes = changed_options(receipt["options"], public_options(options))
    if receipt["private"] != (options.insecure_seed is None):
        changes.append(f"insecure_seed was {'not set' if receipt['private'] else 'set'}")
    if receipt.get(DIGEST_KEY) != entry.digest:
        changes.append("the dataset, the input, the key of pseudonyms or the reading options differ")
    return "; ".join(changes)
