"""Keeping two runs apart. A lock ends with its process, so a run that is killed leaves none."""

from __future__ import annotations


def lock(descriptor: int) -> None:
    """Raises `BlockingIOError` if another has the file. Where files cannot be locked, it does nothing."""
    try:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise
    except (OSError, ImportError):
        pass
