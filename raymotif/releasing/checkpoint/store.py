"""Where a run keeps what it has paid for, and how far it has got.

There are two copies. One is in the user's state folder, since the output's folder may vanish. The other is
beside the output, since the home of a container or a cluster's node may.
"""

from __future__ import annotations

import hashlib
import os
import secrets
from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from enum import Enum, auto
from pathlib import Path
from typing import Any

from raymotif.errors import InputError, RaymotifError
from raymotif.io import LabelledGraph, storage
from raymotif.io.storage import Location
from raymotif.releasing.checkpoint.folder import (
    Checkpoint,
    Folder,
    Note,
    close_to_others,
    copy_file,
    state_folder,
)
from raymotif.releasing.checkpoint.leftovers import files_left_by, remove_marker, wrote_output
from raymotif.releasing.checkpoint.room import Room
from raymotif.releasing.checkpoint.run_key import RunKey, name_of
from raymotif.releasing.request import UNRESUMABLE_METHOD, Request
from raymotif.releasing.result import Destination


class State(Enum):
    """How far a run has got. It goes down this list from UNSPENT, and skips SPENT if it resumes."""

    LOCKED_OUT = auto()  # another run is making the same output, so this one gets no further
    UNSPENT = auto()
    SPENT = auto()  # the charge is made, or may be, and nothing is kept yet
    RESUMABLE = auto()
    FINISHED = auto()


@contextmanager
def open_store(request: Request, extras: Mapping[str, Any] | None = None) -> Iterator[CheckpointStore]:
    """The store of one run, locked. Whatever ends the run early is told what it cost and how to go on."""
    with ExitStack() as held:
        held.callback(_remove_if_empty, state_folder())
        store = CheckpointStore(request, RunKey.of(request, extras or {}), held)
        try:
            yield store
        except BaseException as error:
            failed = isinstance(error, Exception)
            if store.state not in (State.LOCKED_OUT, State.UNSPENT):
                add_advice(error, _advice(store, failed))
            elif not failed:
                add_advice(error, "This run has spent nothing.")
            raise


class CheckpointStore:
    """A run's folders. After the charge no failure here may stop it, so each copy is made if it can be."""

    def __init__(self, request: Request, run_key: RunKey, held: ExitStack) -> None:
        self.request, self.run_key, self._held = request, run_key, held
        self._state = State.UNSPENT
        self._room = Room()
        self._noted: list[Folder] = []  # those of its own that have this run's note
        self._borrowed: list[Folder] = []  # of other outputs
        self._superseded: list[Folder] = []  # of other outputs, cleared once this run has its own copy
        self._leftovers: list[Location] = []  # the files that --start-over deletes once it has paid
        self.own = self._take_own()
        held.callback(self._room.free)

    @property
    def state(self) -> State:
        return self._state

    @property
    def has_a_place(self) -> bool:
        """Whether a folder has taken this run's note, so that its work can be kept."""
        return bool(self._noted)

    def borrow(self, path: Path) -> Folder | None:
        """Another output's folder, locked until the run is decided, or None if its own run is still going."""
        with suppress(OSError):
            self._borrowed.append(self._take(path))
            return self._borrowed[-1]
        return None

    def start_anew(self, superseded: Container[Path | None], discarded: Sequence[Location]) -> list[Location]:
        """The files that --start-over will delete: the `discarded`, and those that earlier runs wrote."""
        self._supersede(superseded)
        if self.request.start_over:
            self._leftovers = [*discarded, *files_left_by(self.own, self._superseded, self.request)]
        return self._leftovers

    def resume(self, superseded: Container[Path | None]) -> None:
        """Go on from work that is paid for. Nothing on disk changes until `take_over`."""
        self._supersede(superseded)
        self._state = State.RESUMABLE

    def hold_room(self, graph: LabelledGraph) -> None:
        """Hold room for what a release of these vertices writes, or refuse it."""
        self._room.hold_for(self.request, graph, [folder.path for folder in self.own] or [state_folder()])

    def free_room(self, place: Location | None = None) -> None:
        """Give back the room for one file, or for all, just before writing."""
        self._room.free(place)

    def pay(self, charge: Callable[[], None]) -> None:
        """Note that this run pays, and make its charge. Only then is what it replaces discarded."""
        note = self._note(datetime.now(UTC), self.run_key)
        occupied = [folder for folder in self.own if folder.holdings()]
        vacant = [folder for folder in self.own if folder not in occupied]
        self._noted = _each(vacant, lambda folder: folder.begin(note))
        if self.own and not (self._noted or occupied):
            raise InputError(
                f"Cannot write in {self.own[0].path}, where a release keeps what it pays for. Nothing was "
                "spent. Free some space, or set XDG_STATE_HOME to a folder that can be written."
            )
        self._state = State.SPENT
        try:
            charge()
        except RaymotifError:  # the ledger has refused
            self._state = State.UNSPENT
            _each(self._noted, Folder.clear)
            raise
        for file in self._leftovers:
            with suppress(InputError):
                storage.remove(file)
        _each(self._superseded, Folder.clear)
        self._noted += _each(occupied, lambda folder: folder.begin(note))

    def take_over(self, checkpoint: Checkpoint) -> None:
        """Put a whole copy of what an earlier run left in each of this run's folders."""
        source, earlier = checkpoint.folder, checkpoint.note
        note = self._note(earlier.began, replace(self.run_key, modified=earlier.run_key.modified))

        def fill(folder: Folder) -> None:
            if folder is not source:
                folder.clear()
                for path in source.holdings() if source else ():
                    copy_file(path, folder.path / path.name, force=True)
                    close_to_others(folder.path / path.name)
            folder.write_note(note)

        self._noted = _each(self.own, fill)
        if self._noted:
            _each(self._superseded, Folder.clear)

    def keep(self, name: str, save: Callable[[Path], None], load: Callable[[Path], object]) -> None:
        """Save a file in each folder. The run becomes resumable only once a copy has been read back."""

        def put(folder: Folder) -> None:
            self._room.free(folder.path)
            save(folder.path / name)
            close_to_others(folder.path / name)

        for folder in _each(self._noted, put):
            if self._state is State.SPENT:
                with suppress(InputError):
                    load(folder.path / name)
                    self._state = State.RESUMABLE

    def finish(self) -> None:
        """Discard the checkpoint, since the release is written."""
        self._state = State.FINISHED
        _each(self.own + self._superseded, Folder.clear)
        if self.request.output is not None:
            remove_marker(self.request.output)

    def _take_own(self) -> list[Folder]:
        own = []
        for path in _places(self.run_key.output):
            try:
                own.append(self._take(path))
            except BlockingIOError:
                self._state = State.LOCKED_OUT
                return []
            except OSError:
                continue
        return own

    def _take(self, path: Path) -> Folder:
        folder = Folder(path)
        folder.take()
        self._held.callback(folder.leave)
        return folder

    def _supersede(self, paths: Container[Path | None]) -> None:
        """Take the place of the borrowed folders at `paths` and of their twins, and hand back the rest."""
        for folder in self._borrowed:
            note = folder.note()
            if folder.path not in paths or note is None:
                folder.leave()
                continue
            self._superseded.append(folder)
            for path in map(Path, note.copies):
                twin = Folder(path).note()
                if twin and twin.began == note.began:
                    with suppress(OSError):
                        self._superseded.append(self._take(path))

    def _note(self, began: datetime | None, run_key: RunKey) -> Note:
        return Note(began, run_key, [str(folder.path) for folder in self.own])


