"""What this machine has."""

from contextlib import suppress
from pathlib import Path

import psutil

# Where a container's limit stands, under cgroups 2 and 1.
_LIMIT_FILES = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def installed_memory() -> int:
    """The machine's memory in bytes, or a container's limit if that is lower."""
    limits = [psutil.virtual_memory().total]
    for file in _LIMIT_FILES:
        with suppress(OSError, ValueError):  # no such file, or "max"
            limits.append(int(Path(file).read_text()))
    return min(limits)
