"""Cleans up after a driver that is killed outright. It runs as a script, and imports nothing of raymotif."""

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
_SWEEPS = 5  # a second apart, since a process hides its home for a moment while it starts


@contextmanager
def watched(folder: Path) -> Iterator[None]:
    """If this process dies meanwhile, the folder is removed and the processes that use it are ended."""
    watchdog = subprocess.Popen(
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
        watchdog.kill()
        watchdog.communicate()


def enrol(folder: Path, processes: Iterable[psutil.Process]) -> None:
    """Tell the watchdog of these processes. Ray's agents would outlive a killed driver by a minute."""
    roster = []
    for process in processes:
        with suppress(psutil.Error):
            roster.append((process.pid, process.create_time()))
    (folder / _ROSTER).write_text(json.dumps(roster))


def at_home_in(folder: Path, among: Iterable[psutil.Process]) -> set[psutil.Process]:
    """The processes whose home is the folder, and their children, which may have hidden theirs."""
    found = set()
    for process in among:
        with suppress(psutil.Error):
            if process.environ().get("HOME") == str(folder):
                found |= {process, *process.children(recursive=True)}
    return found


def end(processes: Iterable[psutil.Process]) -> None:
    """Kill the processes, and wait until each has gone."""
    for process in processes:
        with suppress(psutil.Error):
            process.kill()
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.01)


def _enrolled(folder: Path) -> Iterator[psutil.Process]:
    with suppress(OSError, ValueError):
        for pid, born in json.loads((folder / _ROSTER).read_text()):
            with suppress(psutil.Error):
                if (process := psutil.Process(pid)).create_time() == born:  # an id can be given out again
                    yield process


def _clean(folder: Path) -> None:
    end(_enrolled(folder))
    for _ in range(_SWEEPS):
        # A worker that was just starting is on no roster, has lost its parent, and would remake the folder.
        end(at_home_in(folder, psutil.process_iter()))
        shutil.rmtree(folder, ignore_errors=True)
        time.sleep(1)


if __name__ == "__main__":
    sys.stdin.read()  # ends when the driver has gone
    _clean(Path(sys.argv[1]))
