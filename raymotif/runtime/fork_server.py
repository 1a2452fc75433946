"""Ray's workers as copies of one process that has done their imports, which saves each over a second.

The server is a new interpreter, never a copy of the driver, so it holds nothing private. It draws no noise
and loads no generator of noise, so its copies share none.
"""

from __future__ import annotations

import gc
import marshal
import os
import select
import signal
import socket
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

_SOCKET = "workers"
_DEFAULT_METHOD = "raymotif.methods.guided.method"
_MOST_COMPILERS = 6
# The driver's module path, so that both run the same raymotif.
_PROGRAM = "import sys; sys.path[:] = {path!r}; from {module} import serve; serve({listener}, {modules!r})"
_FOR_EVERY_WORKER = (
    "ray._private.node",
    "ray._private.runtime_env.setup_hook",
    "raymotif.runtime.actor_pool",
    # Ray imports these when a worker first gets a value.
    "pyarrow.compute",
    "pyarrow.json",
)
# Arrow, OpenDP and Ray import these wherever they are installed, and no worker uses them.
_EXTRAS = {"pandas", "polars", "pydantic", "sklearn", "starlette"}


class _WithoutExtras:
    def find_spec(self, name: str, *place: object) -> None:
        if name in _EXTRAS:
            raise ModuleNotFoundError(f"raymotif's workers do without {name}", name=name)


def can_fork() -> bool:
    """Only Linux forks safely after these imports. Before 2.61, importing Ray fixes a worker's job."""
    return sys.platform == "linux" and [*map(int, version("ray").split(".")[:2])] >= [2, 61]


def server_address(folder: Path) -> Path:
    return folder / _SOCKET


@contextmanager
def forking_workers(folder: Path, variables: Mapping[str, str], modules: Sequence[str]) -> Iterator[None]:
    """Returns at once. Requests wait in the socket until the server has imported the modules."""
    if not can_fork():
        yield
        return
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(str(server_address(folder)))
        listener.listen(socket.SOMAXCONN)
        program = _PROGRAM.format(
            path=list(map(str, sys.path)), module=__name__, listener=listener.fileno(), modules=list(modules)
        )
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


def serve(descriptor: int, modules: Sequence[str]) -> None:
    assert sys.platform == "linux"
    gc.disable()
    sys.meta_path.insert(0, _WithoutExtras())
    for module in (*_FOR_EVERY_WORKER, *modules):
        import_module(module)
    if jit := sys.modules.get("raymotif.jit"):
        jit.load_compiled()
    gc.freeze()  # or each copy's collector would write to, and so duplicate, all of these pages
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # leaves no zombies
    if _DEFAULT_METHOD in modules:
        _start_compilers()
    if request := _next_request_in_a_copy(socket.socket(fileno=descriptor)):
        _become_worker(*request)


def _is_the_new_copy() -> bool:
    """Forks. The copy ends when the server does."""
    from ray._private.utils import set_kill_on_parent_death_linux

    assert sys.platform == "linux"
    if os.fork():
        return False
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    set_kill_on_parent_death_linux()
    os.setpgid(0, 0)  # Ray ends a worker's whole group
    return True


def _start_compilers() -> None:
    from raymotif.runtime.compiling_ahead import compile_missing, missing_kernels

    assert sys.platform == "linux"
    for _ in range(min(len(missing_kernels()), len(os.sched_getaffinity(0)), _MOST_COMPILERS)):
        if _is_the_new_copy():
            try:
                compile_missing()
            finally:
                os._exit(0)


def _next_request_in_a_copy(listener: socket.socket) -> tuple[list[str], dict[str, str]] | None:
    """In the server itself it returns None, once the driver has gone."""
    with listener:
        while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
            with listener.accept()[0] as launcher:
                if _is_the_new_copy():
                    with launcher.makefile("rb") as stream:
                        request = marshal.loads(stream.read())
                    launcher.sendall(b".")
                    return request
    return None


def _become_worker(words: list[str], variables: dict[str, str]) -> None:
    import runpy

    os.environ.update(variables)
    sys.argv = words[next(index for index, word in enumerate(words) if not word.startswith("-")) :]
    runpy.run_path(sys.argv[0], run_name="__main__")
