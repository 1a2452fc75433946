"""Files at local paths, or at URIs through PyArrow's file systems."""

from __future__ import annotations

import errno
import os
import posixpath
import re
import secrets
import stat
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

import pyarrow as pa
from pyarrow import fs

from raymotif.errors import InputError
from raymotif.io.storage import limits
from raymotif.values import is_path

Location = str | os.PathLike[str]
_CHUNK_BYTES = 2**24


def is_uri(location: Location) -> bool:
    return isinstance(location, str) and re.match(r"[A-Za-z][A-Za-z0-9+.-]+://", location) is not None


def is_remote(location: Location) -> bool:
    return is_uri(location) and not str(location).lower().startswith("file://")


def check_location(location: Location) -> None:
    if not is_path(location) or "\0" in str(location) or not str(location):
        raise InputError(f"{location!r} is not a path. Give the path or URI of a file.")


def exists(location: Location) -> bool:
    with _explained("reach", location):
        remote, path = _resolve(location)
        return remote.get_file_info(path).type != fs.FileType.NotFound if remote else os.path.lexists(path)


def read_bytes(location: Location) -> bytes:
    too_large = InputError(f"{location} is above the limit of 2 GiB. Keep only the columns you need.")
    with _explained("read", location):
        remote, path = _resolve(location)
        if remote:
            with remote.open_input_file(path) as file:
                if file.size() > limits.FILE_BYTES:
                    raise too_large
                return file.read()
        status = os.stat(path)
        if stat.S_ISCHR(status.st_mode) or stat.S_ISBLK(status.st_mode):
            raise InputError(f"{location} is a device. Give the path of a file.")
        if status.st_size > limits.FILE_BYTES:
            raise too_large
        with open(path, "rb") as file:
            chunks = [file.read(status.st_size)]
            while chunk := file.read(_CHUNK_BYTES):  # a pipe has no size
                chunks.append(chunk)
                if sum(map(len, chunks)) > limits.FILE_BYTES:
                    raise too_large
        return b"".join(chunks)


def check_writable(location: Location, force: bool = False) -> None:
    """Refuse a place where `write_atomically` would fail, by trying a file beside it."""
    with _explained("write", location):
        remote, path = _resolve(location)
        _check_target(location, remote, path, force)
        with _temporary(remote, path) as (_, stream):
            stream.close()


def write_atomically(location: Location, write: Callable[[BinaryIO], object], *, force: bool = False) -> None:
    """Afterwards `location` holds all that `write` wrote, or is as it was."""
    with _explained("write", location):
        remote, path = _resolve(location)
        _check_target(location, remote, path, force)
        with _temporary(remote, path) as (temporary, stream):
            with stream:
                write(stream)
                if not remote and not stream.closed:
                    stream.flush()
                    os.fsync(stream.fileno())
            if remote:
                _check_target(location, remote, path, force)
                remote.move(temporary, path)
            else:
                _publish(location, temporary, path, force)


def remove(location: Location) -> None:
    """Delete a file, if it is there."""
    with _explained("remove", location), suppress(FileNotFoundError):
        remote, path = _resolve(location)
        (remote.delete_file if remote else os.unlink)(path)


def make_folder(location: Location) -> None:
    """Create a folder and its parents, unless they are there."""
    with _explained("create the folder", location):
        remote, path = _resolve(location)
        if remote:
            remote.create_dir(path, recursive=True)
        else:
            Path(path).mkdir(parents=True, exist_ok=True)


def _resolve(location: Location) -> tuple[fs.FileSystem | None, str]:
    """The file system, or None for the local one, and the path in it."""
    check_location(location)
    if not is_uri(location):
        return None, os.path.expanduser(location)
    system, path = fs.FileSystem.from_uri(str(location).replace(" ", "%20"))
    return (system if is_remote(location) else None), path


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


def _already_there(location: Location) -> InputError:
    return InputError(f"{location} already exists. Choose another name, or give --force to overwrite it.")


@contextmanager
def _temporary(remote: fs.FileSystem | None, path: str) -> Iterator[tuple[str, BinaryIO]]:
    name = posixpath.join(os.path.dirname(path), f".raymotif-{secrets.token_hex(8)}.tmp")
    try:
        with remote.open_output_stream(name) if remote else open(name, "xb") as stream:
            yield name, stream
    finally:
        with suppress(OSError):
            (remote.delete_file if remote else os.unlink)(name)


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


_REMEDIES = {
    errno.ENOENT: "it does not exist. Check the path",
    errno.EISDIR: "it is a folder. Give the name of a file",
    errno.EACCES: "permission is denied. Change the permissions, or use another place",
    errno.ENOSPC: "the disk is full. Free some space, or use another place",
}


@contextmanager
def _explained(action: str, location: Location) -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        cause = f"{getattr(error, 'strerror', None) or error}. Check the location"
        cause = _REMEDIES.get(getattr(error, "errno", 0), cause)
        raise InputError(f"Cannot {action} {location}: {cause}.") from None
