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

Write = Callable[[BinaryIO], object]


def check_writable(location: Location, force: bool = False) -> None:
    """Refuse a place where `write_atomically` would fail, by taking each of its steps on a trial file."""
    with explained("write", location):
        target = _Target(location, force)
        target.check()
        with target.temporary() as trial, target.temporary() as renamed:
            target.fill(trial, lambda stream: stream.write(b"\n"))
            try:
                target.rename(trial, renamed)
                target.delete(renamed)
            except (OSError, pa.ArrowException) as error:
                raise InputError(
                    f"Cannot write {location}: a file can be created there, but not renamed or deleted "
                    f"({error}). Allow copying and deleting there, or use another place."
                ) from None


def write_atomically(location: Location, write: Write, *, force: bool = False) -> None:
    """Afterwards `location` holds all that `write` wrote and has no companions, or all are as they were."""
    with explained("write", location):
        target = _Target(location, force)
        target.check()
        with target.temporary() as temporary:
            target.fill(temporary, write)
            target.check()
            receipt, vertex_table = companions_of(target.path)
            with target.retiring(receipt), target.retiring(vertex_table):
                target.publish(temporary)


class _Target:
    """A file to be written, and the steps that write it, on the local file system or on a `remote` one."""

    def __init__(self, location: Location, force: bool) -> None:
        self.location, self.force = location, force
        self.remote, self.path = resolve(location)
        self.rename = self.remote.move if self.remote else os.rename
        self.delete = self.remote.delete_file if self.remote else os.unlink

    def check(self) -> None:
        location, path = self.location, self.path
        if self.remote:
            kind = self.remote.get_file_info(path).type
            taken, special = kind != fs.FileType.NotFound, kind == fs.FileType.Directory
        else:
            if not os.path.isdir(folder := os.path.dirname(path) or "."):
                raise InputError(
                    f"Cannot write {location}: the folder {folder} does not exist. Create it first."
                )
            with suppress(FileNotFoundError):
                os.lstat(path)  # raises for a name that is too long
            taken, special = os.path.lexists(path), os.path.exists(path) and not os.path.isfile(path)
        if special:
            raise InputError(f"Cannot write {location}: it is a folder or a device. Give the name of a file.")
        if taken and not self.force:
            raise _already_there(location)
        for name, companion in zip(companions_of(location), companions_of(path), strict=True):
            if not self.force and self._is_file(companion):
                raise InputError(
                    f"{name} already exists, and would seem to describe the new file. Choose another name, "
                    "or give --force to delete it."
                )

    @contextmanager
    def temporary(self) -> Iterator[str]:
        name = self._name_beside()
        try:
            yield name
        finally:
            self._discard(name)

    def fill(self, temporary: str, write: Write) -> None:
        with self.remote.open_output_stream(temporary) if self.remote else open(temporary, "xb") as stream:
            write(stream)
            if not self.remote and not stream.closed:
                stream.flush()
                os.fsync(stream.fileno())

    @contextmanager
    def retiring(self, companion: str) -> Iterator[None]:
        """An old companion steps aside before its file is replaced, and comes back if the file stayed."""
        if not self._is_file(companion):
            yield
            return
        before, aside = self._version(), self._name_beside()
        try:
            self.rename(companion, aside)
            yield
        except BaseException:
            if self._version() == before and not self._is_file(companion):
                self.rename(aside, companion)  # if this fails too, the copy stays, and the error names it
            self._discard(aside)
            raise
        self._discard(aside)

    def publish(self, temporary: str) -> None:
        if self.remote:
            self.rename(temporary, self.path)
            return
        if self.force:
            os.replace(temporary, self.path)
        else:
            try:
                os.link(temporary, self.path)  # unlike a rename, it fails if a file has appeared meanwhile
            except OSError:
                if os.path.lexists(self.path):
                    raise _already_there(self.location) from None
                os.rename(temporary, self.path)  # a file system without hard links
        with suppress(OSError):  # not every file system can sync a folder
            folder = os.open(os.path.dirname(self.path) or ".", os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)

    def _version(self) -> object:
        """A value that changes when the file is replaced."""
        if self.remote:
            info = self.remote.get_file_info(self.path)
            return info.type, info.size, info.mtime_ns
        return os.lstat(self.path).st_ino if os.path.lexists(self.path) else None

    def _name_beside(self) -> str:
        return posixpath.join(os.path.dirname(self.path), f".raymotif-{secrets.token_hex(8)}.tmp")

    def _is_file(self, path: str) -> bool:
        return self.remote.get_file_info(path).is_file if self.remote else os.path.isfile(path)

    def _discard(self, path: str) -> None:
        with suppress(OSError, pa.ArrowException):
            self.delete(path)


def _already_there(location: Location) -> InputError:
    return InputError(f"{location} already exists. Choose another name, or give --force to overwrite it.")
