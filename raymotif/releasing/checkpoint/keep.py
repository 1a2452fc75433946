"""Where a run keeps what it has paid for.

There are two copies. One is in the user's state folder, since the output's folder may vanish. The other is
beside the output, since the home of a container or a cluster's node may.
"""

from __future__ import annotations

import hashlib
import os
import secrets
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from raymotif.errors import InputError, RaymotifError
from raymotif.io import LabelledGraph, storage
from raymotif.releasing.checkpoint.folder import Folder, Note, close_to_others
from raymotif.releasing.checkpoint.room import Room
from raymotif.releasing.checkpoint.terms import Terms
from raymotif.releasing.request import Request


def state_folder() -> Path:
    base = os.environ.get("XDG_STATE_HOME", "")
    return Path(base if os.path.isabs(base) else os.path.expanduser("~/.local/state")).absolute() / "raymotif"


@contextmanager
def keeping(request: Request, extras: Mapping[str, Any] | None = None) -> Iterator[Keep]:
    """Refuses a second run with the same output, which would pay and then find the output taken."""
    terms = Terms.of(request, extras or {})
    with ExitStack() as held:
        held.callback(_remove_if_empty, state_folder())
        keep = Keep(terms, held)
        for path in _places(terms.output):
            try:
                keep.own.append(keep.take(path))
            except BlockingIOError:
                raise InputError(
                    f"Another process is making {request.output}. This run has spent nothing. Wait for that "
                    "one to end, or choose another output."
                ) from None
            except OSError:
                continue
        yield keep


class Keep:
    """After the charge, no failure to write here may stop a release, so each copy is made if it can be."""

    def __init__(self, terms: Terms, held: ExitStack) -> None:
        self.terms, self._held = terms, held
        self.own: list[Folder] = []
        self._replaced: list[Folder] = []
        self._noted: list[Folder] = []
        self.spent = False  # the charge is made, or may be
        self.resumable = False
        self.finished = False
        self.leftovers: list[storage.Location] = []  # the files of a release that --start-over discards
        self.room = Room()
        held.callback(self.room.free_all)

    @property
    def discarded(self) -> list[Folder]:
        """The folders whose content goes when this run pays."""
        return self.own + self._replaced

    @property
    def has_a_place(self) -> bool:
        return bool(self._noted)

    def take(self, path: Path) -> Folder:
        folder = Folder(path)
        folder.take(parents=path.parent == state_folder())
        self._held.callback(folder.leave)
        return folder

    def others(self) -> Iterator[Folder]:
        """Those of other outputs, not yet locked."""
        own = {folder.path for folder in self.own}
        with suppress(OSError):
            yield from (Folder(path) for path in sorted(state_folder().iterdir()) if path not in own)

    def supersede(self, folder: Folder, note: Note) -> None:
        """This run takes the place of one with another output, whose copies go once it has its own."""
        self._replaced.append(folder)
        for path in map(Path, note.copies):
            if (twin := Folder(path).note()) and twin.began == note.began:
                with suppress(OSError):
                    self._replaced.append(self.take(path))

    def reserve(self, request: Request, graph: LabelledGraph) -> None:
        """Hold room for what a release of these vertices writes, or refuse it."""
        self.room.hold_for(request, graph, [folder.path for folder in self.own] or [state_folder()])

    def begin(self, charge: Callable[[], None]) -> None:
        """Note that this run pays, and make its charge. Only then is what it replaces discarded."""
        note = self._note(datetime.now(UTC))
        occupied = [folder for folder in self.own if folder.holdings()]
        self._noted = _each([one for one in self.own if one not in occupied], lambda one: one.begin(note))
        if self.own and not (self._noted or occupied):
            raise InputError(
                f"Cannot write in {self.own[0].path}, where a release keeps what it pays for. Nothing was "
                "spent. Free some space, or set XDG_STATE_HOME to a folder that can be written."
            )
        self.spent = True
        try:
            charge()
        except RaymotifError:  # the ledger has refused
            self.spent = False
            _each(self._noted, Folder.clear)
            raise
        for file in self.leftovers:
            with suppress(InputError):
                storage.remove(file)
        _each(self._replaced, Folder.clear)
        self._noted += _each(occupied, lambda folder: folder.begin(note))

    def begin_undated(self) -> None:
        """Note that this run goes on from measurements that were paid for at an unknown time."""
        self._noted = _each(self.own, lambda folder: folder.begin(self._note(None)))

    def _note(self, began: datetime | None) -> Note:
        return Note(began, self.terms, [str(folder.path) for folder in self.own])

    def take_over(self, source: Folder, earlier: Note) -> None:
        """Go on from an earlier run, with a whole copy of what it left in each of this run's places."""
        terms = replace(self.terms, modified=earlier.terms.modified)
        note = replace(earlier, terms=terms, copies=[str(folder.path) for folder in self.own])

        def fill(folder: Folder) -> None:
            if folder is not source:
                folder.clear()
                for name in source.holdings():
                    copy(source.path / name, folder.path / name, force=True)
                    close_to_others(folder.path / name)
            folder.write_note(note)

        self._noted = _each(self.own, fill)
        if self._noted:
            _each(self._replaced, Folder.clear)

    def put(self, name: str, save: Callable[[Path], None], load: Callable[[Path], object]) -> None:
        """Save a file in each place. The run counts as resumable only once a copy has been read back."""

        def store(folder: Folder) -> None:
            self.room.free(folder.path)
            save(folder.path / name)
            close_to_others(folder.path / name)

        for folder in _each(self._noted, store):
            with suppress(InputError):
                if not self.resumable:
                    load(folder.path / name)
                    self.resumable = True

    def discard(self) -> None:
        _each(self.discarded, Folder.clear)


def copy(source: Path, target: storage.Location, force: bool) -> None:
    with source.open("rb") as content:
        storage.write_atomically(target, partial(shutil.copyfileobj, content), force=force)


def _places(output: str | None) -> list[Path]:
    if output is None:
        return [state_folder() / secrets.token_hex(12)]
    name = hashlib.sha256(os.fsencode(output)).hexdigest()[:24]
    beside = [] if storage.is_uri(output) else [Path(output).parent / f".{Path(output).name}.raymotif"]
    return [state_folder() / name, *beside]


def _each(folders: list[Folder], action: Callable[[Folder], None]) -> list[Folder]:
    """Those for which the action worked."""
    done = []
    for folder in folders:
        with suppress(InputError, OSError):
            action(folder)
            done.append(folder)
    return done


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