def clean_up_after(request: Request, destination: Destination) -> None:
    """Discard the checkpoint of a finished release, which a run killed just after its receipt has left."""
    if any(map(os.path.exists, _places(name_of(destination.output)))):
        with suppress(InputError), open_store(request) as store:
            if wrote_output(destination, store.own):
                store.finish()
    remove_marker(destination.output)


def add_advice(error: BaseException, advice: str) -> None:
    """Add a sentence where the user will see it: to the message of our own errors, or else as a note."""
    if isinstance(error, RaymotifError):
        error.args = (f"{error} {advice}",)
    else:
        error.add_note(advice)


def _advice(store: CheckpointStore, failed: bool) -> str:
    """What a run that ends after its charge has cost, and how to go on."""
    run_key = store.run_key
    if store.state is State.FINISHED:
        return "The release was finished all the same."
    if store.state is State.RESUMABLE:
        first = "once that is put right, " if failed else ""
        # A single release may take another name, as an error about its output advises.
        where = " It resumes only under this output." if run_key.is_of_batch else ""
        return (
            f"The budget stays spent, but what it paid for is kept: {first}run {_rerun(store)} to "
            f"finish for nothing.{where}"
        )
    charge = "Any charge stays spent" + (" (see `raymotif ledger show`)" if run_key.account else "")
    if store.request.options.method == UNRESUMABLE_METHOD:
        return f"{charge}, and --method paper cannot resume, so another run spends again."
    return f"{charge}, and nothing is kept to resume from, so another run spends again."


def _rerun(store: CheckpointStore) -> str:
    """The command that resumes. With --start-over, the same one would discard the work and pay again."""
    run_key = store.run_key
    resume = "" if run_key.source or run_key.output or run_key.account else " with --resume (resume=True)"
    if store.request.start_over:
        return f"it again{resume}{' and' if resume else ''} without --start-over"
    return f"the same command again{resume}"


def _places(output: str | None) -> list[Path]:
    """The folders of an output's checkpoint."""
    if output is None:
        return [state_folder() / secrets.token_hex(12)]
    name = hashlib.sha256(os.fsencode(output)).hexdigest()[:24]
    beside = [] if storage.is_uri(output) else [Path(output).parent / f".{Path(output).name}.raymotif"]
    return [state_folder() / name, *beside]


def _each(folders: list[Folder], action: Callable[[Folder], None]) -> list[Folder]:
    """The folders for which the action worked."""
    done = []
    for folder in folders:
        with suppress(InputError, OSError):
            action(folder)
            done.append(folder)
    return done


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
