"""What earlier runs of a batch left of one release: a receipt, saved measurements, or nothing."""

from __future__ import annotations

import json
from contextlib import suppress

from raymotif.batches.manifest import Entry
from raymotif.errors import InputError
from raymotif.io import storage
from raymotif.io.storage import Location
from raymotif.io.storage.locations import companions_of
from raymotif.releasing.request import public_options
from raymotif.releasing.result import Destination
from raymotif.releasing.unfinished.terms import changed_options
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


def saved_measurements(entry: Entry) -> SavedMeasurements | None:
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
    raise InputError(
        f"The measurements {location} were paid for with other options ({changes}), so the release cannot "
        "resume. Put the options back, or set `start_over = true` to discard them and spend again."
    )


def own_files(entry: Entry) -> list[Location]:
    """What `start_over` discards: a batch's measurements, and the companions of an output that has gone."""
    location = entry.request.save_measurements
    with suppress(InputError):
        if location is not None and DIGEST_KEY in load_measurements(location).receipt:
            is_gone = _stored_receipt(entry) and not storage.exists(entry.output)
            return [location, *(companions_of(entry.output) if is_gone else ())]
    return []


def _stored_receipt(entry: Entry) -> Receipt | None:
    location = Destination(entry.output).receipt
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
    options = entry.request.options
    changes = changed_options(receipt["options"], public_options(options))
    if receipt["private"] != (options.insecure_seed is None):
        changes.append(f"insecure_seed was {'not set' if receipt['private'] else 'set'}")
    if receipt.get(DIGEST_KEY) != entry.digest:
        changes.append("the dataset, the input, the key of pseudonyms or the reading options differ")
    return "; ".join(changes)
