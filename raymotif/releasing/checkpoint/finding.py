"""Whether an earlier run has paid for this very release. In doubt, the owner is asked, or told."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime

from raymotif.errors import InputError
from raymotif.io import Reading
from raymotif.releasing.checkpoint.folder import GRAPH, MEASUREMENTS, Folder, Note
from raymotif.releasing.checkpoint.keep import Keep
from raymotif.releasing.checkpoint.paid import START_OVER, Paid, changed_input, checked_against_input
from raymotif.releasing.checkpoint.terms import Terms, changed_options
from raymotif.releasing.request import Listener, Request, public_options
from raymotif.releasing.result import Release
from raymotif.stored.made_graph import load_made_graph
from raymotif.stored.measurements import load_measurements

_LONG_AGO = datetime.min.replace(tzinfo=UTC)


def find_paid(
    request: Request, keep: Keep, listener: Listener, read: Callable[[], Reading] | None = None
) -> Paid | None:
    """What there is to resume from. Without `read`, the input's vertices are not compared with it yet."""
    search = _Search(request, keep, read)
    is_batch = bool(keep.terms.extras)  # whose other releases may have the same input and options
    paid = search.with_this_output() or (None if is_batch else search.with_another_output())
    for remark in [] if paid else dict.fromkeys(search.remarks):
        listener.notice(remark)
    return paid


class _Search:
    def __init__(self, request: Request, keep: Keep, read: Callable[[], Reading] | None) -> None:
        self._request, self._keep, self._terms, self._read = request, keep, keep.terms, read
        self.remarks: list[str] = []

    def with_this_output(self) -> Paid | None:
        if self._request.start_over:
            return None
        damaged = None
        for folder in sorted(self._keep.own, key=lambda folder: -len(folder.holdings())):
            note = folder.note()
            if not folder.holdings():
                self.remarks += [_lost(note)] if note else []
            elif note and (changes := self._terms.changes_since(note.terms)):
                raise self._other_release(note, changes)
            elif not (note and (paid := self._loaded(folder, note))):
                damaged = folder
            elif fitted := self._fitted(paid, note):
                return fitted
            else:
                raise self._other_release(
                    note, ["the graph had other vertices, or they had other attributes"]
                )
        if damaged:
            raise InputError(
                f"An unfinished release of {self._request.output} is kept in {damaged.path}, but is damaged "
                f"or from a newer raymotif. Restore it or upgrade, or {START_OVER}."
            )
        return None

    def with_another_output(self) -> Paid | None:
        notes = [(note, other.path) for other in self._keep.others() if (note := other.note())]
        for note, path in sorted(notes, key=lambda found: found[0].began or _LONG_AGO, reverse=True):
            if note.terms.source != self._terms.source:
                continue
            try:
                folder = self._keep.take(path)
            except OSError:  # its run is still going
                continue
            if folder.note() == note and (paid := self._considered(folder, note)):
                return paid
        return None

    def _considered(self, folder: Folder, note: Note) -> Paid | None:
        changes, terms = self._terms.changes_since(note.terms), self._terms
        if not folder.holdings():
            if not changes:
                self.remarks.append(_lost(note))
                self._keep.supersede(folder, note)
            return None
        if changes:
            if terms.source:
                self.remarks.append(_left(note, "; ".join(changes)))
            return None
        if self._request.start_over and _is_named(terms, note.terms):
            self._keep.supersede(folder, note)
        if self._request.start_over:
            return None
        paid = self._loaded(folder, note)
        if not (paid := paid and self._fitted(paid, note)):
            return None
        if not (self._request.resume or _is_named(terms, note.terms)):
            self.remarks.append(_left(note, "give --resume if it is of this very graph"))
            return None
        self._keep.supersede(folder, note)
        return paid

    def _loaded(self, folder: Folder, note: Note) -> Paid | None:
        options = public_options(self._request.options)
        with suppress(InputError):
            made = load_made_graph(folder.path / GRAPH)
            if not changed_options(made.receipt["options"], options):
                return Paid(Release(made.graph, made.receipt), made.charge_id, folder, note)
        with suppress(InputError):
            saved = load_measurements(folder.path / MEASUREMENTS)
            saved = replace(saved, receipt={**saved.receipt, "options": options})
            return Paid(saved, saved.charge_id, folder, note)
        return None

    def _fitted(self, paid: Paid, note: Note) -> Paid | None:
        if self._terms.modified_since(note.terms) and not self._request.resume:
            raise changed_input(paid, "the input or its vertex list has been modified since")
        return paid if self._read is None else checked_against_input(paid, self._request, self._read)

    def _other_release(self, note: Note, changes: list[str]) -> InputError:
        return InputError(
            f"A release of {self._request.output} was paid for at {note.when} and is unfinished, but it is "
            f"not this one ({'; '.join(changes)}). Put that back to finish it for nothing, choose "
            f"another output, or {START_OVER}."
        )


def _is_named(now: Terms, before: Terms) -> bool:
    """Two graphs in memory can share their vertices, so those alone are not enough to go by."""
    return bool(now.source or (now.account and now.output == before.output))


def _lost(note: Note) -> str:
    return (
        f"The run of {note.when} ended with nothing that it could resume from. What it was charged stays "
        "spent, and this run spends again."
    )


def _left(note: Note, reason: str) -> str:
    copies = " and ".join(note.copies)
    return (
        f"This run spends again, although a release of {note.terms.source or 'a graph on these vertices'} "
        f"was paid for at {note.when} and is unfinished ({reason}). Delete {copies} if it is not wanted."
    )
