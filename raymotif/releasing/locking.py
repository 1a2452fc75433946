"""Keeping two runs apart. A lock ends with its process, so a run that is killed leaves none."""

from __future__ import annotations


def lock(descriptor: int, wait: bool = False) -> None:
    """If another has the file, it waits or raises `BlockingIOError`. Without file locks it does nothing."""
    try:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except BlockingIOError:
        raise
    except (OSError, ImportError):
        pass
