"""The charge of a release: made just before the first noise, and looked for in the ledger on resuming."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from datetime import timedelta
from typing import Any

from raymotif.errors import BudgetExhaustedError, InputError
from raymotif.graph import Graph
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.releasing.checkpoint.folder import MEASUREMENTS, Checkpoint, state_folder
from raymotif.releasing.checkpoint.run_key import name_of
from raymotif.releasing.checkpoint.store import CheckpointStore
from raymotif.releasing.intake import privacy_unit
from raymotif.releasing.request import Listener, Request
from raymotif.stored.ledger import LedgerEntry, amounts
from raymotif.stored.measurements import SavedMeasurements, load_measurements
from raymotif.strategies import method_named

_TERMS = ("epsilon", "delta", "method", "private")
# A note is written just before its charge, which may then wait for the ledger until after midnight.
_LONGEST_WAIT = timedelta(minutes=2)


def ledger_entry(request: Request, graph: Graph) -> LedgerEntry:
    """The charge for releasing this graph, under a new id."""
    options = request.options
    return LedgerEntry(
        epsilon=options.epsilon,
        delta=method_named(options.method).delta(options),
        method=options.method,
        private=options.insecure_seed is None,
        protected_unit=privacy_unit(request, graph).description,
        label=request.label,
        output=name_of(request.output),
    )


def pay(entry: LedgerEntry, store: CheckpointStore, listener: Listener) -> None:
    """Note that the release is paid for, and charge its ledger if it has one."""
    account = store.request.account
    store.pay(lambda: account.charge(entry) if account else None)
    if not store.has_a_place:
        listener.notice(
            f"{state_folder()} cannot be written, so this release cannot resume if it is cut short. Set "
            "XDG_STATE_HOME to a folder that can."
        )
    elif store.request.output is not None and not any(folder.is_locked for folder in store.own):
        listener.notice(
            "Files cannot be locked here, so a second run with this output at the same time would pay again. "
            "Start only one, or set XDG_STATE_HOME to a folder on a disk with file locks."
        )


def settle_ledger(request: Request, checkpoint: Checkpoint, listener: Listener) -> None:
    """Enter the charge if the ledger lacks it, or refuse to publish if it no longer fits."""
    if (account := request.account) is None:
        return
    receipt, balance = checkpoint.work.receipt, account.balance()
    earlier = LedgerEntry(
        **{key: receipt[key] for key in (*_TERMS, "protected_unit")},
        label=request.label,
        output=name_of(request.output),
        id=checkpoint.work.charge_id or _derived_id(checkpoint),
    )
    if any(charge.get("id") == earlier.id for charge in balance["charges"]):
        return
    if any(_could_be(charge, checkpoint) for charge in balance["charges"]):
        listener.notice(
            f"This release was paid for before charges had ids, and an equal charge in {request.ledger} is "
            "taken to be its own. If the ledger was restored or made anew since, check that it is."
        )
        return
    try:
        account.charge(earlier)
    except BudgetExhaustedError:
        raise BudgetExhaustedError(
            f"The ledger {account.ledger} lacks the charge of the release that was paid for "
            f"{checkpoint.when}. That release cost {amounts(receipt)}, and the dataset {account.dataset!r} "
            f"has {amounts(balance['remaining'])} remaining, so publishing it would pass the limit. If this "
            "ledger has replaced another, put back the one that holds the charge."
        ) from None
    listener.notice(f"The ledger {request.ledger} lacked this release's charge, and now has it.")


def _could_be(charge: dict[str, Any], checkpoint: Checkpoint) -> bool:
    """Whether a charge without an id, from version 1 of the ledger, has the checkpoint's terms and day."""
    if checkpoint.work.charge_id or "id" in charge:
        return False
    if any(charge[key] != checkpoint.work.receipt[key] for key in _TERMS):
        return False
    began = checkpoint.note.began
    if began is None:
        return True
    return charge["day"] in {moment.date().isoformat() for moment in (began, began + _LONGEST_WAIT)}


def _derived_id(checkpoint: Checkpoint) -> str:
    """An id for work that has none: a checksum of released values, so each run finds the same."""
    work = checkpoint.work
    if checkpoint.folder:  # the measurements stay the same, whichever graph is made from them
        with suppress(InputError):
            work = load_measurements(checkpoint.folder.path / MEASUREMENTS)
    if isinstance(work, SavedMeasurements):
        noisy = work.measurements[PairAnswers].value
    else:
        noisy = work.graph.weights
    return hashlib.sha256(noisy.tobytes()).hexdigest()[:32]
