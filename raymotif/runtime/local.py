"""The home of a Ray that raymotif starts itself, which contacts nothing outside and leaves nothing behind.

By default Ray probes a public address to learn its own, asks the clouds' metadata services about the
host, reports usage, and under `uv run` uploads the current folder. None of this may be set on a real cluster.
"""

import os
import secrets
import shutil
import site
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

from raymotif import internals
from raymotif.process.environment import environment_with
from raymotif.runtime.watchdog import watched

# Each of Ray's processes would otherwise start a BLAS thread a core, on importing NumPy.
ONE_THREAD = {"OPENBLAS_NUM_THREADS": "1"}
SERVER_SOCKET = "workers"
# Ray puts sockets 77 bytes below its folder, and their paths end at 103 on macOS. Windows has none.
_LONGEST_FOLDER = 26
_PREFIX = "rm"
# It takes the driver's module path, so that both run the same raymotif.
_SERVER = "import sys; sys.path[:] = {!r}; from raymotif.runtime.fork_server import serve; serve({}, {!r})"


def loopback_environment(folder: Path) -> dict[str, str]:
    """The variables for every process of a local Ray that keeps its files in `folder`."""
    return {
        **internals.LOCAL_SETTINGS,
        **internals.NO_UPLOAD,
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_TMPDIR": str(folder),
        "RAY_AUTH_MODE": "token",
        "RAY_AUTH_TOKEN": "",
        "RAY_AUTH_TOKEN_PATH": str(folder / "token"),
        # A certificate that is set for a cluster need not name this machine.
        "RAY_USE_TLS": "0",
        "HOME": str(folder),
        # What the workers would otherwise look for in the real home: `--user` packages and Numba's cache.
        "PYTHONUSERBASE": site.getuserbase(),
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),
    }


@contextmanager
def private_folder() -> Iterator[Path]:
    """A fresh folder that only this user can enter, for Ray's home, token, logs and spilled objects."""
    short_enough = len(os.fsencode(tempfile.gettempdir())) + len(f"/{_PREFIX}") + 8 <= _LONGEST_FOLDER
    parent = None if short_enough or sys.platform == "win32" else "/tmp"
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent))
    with watched(folder):
        try:
            (folder / internals.NO_METADATA_FILE).write_text("{}")
            (folder / "token").write_text(secrets.token_hex(32))
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def running_fork_server(folder: Path, method: str) -> Iterator[None]:
    """Start the server, and return at once. Requests wait in its socket until it has imported the method."""
    # Only Linux forks safely after these imports.
    if sys.platform != "linux" or not internals.can_fork_workers():
        yield
        return
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(folder / SERVER_SOCKET))
        listener.listen(socket.SOMAXCONN)
        server = subprocess.Popen(
            [sys.executable, "-c", _SERVER.format(list(map(str, sys.path)), listener.fileno(), method)],
            env=environment_with(loopback_environment(folder) | ONE_THREAD),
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


def trimmed(folder: Path) -> AbstractContextManager[None]:
    """Start nodes without what one machine does not need, whose workers come from the folder's server."""
    return internals.trimmed_nodes(
        [str(Path(__file__).with_name("fork_server.py")), str(folder / SERVER_SOCKET)]
    )
