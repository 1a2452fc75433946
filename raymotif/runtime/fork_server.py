"""Ray's workers as copies of one process that has done their imports, which saves each over a second.

The server is a new interpreter, never a copy of the driver, so it holds nothing private. It draws no noise
and loads no generator of noise, so its copies share none.
"""

from __future__ import annotations

import socket
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

_SOCKET = "workers"
# The driver's module path, so that both run the same raymotif.
_PROGRAM = "import sys; sys.path[:] = {!r}; from raymotif.runtime.forking import serve; serve({}, {!r})"


def can_fork() -> bool:
    """Only Linux forks safely after these imports. Before 2.61, importing Ray fixes a worker's job."""
    return sys.platform == "linux" and [*map(int, version("ray").split(".")[:2])] >= [2, 61]


def server_address(folder: Path) -> Path:
    return folder / _SOCKET


@contextmanager
def forking_workers(folder: Path, variables: Mapping[str, str], modules: Sequence[str]) -> Iterator[None]:
    """Returns at once. Requests wait in the socket until the server has imported the modules."""
    if sys.platform == "win32" or not can_fork():
        yield
        return
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(server_address(folder)))
        listener.listen(socket.SOMAXCONN)
        program = _PROGRAM.format(list(map(str, sys.path)), listener.fileno(), list(modules))
        server = subprocess.Popen(
            [sys.executable, "-c", program],
            env=variables,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[listener.fileno()],
            process_group=0,  # Ctrl-C is for the driver
        )
    try:
        yield
    finally:
        server.kill()
        server.communicate()
