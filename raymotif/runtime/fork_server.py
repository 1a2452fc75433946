"""Ray's workers as copies of one process that has done their imports, which saves each over a second.

The server is a new interpreter, never a copy of the driver, so it holds nothing private. It draws no noise
and loads no generator of noise, so its copies share none.

As a script, this file is the launcher that a local Ray runs in place of each worker. That takes
milliseconds in a bare interpreter, so the top of the file imports only light parts of the standard library.
"""

import gc
import marshal
import os
import select
import signal
import socket
import sys
from importlib import import_module

assert sys.platform != "win32"

Request = tuple[list[str], dict[str, str]]  # a worker's words and its environment

# Ray imports the last two when a worker first gets a value.
_FOR_EVERY_WORKER = ("raymotif.runtime.actor_pool", "pyarrow.compute", "pyarrow.json")
# Arrow, OpenDP and Ray import these wherever they are installed, and no worker uses them.
_EXTRAS = {"pandas", "polars", "pydantic", "sklearn", "starlette"}
_MOST_COMPILERS = 6
_PR_SET_PDEATHSIG = 1


def launch(address: str, dropped_flag: str, *command: str) -> None:
    """Ask the server at the address for a worker. If it does not answer, become one in the plain way."""
    words = [word for word in command if not word.startswith(dropped_flag)]
    if not _is_served(address, (words, dict(os.environ))):
        os.execv(sys.executable, [sys.executable, *words])


def _is_served(address: str, request: Request) -> bool:
    try:
        with socket.socket(socket.AF_UNIX) as server:
            server.connect(address)
            server.sendall(marshal.dumps(request))
            server.shutdown(socket.SHUT_WR)
            return bool(server.recv(1))
    except OSError:
        return False


def serve(descriptor: int, method: str) -> None:
    """Import what the method's workers need, and then make one for each request on the listening socket."""
    gc.disable()
    _import_for(method)
    gc.freeze()  # or each copy's collector would write to, and so duplicate, all of these pages
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # leaves no zombies
    if method == "guided":
        _start_compilers()
    if request := _next_request_in_a_copy(socket.socket(fileno=descriptor)):
        _become_worker(*request)


class _WithoutExtras:
    def find_spec(self, name: str, *place: object) -> None:
        if name in _EXTRAS:
            raise ModuleNotFoundError(f"raymotif's workers do without {name}", name=name)


def _import_for(method: str) -> None:
    from raymotif.internals import import_for_workers
    from raymotif.strategies import modules_of

    sys.meta_path.insert(0, _WithoutExtras())
    import_for_workers()
    for module in (*_FOR_EVERY_WORKER, *modules_of(method)):
        import_module(module)
    if "raymotif.jit" in sys.modules:
        import_module("raymotif.jit.ahead").load_compiled()


def _start_compilers() -> None:
    """On the first run after an install, copies compile the default method's kernels side by side."""
    from raymotif.jit.ahead import compile_missing, missing_kernels

    for _ in range(min(len(missing_kernels()), len(os.sched_getaffinity(0)), _MOST_COMPILERS)):
        if _is_the_new_copy():
            try:
                compile_missing()
            finally:
                os._exit(0)


def _next_request_in_a_copy(listener: socket.socket) -> Request | None:
    """In each copy, its request. In the server itself, None once the driver has gone."""
    with listener:
        while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
            with listener.accept()[0] as launcher:
                if _is_the_new_copy():
                    with launcher.makefile("rb") as stream:
                        request = marshal.loads(stream.read())
                    launcher.sendall(b".")
                    return request
    return None


def _is_the_new_copy() -> bool:
    """Fork, and tell which of the two this is. The copy ends when the server does."""
    import ctypes

    if os.fork():
        return False
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
    os.setpgid(0, 0)  # Ray ends a worker's whole group
    return True


def _become_worker(words: list[str], variables: dict[str, str]) -> None:
    import runpy

    os.environ.update(variables)
    sys.argv = words[next(index for index, word in enumerate(words) if not word.startswith("-")) :]
    runpy.run_path(sys.argv[0], run_name="__main__")


if __name__ == "__main__":
    launch(*sys.argv[1:])
