"""On the first run after an install, compiling the kernels side by side, before the release comes to each.

`usual_kernels.txt` lists those of a default release, in the order of their use. It is only a hint: a kernel
that it lacks is compiled on its first call. `python -m tests.runtime.test_compiling` writes it anew.
"""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core import types

from raymotif.jit import CACHED_KERNELS, cached_signatures

LIST = Path(__file__).with_name("usual_kernels.txt")


def usual_kernels() -> list[tuple[str, tuple]]:
    """Each line has a name and its argument types, which Numba itself reads as Python."""
    lines = (line.split(" ", 1) for line in LIST.read_text("utf-8").splitlines())
    return [(name, eval(arguments, dict(vars(types)))) for name, arguments in lines]


def missing_kernels() -> list[tuple[Any, tuple]]:
    """Of those that have been imported."""
    wanted = [(CACHED_KERNELS.get(name), signature) for name, signature in usual_kernels()]
    return [(one, signature) for one, signature in wanted if one and signature not in cached_signatures(one)]


def compile_missing() -> None:
    """Any number of processes may run this at once. Each first passes over what another is compiling."""
    for wait in (False, True):
        for compiled, signature in missing_kernels():
            with suppress(Exception):
                compiled.compile(signature, wait)
