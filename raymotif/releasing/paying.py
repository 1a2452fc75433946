"""The charge of a release. It is made in the process that checked the ledger, just before the first noise."""

from __future__ import annotations

from raymotif.graph import Graph
from raymotif.releasing.checkpoint.keep import Keep, state_folder
from raymotif.releasing.checkpoint.terms import name_of
from raymotif.releasing.intake import privacy_unit
from raymotif.releasing.request import Listener, Request
from raymotif.stored.ledger import LedgerEntry
from raymotif.strategies import method_named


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


def pay(request: Request, entry: LedgerEntry, keep: Keep, listener: Listener) -> None:
    """Note that the release is paid for, and charge its ledger if it has one."""
    account = request.account
    keep.begin(lambda: account.charge(entry) if account else None)
    if not keep.has_a_place:
        listener.notice(
            f"{state_folder()} cannot be written, so this release cannot resume if it is cut short. Set "
            "XDG_STATE_HOME to a folder that can."
        )
    elif request.output is not None and not any(folder.is_locked for folder in keep.own):
        listener.notice(
            "Files cannot be locked here, so a second run with this output at the same time would pay again. "
            "Start only one, or set XDG_STATE_HOME to a folder on a disk with file locks."
        )
