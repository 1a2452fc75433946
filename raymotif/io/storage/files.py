"""Files at local paths, or at URIs through PyArrow's file systems."""

from __future__ import annotations

import errno
import os
import posixpath
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path

import pyarrow as pa
from pyarrow import fs

from raymotif.errors import InputError
from raymotif.io.storage import limits
from raymotif.io.storage.locations import Location, check_location, is_remote, is_uri

_CHUNK_BYTES = 2**24


def exists(location: Location) -> bool:
    with explained("reach", location):
        remote, path = resolve(location)
        return remote.get_file_info(path).type != fs.FileType.NotFound if remote else os.path.lexists(path)


def read_bytes(location: Location) -> bytes:
    too_large = InputError(f"{location} is above the limit of 2 GiB. Keep only the columns you need.")
    with explained("read", location):
        remote, path = resolve(location)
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


def files_under(location: Location) -> list[str] | None:
    """The sorted paths of the files in a folder and its subfolders, from that folder. None for a file."""
    with explained("read", location):
        remote, path = resolve(location)
        if not remote:
            if not os.path.isdir(path):
                return None
            found = islice(Path(path).rglob("*"), limits.FOLDER_ENTRIES + 1)
            limits.check_folder(len(paths := list(found)))
            return sorted(file.relative_to(path).as_posix() for file in paths if file.is_file())
        if remote.get_file_info(path).type != fs.FileType.Directory:
            return None
        entries = remote.get_file_info(fs.FileSelector(path, recursive=True))
        return sorted(posixpath.relpath(entry.path, path) for entry in entries if entry.is_file)


def remove(location: Location) -> None:
    """Delete a file, if it is there."""
    with explained("remove", location), suppress(FileNotFoundError):
        remote, path = resolve(location)
        (remote.delete_file if remote else os.unlink)(path)


def make_folder(location: Location) -> None:
    """Create a folder and its parents, unless they are there."""
    with explained("create the folder", location):
        remote, path = resolve(location)
        if remote:
            remote.create_dir(path, recursive=True)
        else:
            Path(path).mkdir(parents=True, exist_ok=True)


def resolve(location: Location) -> tuple[fs.FileSystem | None, str]:
    """The file system, or None for the local one, and the path in it."""
    check_location(location)
    if not is_uri(location):
        return None, os.path.expanduser(location)
    system, path = fs.FileSystem.from_uri(str(location).replace(" ", "%20"))
    return (system if is_remote(location) else None), path


_REMEDIES = {
    errno.ENOENT: "it does not exist. Check the path",
    errno.EISDIR: "it is a folder. Give the name of a file",
    errno.EACCES: "permission is denied. Change the permissions, or use another place",
    errno.ENOSPC: "the disk is full. Free some space, or use another place",
}


@contextmanager
def explained(action: str, location: Location) -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowInvalid, pa.ArrowNotImplementedError) as error:
        cause = f"{getattr(error, 'strerror', None) or error}. Check the location"
        cause = _REMEDIES.get(getattr(error, "errno", 0), cause)
        raise InputError(f"Cannot {action} {location}: {cause}.") from None
