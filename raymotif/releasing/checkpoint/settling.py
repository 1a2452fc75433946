"""Making sure that the ledger holds the charge of a resumed release, also if it was restored or made anew."""

from __future__ import annotations

import hashlib
from contextlib import suppress
from datetime import timedelta
from typing import Any

from raymotif.errors import BudgetExhaustedError, InputError
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.releasing.checkpoint.folder import MEASUREMENTS
from raymotif.releasing.checkpoint.paid import Paid
from raymotif.releasing.checkpoint.terms import name_of
from raymotif.releasing.request import Listener, Request
from raymotif.stored.ledger import LedgerEntry, amounts
from raymotif.stored.measurements import SavedMeasurements, load_measurements

_TERMS = ("epsilon", "delta", "method", "private")
# A note is written just before its charge, which may then wait for the ledger until after midnight.
_LONGEST_WAIT = timedelta(minutes=2)


def settle_ledger(request: Request, paid: Paid, listener: Listener) -> None:
    """Enter the charge if the ledger lacks it, or refuse to publish if it no longer fits."""
    if (account := request.account) is None:
        return
    receipt, balance = paid.work.receipt, account.balance()
    entry = LedgerEntry(
        **{key: receipt[key] for key in (*_TERMS, "protected_unit")},
        label=request.label,
        output=name_of(request.output),
        id=paid.charge_id or _derived_id(paid),
    )
    if any(charge.get("id") == entry.id for charge in balance["charges"]):
        return
    if any(_could_be(charge, paid) for charge in balance["charges"]):
        listener.notice(
            f"This release was paid for before charges had ids, and an equal charge in {request.ledger} is "
            "taken to be its own. If the ledger was restored or made anew since, check that it is."
        )
        return
    try:
        account.charge(entry)
    except BudgetExhaustedError:
        raise BudgetExhaustedError(
            f"The ledger {account.ledger} lacks the charge of the release that was paid for {paid.when}. "
            f"That release cost {amounts(receipt)}, and the dataset {account.dataset!r} has "
            f"{amounts(balance['remaining'])} remaining, so publishing it would pass the limit. If this "
            "ledger has replaced another, put back the one that holds the charge."
        ) from None
    listener.notice(f"The ledger {request.ledger} lacked this release's charge, and now has it.")


def _could_be(charge: dict[str, Any], paid: Paid) -> bool:
    """Version 1 of the ledger had no ids, so such a charge is known by its terms, and by its day if kept."""
    if paid.charge_id or "id" in charge or any(charge[key] != paid.work.receipt[key] for key in _TERMS):
        return False
    if (began := paid.began) is None:
        return True
    return charge["day"] in {moment.date().isoformat() for moment in (began, began + _LONGEST_WAIT)}


def _derived_id(paid: Paid) -> str:
    """An id for work that has none: a checksum of released values, so each run finds the same."""
    work = paid.work
    if paid.folder:  # the measurements stay the same, whichever graph is made from them
        with suppress(InputError):
            work = load_measurements(paid.folder.path / MEASUREMENTS)
    noisy = (
        work.measurements[PairAnswers].value if isinstance(work, SavedMeasurements) else work.graph.weights
    )
    return hashlib.sha256(noisy.tobytes()).hexdigest()[:32]
