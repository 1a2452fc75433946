"""What runs inside the fork server: the imports, and then a copy of itself for each request."""

from __future__ import annotations

import gc
import marshal
import os
import select
import signal
import socket
import sys
from collections.abc import Sequence
from importlib import import_module

assert sys.platform == "linux"

_DEFAULT_METHOD = "raymotif.strategies.guided.method"
_MOST_COMPILERS = 6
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


def serve(descriptor: int, modules: Sequence[str]) -> None:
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

    if os.fork():
        return False
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    set_kill_on_parent_death_linux()
    os.setpgid(0, 0)  # Ray ends a worker's whole group
    return True


def _start_compilers() -> None:
    from raymotif.runtime.compiling_ahead import compile_missing, missing_kernels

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
