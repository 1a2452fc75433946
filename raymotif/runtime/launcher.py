"""What a local Ray runs in place of a worker: it asks the fork server for one, or else becomes one itself.

It is a script for a bare interpreter, whose start takes milliseconds. Its arguments are the server's socket
and then the worker's own command.
"""

import marshal
import os
import socket
import sys


def _forked(address: str, words: list[str]) -> bool:
    if sys.platform != "linux":
        return False
    try:
        with socket.socket(socket.AF_UNIX) as server:
            server.connect(address)
            server.sendall(marshal.dumps((words, dict(os.environ))))
            server.shutdown(socket.SHUT_WR)
            return bool(server.recv(1))
    except OSError:
        return False


if __name__ == "__main__":
    # The language is meant for a script of Ray's that sets up runtime environments.
    command = [word for word in sys.argv[2:] if not word.startswith("--language=")]
    if not _forked(sys.argv[1], command):
        os.execv(sys.executable, [sys.executable, *command])
