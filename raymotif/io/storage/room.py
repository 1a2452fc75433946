"""Holding room on a disk for a file that is yet to be written."""

from __future__ import annotations

import errno
import os
import tempfile
from typing import IO

# The disk is full, the user's quota is used up, or files may not be that large.
_NO_ROOM = {errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)}
_CHUNK_BYTES = 2**20


def is_lack_of_room(error: OSError) -> bool:
    return error.errno in _NO_ROOM


def held_room(folder: str | os.PathLike[str], size: int) -> IO[bytes]:
    """A nameless file that takes up `size` bytes until it is closed, or its process ends."""
    file = tempfile.TemporaryFile(prefix=".raymotif-", suffix=".tmp", dir=folder, buffering=0)  # noqa: SIM115
    try:
        _allocate(file, size)
    except BaseException:
        file.close()
        raise
    return file


def _allocate(file: IO[bytes], size: int) -> None:
    if allocate := getattr(os, "posix_fallocate", None):
        try:
            return allocate(file.fileno(), 0, size)
        except OSError as error:
            if is_lack_of_room(error):
                raise
    # Zeros would take no room on a disk that compresses.
    chunk = os.urandom(min(size, _CHUNK_BYTES))
    while file.tell() < size:
        file.write(chunk[: size - file.tell()])
    os.fsync(file.fileno())
