"""One copy of a checkpoint: a folder that only its owner can enter, locked while a run uses it."""

from __future__ import annotations

import json
import os
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from raymotif.errors import InputError
from raymotif.io import LabelledGraph, storage
from raymotif.releasing.checkpoint.run_key import RunKey, changed_options
from raymotif.releasing.locking import is_still_at, lock, remove_after_closing
from raymotif.stored.made_graph import MadeGraph, load_made_graph
from raymotif.stored.measurements import SavedMeasurements, load_measurements

MEASUREMENTS, GRAPH = "measurements", "graph"
_NOTE, _LOCK = "note.json", "lock"
_FORMAT_VERSION = 1
_ATTEMPTS = 5


def state_folder() -> Path:
    """Where the user's checkpoints are, by the XDG rule on every system."""
    base = os.environ.get("XDG_STATE_HOME", "")
    return Path(base if os.path.isabs(base) else os.path.expanduser("~/.local/state")).absolute() / "raymotif"


@dataclass(frozen=True)
class Note:
    """What a run writes just before its charge. Its times and paths are for the owner, and in no receipt."""

    began: datetime | None  # None if it was taken up from a batch's saved measurements
    run_key: RunKey
    copies: list[str]

    @property
    def when(self) -> str:
        return f"{self.began.astimezone():%Y-%m-%d %H:%M:%S %Z}" if self.began else "an earlier time"


@dataclass(frozen=True, repr=False)
class Checkpoint:
    """What an earlier run has paid for."""

    work: SavedMeasurements | MadeGraph
    note: Note
    folder: Folder | None  # None for a batch's saved measurements
    doubt: str | None = None  # why it may hold people who have withdrawn since

    @property
    def vertices(self) -> LabelledGraph:
        return self.work.graph if isinstance(self.work, MadeGraph) else self.work.vertices

    @property
    def when(self) -> str:
        return f"at {self.note.when}" if self.note.began else "in an earlier run"

    @property
    def knows_time_of_input(self) -> bool:
        return self.note.began is not None and self.note.run_key.modified[0] is not None


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock: int | None = None
        self.is_locked = False  # it stays so on a file system without locks
        self._created: list[Path] = []

    def take(self) -> None:
        """Make and lock it. Raises `BlockingIOError` if a run has it, and `OSError` if it is of no use."""
        for attempts_left in reversed(range(_ATTEMPTS)):
            try:
                return self._take()
            except FileNotFoundError:  # another run has cleaned up meanwhile
                if not attempts_left:
                    raise

    def leave(self) -> None:
        """Unlock it, and remove it unless it has something to tell."""
        if self._lock is None:
            return
        if not os.path.exists(self.path / _NOTE):
            shutil.rmtree(self.path, ignore_errors=True)
        os.close(self._lock)
        remove_after_closing(self.path / _LOCK)
        self._lock = None
        for parent in reversed(self._created):
            with suppress(OSError):
                parent.rmdir()

    def note(self) -> Note | None:
        """Its note, or None if there is none that this version can read."""
        with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
            stored = json.loads((self.path / _NOTE).read_bytes())
            if stored["format_version"] == _FORMAT_VERSION:
                began = None if stored["began"] is None else datetime.fromisoformat(stored["began"])
                return Note(began, RunKey.restored(stored["terms"]), [*map(os.fspath, stored["copies"])])
        return None

    def load(self, options: Mapping[str, Any]) -> MadeGraph | SavedMeasurements | None:
        """The graph if it was made under these public options, or else the measurements, or else None."""
        with suppress(InputError):
            made = load_made_graph(self.path / GRAPH)
            if not changed_options(made.receipt["options"], options):
                return made
        with suppress(InputError):
            saved = load_measurements(self.path / MEASUREMENTS)
            return replace(saved, receipt={**saved.receipt, "options": options})
        return None

    def begin(self, note: Note) -> None:
        self.clear()
        self.write_note(note)

    def write_note(self, note: Note) -> None:
        began = note.began and note.began.isoformat()
        stored = {"began": began, "terms": asdict(note.run_key), "copies": note.copies}
        text = json.dumps({"format_version": _FORMAT_VERSION, **stored})
        storage.write_atomically(self.path / _NOTE, lambda file: file.write(text.encode()), force=True)
        close_to_others(self.path / _NOTE)

    def holdings(self) -> list[Path]:
        """The files that were paid for. Without a note, they are only left from a clean-up cut short."""
        names = (MEASUREMENTS, GRAPH) if os.path.exists(self.path / _NOTE) else ()
        return [self.path / name for name in names if os.path.exists(self.path / name)]

    def clear(self) -> None:
        for name in (_NOTE, MEASUREMENTS, GRAPH):
            storage.remove(self.path / name)

    def _take(self) -> None:
        is_in_state_folder = self.path.parent == state_folder()
        for parent in reversed(self.path.parents) if is_in_state_folder else ():
            if not parent.exists():
                parent.mkdir(0o700, exist_ok=True)
                self._created.append(parent)
        self.path.mkdir(0o700, exist_ok=True)
        if self.path.is_symlink():
            raise NotADirectoryError(self.path)
        descriptor = os.open(self.path / _LOCK, os.O_RDWR | os.O_CREAT, 0o600)
        try:
            self.is_locked = lock(descriptor)
            if not is_still_at(descriptor, self.path / _LOCK):
                raise FileNotFoundError(self.path)
        except OSError:
            os.close(descriptor)
            raise
        self._lock = descriptor


def copy_file(source: Path, target: storage.Location, force: bool) -> None:
    with source.open("rb") as content:
        storage.write_atomically(target, partial(shutil.copyfileobj, content), force=force)


def close_to_others(path: Path) -> None:
    with suppress(OSError):  # not every file system has modes
        path.chmod(0o600)
