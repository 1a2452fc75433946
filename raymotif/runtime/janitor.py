"""Cleans up after a driver that is killed outright. It runs as a script, and imports nothing of raymotif."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_ROSTER = "processes.json"
_SWEEPS = 5  # a second apart, since a worker that is still ending may write another log


@contextmanager
def watched(folder: Path) -> Iterator[None]:
    """If this process dies meanwhile, the folder is removed and the processes of `enrol` are ended."""
    janitor = subprocess.Popen(
        [sys.executable, "-P", __file__, folder],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        # Out of the reach of Ctrl-C, on POSIX and on Windows.
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )
    try:
        yield
    finally:
        janitor.kill()
        janitor.communicate()


def enrol(folder: Path, processes: Iterable[psutil.Process]) -> None:
    """Ray's agents would outlive a killed driver by a minute."""
    roster = []
    for process in processes:
        with suppress(psutil.Error):
            roster.append((process.pid, process.create_time()))
    (folder / _ROSTER).write_text(json.dumps(roster))


def _clean(folder: Path) -> None:
    with suppress(OSError, ValueError):
        for pid, born in json.loads((folder / _ROSTER).read_text()):
            with suppress(psutil.Error):
                if (process := psutil.Process(pid)).create_time() == born:  # an id can be given out again
                    process.kill()
    for _ in range(_SWEEPS):
        shutil.rmtree(folder, ignore_errors=True)
        time.sleep(1)


if __name__ == "__main__":
    sys.stdin.read()  # ends when the driver has gone
    _clean(Path(sys.argv[1]))
