"""Keeping two runs apart. A lock ends with its process, so a run that is killed leaves none."""

from __future__ import annotations

import os
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

# Windows keeps others from reading what is locked, so the lock is on a byte far past the end of the file.
_LOCKED_BYTE = 2**30
_POLL_SECONDS = 0.05


def lock(descriptor: int, wait: bool = False) -> None:
    """If another has the file, it waits or raises `BlockingIOError`. Without file locks it does nothing."""
    try:
        if fcntl := _module("fcntl"):
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        elif msvcrt := _module("msvcrt"):
            while not _locked_on_windows(msvcrt, descriptor):
                if not wait:
                    raise BlockingIOError
                time.sleep(_POLL_SECONDS)
    except BlockingIOError:
        raise
    except OSError:
        pass


def open_to_lock(folder: Path) -> int:
    """A descriptor that stands for a folder. Windows cannot open one, so there it gets an empty file."""
    if _module("fcntl"):
        return os.open(folder, os.O_RDONLY)
    return os.open(folder / ".raymotif-lock", os.O_RDWR | os.O_CREAT, 0o600)


def remove_after_closing(lock_file: Path) -> None:
    """With its folder, on Windows, which deletes no open file: neither ours before, nor another run's now."""
    if not _module("fcntl"):
        with suppress(OSError):
            if os.listdir(lock_file.parent) == [lock_file.name]:
                os.unlink(lock_file)
                os.rmdir(lock_file.parent)


def _locked_on_windows(msvcrt: Any, descriptor: int) -> bool:
    position = os.lseek(descriptor, 0, os.SEEK_CUR)
    os.lseek(descriptor, _LOCKED_BYTE, os.SEEK_SET)
    try:
        msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
    except PermissionError:
        return False
    finally:
        os.lseek(descriptor, position, os.SEEK_SET)
    return True


def _module(name: str) -> Any:
    with suppress(ImportError):
        return import_module(name)
