"""One copy of an unfinished release: a folder that only its owner can enter, locked while a run uses it."""

from __future__ import annotations

import json
import os
import shutil
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path

from raymotif.io import storage
from raymotif.releasing.checkpoint.terms import Terms
from raymotif.releasing.locking import is_still_at, lock, remove_after_closing

MEASUREMENTS, GRAPH = "measurements", "graph"
_NOTE, _LOCK = "note.json", "lock"
_FORMAT_VERSION = 1
_ATTEMPTS = 5


@dataclass(frozen=True)
class Note:
    """Written just before the charge. The times and paths in it are for the owner, and reach no receipt."""

    began: datetime | None  # None if it was taken up from a batch's saved measurements
    terms: Terms
    copies: list[str]

    @property
    def when(self) -> str:
        return f"{self.began.astimezone():%Y-%m-%d %H:%M:%S %Z}" if self.began else "an earlier time"


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path
        self._lock: int | None = None
        self.is_locked = False  # it stays so on a file system without locks
        self._created: list[Path] = []

    def take(self, parents: bool = False) -> None:
        """Raises `BlockingIOError` if a run that is still going has it, and `OSError` if it is of no use."""
        for attempts_left in reversed(range(_ATTEMPTS)):
            try:
                return self._take(parents)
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
        """None if there is none that this version can read."""
        with suppress(OSError, ValueError, TypeError, KeyError, AttributeError):
            stored = json.loads((self.path / _NOTE).read_bytes())
            if stored["format_version"] == _FORMAT_VERSION:
                began = None if stored["began"] is None else datetime.fromisoformat(stored["began"])
                return Note(began, Terms(**stored["terms"]), stored["copies"])
        return None

    def begin(self, note: Note) -> None:
        self.clear()
        self.write_note(note)

    def write_note(self, note: Note) -> None:
        began = note.began and note.began.isoformat()
        text = json.dumps({"format_version": _FORMAT_VERSION, **asdict(note), "began": began})
        storage.write_atomically(self.path / _NOTE, lambda file: file.write(text.encode()), force=True)
        close_to_others(self.path / _NOTE)

    def holdings(self) -> list[str]:
        """What was paid for. Without a note, files are only what a clean-up that was cut short has left."""
        names = (MEASUREMENTS, GRAPH) if os.path.exists(self.path / _NOTE) else ()
        return [name for name in names if os.path.exists(self.path / name)]

    def clear(self) -> None:
        for name in (_NOTE, MEASUREMENTS, GRAPH):
            storage.remove(self.path / name)

    def _take(self, parents: bool) -> None:
        for parent in reversed(self.path.parents) if parents else ():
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


def close_to_others(path: Path) -> None:
    with suppress(OSError):  # not every file system has modes
        path.chmod(0o600)
