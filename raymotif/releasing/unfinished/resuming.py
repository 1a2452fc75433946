"""Going on from an earlier run, and telling the owner how to go on from this one."""

from __future__ import annotations

import pickle
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from raymotif.errors import InputError, RaymotifError
from raymotif.io import storage
from raymotif.io.storage.locations import Location, folder_of
from raymotif.releasing.pseudonyms import key_of
from raymotif.releasing.request import Listener, Request
from raymotif.releasing.result import Destination
from raymotif.releasing.unfinished.finding import Paid
from raymotif.releasing.unfinished.folder import MEASUREMENTS
from raymotif.releasing.unfinished.keep import Keep, copy
from raymotif.releasing.unfinished.marker import is_marked
from raymotif.stored.measurements import load_measurements

# Each of its steps reads the private graph and draws noise, so it has nothing to keep until it ends.
UNRESUMABLE_METHOD = "paper"


def destination_on_resuming(request: Request, paid: Paid, keep: Keep) -> Destination | None:
    """Checked, as for a new release. An output that the earlier run was writing may be replaced."""
    keep.spent = keep.resumable = True
    if (destination := request.destination) is None:
        return None
    if paid.note and paid.note.terms.output == keep.terms.output:
        storage.make_folder(folder_of(destination.output) or ".")
    destination = replace(destination, force=destination.force or is_marked(destination.output))
    destination.check(paid.vertices)
    return destination


def resume(request: Request, paid: Paid, keep: Keep, listener: Listener) -> None:
    if request.pseudonyms is not None and key_of(paid.vertices, request.pseudonyms) is None:
        listener.notice(
            f"The key {request.pseudonyms} is lost, damaged or replaced. The release keeps the pseudonyms "
            "that it was paid for with, and only the earlier key can tell who is who. Try to restore it."
        )
    if not (paid.folder and paid.note):
        listener.phase("Resuming from the saved measurements")
        return
    _settle_ledger(request, paid, listener)
    _hand_over_measurements(request, paid)
    unchecked = " Its edges cannot be compared with these." if None in paid.note.terms.modified[:1] else ""
    listener.notice(
        f"Resumed the release that was paid for at {paid.note.when}. It is of the graph as it was then, and "
        f"spends nothing more.{unchecked}"
    )
    keep.take_over(paid.folder, paid.note)


@contextmanager
def advising(request: Request, keep: Keep) -> Iterator[None]:
    """Whatever ends a run after its charge says what that has cost, and how to go on."""
    try:
        yield
    except RaymotifError as error:
        if keep.spent:
            error.args = (f"{error} {_advice(request, keep)}",)
        raise
    except BaseException as error:
        if keep.spent:
            error.add_note(_advice(request, keep))
        elif not (keep.terms.extras or isinstance(error, Exception)):
            error.add_note("This run has spent nothing.")
        raise


def _advice(request: Request, keep: Keep) -> str:
    terms = keep.terms
    if keep.finished:
        return "The release was finished all the same."
    if keep.resumable:
        how = "" if terms.source or terms.output or terms.account else " with --resume (resume=True)"
        return (
            f"The budget stays spent, but what it paid for is kept: run the same command again{how} to "
            "finish for nothing."
        )
    charge = "Any charge stays spent" + (" (see `raymotif ledger show`)" if terms.account else "")
    if request.options.method == UNRESUMABLE_METHOD:
        return f"{charge}, and --method paper cannot resume, so another run spends again."
    return f"{charge}, and nothing is kept to resume from, so another run spends again."


def _settle_ledger(request: Request, paid: Paid, listener: Listener) -> None:
    """A ledger that was started afresh or restored meanwhile must not miss what is now published."""
    if (account := request.account) is None:
        return
    charge = {key: paid.work.receipt[key] for key in ("epsilon", "delta", "method", "private")}
    if not any(charge.items() <= known.items() for known in account.balance()["charges"]):
        account.charge(**charge)
        listener.notice(f"The ledger {request.ledger} had lost this release's charge, and now has it again.")


def _hand_over_measurements(request: Request, paid: Paid) -> None:
    if (wanted := request.save_measurements) is None or paid.folder is None:
        return
    kept = paid.folder.path / MEASUREMENTS
    if (content := _content(kept)) is None:
        raise InputError("The measurements can no longer be saved. Leave out --save-measurements.")
    if content != _content(wanted):
        storage.make_folder(folder_of(wanted) or ".")
        copy(kept, wanted, request.force)


def _content(location: Location) -> bytes | None:
    """For comparing only. The files themselves differ with the file system that they were written to."""
    with suppress(InputError):
        return pickle.dumps(load_measurements(location).measurements)
    return None
