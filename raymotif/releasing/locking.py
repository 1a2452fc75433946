"""Keeping two runs apart. A lock ends with its process, so a run that is killed leaves none."""

from __future__ import annotations

import os
import time
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

# Windows keeps others from reading what is locked, so the lock is on a byte far past the end of the file.
_LOCKED_BYTE = 2**30
_POLL_SECONDS = 0.05


def lock(descriptor: int, wait: bool = False) -> bool:
    """Whether the file is now locked. If another has it, this waits or raises `BlockingIOError`.

    Some file systems have no locks, and NFS locks only a file that is open for writing.
    """
    try:
        if fcntl := _module("fcntl"):
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        elif msvcrt := _module("msvcrt"):
            while not _locked_on_windows(msvcrt, descriptor):
                if not wait:
                    raise BlockingIOError
                time.sleep(_POLL_SECONDS)
        else:
            return False
    except BlockingIOError:
        raise
    except OSError:
        return False
    return True


def lock_in_place(path: str | Path, held: ExitStack) -> bool:
    """Whether the file is locked until `held` closes. Raises `BlockingIOError` if another has it."""
    for access in (os.O_RDWR, os.O_RDONLY):  # a local disk also locks a file that may only be read
        try:
            descriptor = os.open(path, access)
        except OSError:
            continue
        held.callback(os.close, descriptor)
        return lock(descriptor)
    return False


def lock_beside(path: Path, held: ExitStack) -> bool:
    """Whether a file that may be replaced, or not exist yet, is locked until `held` closes. This waits."""
    lock_file = path.with_name(f".{path.name}.raymotif-lock")
    while True:
        with ExitStack() as attempt:
            try:
                descriptor = os.open(lock_file, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o600)
            except OSError:
                return False
            attempt.callback(os.close, descriptor)
            locked = lock(descriptor, wait=True)
            if not locked or is_still_at(descriptor, lock_file):
                attempt.callback(_remove_if_allowed, lock_file)
                held.push(attempt.pop_all())
                return locked


def remove_after_closing(lock_file: Path) -> None:
    """On Windows, remove a closed lock file and its folder. That fails if another run has opened it."""
    if not _module("fcntl"):
        with suppress(OSError):
            if os.listdir(lock_file.parent) == [lock_file.name]:
                os.unlink(lock_file)
                os.rmdir(lock_file.parent)


def is_still_at(descriptor: int, path: Path) -> bool:
    """Whether the open file still has that name. The run that had its lock before may have removed it."""
    try:
        return os.path.samestat(os.fstat(descriptor), os.stat(path))
    except OSError:
        return False


def _remove_if_allowed(lock_file: Path) -> None:
    with suppress(OSError):  # Windows deletes no open file
        os.unlink(lock_file)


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
