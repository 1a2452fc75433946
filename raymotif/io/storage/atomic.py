"""Writing a file whole or not at all. Each output passes here, so no companion outlives its file."""

from __future__ import annotations

import os
import posixpath
import secrets
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

import pyarrow as pa
from pyarrow import fs

from raymotif.errors import InputError
from raymotif.io.storage.files import explained, resolve
from raymotif.io.storage.locations import Location, companions_of


def check_writable(location: Location, force: bool = False) -> None:
    """Refuse a place where `write_atomically` would fail, by taking each of its steps on a trial file."""
    with explained("write", location):
        remote, path = resolve(location)
        _check_target(location, remote, path, force)
        with _temporary(remote, path) as trial, _temporary(remote, path) as renamed:
            _fill(remote, trial, lambda stream: stream.write(b"\n"))
            try:
                _rename(remote, trial, renamed)
                _delete(remote, renamed)
            except (OSError, pa.ArrowException) as error:
                raise InputError(
                    f"Cannot write {location}: a file can be created there, but not renamed or deleted "
                    f"({error}). Allow copying and deleting there, or use another place."
                ) from None


def write_atomically(location: Location, write: Callable[[BinaryIO], object], *, force: bool = False) -> None:
    """Afterwards `location` holds all that `write` wrote and has no companions, or all are as they were."""
    with explained("write", location):
        remote, path = resolve(location)
        _check_target(location, remote, path, force)
        with _temporary(remote, path) as temporary:
            _fill(remote, temporary, write)
            _check_target(location, remote, path, force)
            receipt, vertex_table = companions_of(path)
            with _retiring(remote, path, receipt), _retiring(remote, path, vertex_table):
                if remote:
                    remote.move(temporary, path)
                else:
                    _publish(location, temporary, path, force)


def _check_target(location: Location, remote: fs.FileSystem | None, path: str, force: bool) -> None:
    if remote:
        kind = remote.get_file_info(path).type
        taken, special = kind != fs.FileType.NotFound, kind == fs.FileType.Directory
    else:
        folder = os.path.dirname(path) or "."
        if not os.path.isdir(folder):
            raise InputError(f"Cannot write {location}: the folder {folder} does not exist. Create it first.")
        with suppress(FileNotFoundError):
            os.lstat(path)  # raises for a name that is too long
        taken, special = os.path.lexists(path), os.path.exists(path) and not os.path.isfile(path)
    if special:
        raise InputError(f"Cannot write {location}: it is a folder or a device. Give the name of a file.")
    if taken and not force:
        raise _already_there(location)
    for name, companion in zip(companions_of(location), companions_of(path), strict=True):
        if not force and _is_file(remote, companion):
            raise InputError(
                f"{name} already exists, and would seem to describe the new file. Choose another name, or "
                "give --force to delete it."
            )


def _already_there(location: Location) -> InputError:
    return InputError(f"{location} already exists. Choose another name, or give --force to overwrite it.")


@contextmanager
def _retiring(remote: fs.FileSystem | None, path: str, companion: str) -> Iterator[None]:
    """An old companion steps aside before its file is replaced, and comes back if the file stayed."""
    if not _is_file(remote, companion):
        yield
        return
    before, aside = _version(remote, path), _name_beside(path)
    try:
        _rename(remote, companion, aside)
        yield
    except BaseException:
        if _version(remote, path) == before and not _is_file(remote, companion):
            _rename(remote, aside, companion)  # if this fails too, the copy stays, and the error names it
        _discard(remote, aside)
        raise
    _discard(remote, aside)


def _version(remote: fs.FileSystem | None, path: str) -> object:
    """It changes when the file is replaced."""
    if remote:
        info = remote.get_file_info(path)
        return info.type, info.size, info.mtime_ns
    return os.lstat(path).st_ino if os.path.lexists(path) else None


@contextmanager
def _temporary(remote: fs.FileSystem | None, path: str) -> Iterator[str]:
    name = _name_beside(path)
    try:
        yield name
    finally:
        _discard(remote, name)


def _name_beside(path: str) -> str:
    return posixpath.join(os.path.dirname(path), f".raymotif-{secrets.token_hex(8)}.tmp")


def _fill(remote: fs.FileSystem | None, path: str, write: Callable[[BinaryIO], object]) -> None:
    with remote.open_output_stream(path) if remote else open(path, "xb") as stream:
        write(stream)
        if not remote and not stream.closed:
            stream.flush()
            os.fsync(stream.fileno())


def _publish(location: Location, temporary: str, path: str, force: bool) -> None:
    if force:
        os.replace(temporary, path)
    else:
        try:
            os.link(temporary, path)  # unlike a rename, it fails if a file has appeared meanwhile
        except OSError:
            if os.path.lexists(path):
                raise _already_there(location) from None
            os.rename(temporary, path)  # a file system without hard links
    with suppress(OSError):  # not every file system can sync a folder
        folder = os.open(os.path.dirname(path) or ".", os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _is_file(remote: fs.FileSystem | None, path: str) -> bool:
    return remote.get_file_info(path).type == fs.FileType.File if remote else os.path.isfile(path)


def _rename(remote: fs.FileSystem | None, old: str, new: str) -> None:
    (remote.move if remote else os.rename)(old, new)


def _delete(remote: fs.FileSystem | None, path: str) -> None:
    (remote.delete_file if remote else os.unlink)(path)


def _discard(remote: fs.FileSystem | None, path: str) -> None:
    with suppress(OSError, pa.ArrowException):
        _delete(remote, path)
