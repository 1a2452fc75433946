"""Loading and compiling kernels before a release comes to each.

`usual_kernels.txt` lists those of a default release, in the order of their use. It is only a hint: a kernel
that it lacks is compiled on its first call. `python -m tests.runtime.test_compiling` writes it anew.
"""

from contextlib import suppress
from pathlib import Path

from numba import types

from raymotif.jit import CACHED_KERNELS, Kernel

LIST = Path(__file__).with_name("usual_kernels.txt")


def load_compiled() -> None:
    """Load now what the kernels imported so far would load from the cache on their first calls."""
    for kernel in CACHED_KERNELS.values():
        for signature in kernel.cache.signatures():
            kernel.compile(signature, wait=True)


def usual_kernels(listing: Path = LIST) -> list[tuple[str, tuple]]:
    """The name and the argument types on each line, which are written as Numba prints them."""
    lines = (line.split(" ", 1) for line in listing.read_text("utf-8").splitlines())
    return [(name, eval(arguments, dict(vars(types)))) for name, arguments in lines]


def missing_kernels(listing: Path = LIST) -> list[tuple[Kernel, tuple]]:
    """The listed kernels that are imported but not yet cached, with their argument types."""
    wanted = [(CACHED_KERNELS.get(name), signature) for name, signature in usual_kernels(listing)]
    return [(one, signature) for one, signature in wanted if one and signature not in one.cache.signatures()]


def compile_missing(listing: Path = LIST) -> None:
    """Compile the missing kernels. Of several processes, each first passes over what another is at."""
    for wait in (False, True):
        for kernel, signature in missing_kernels(listing):
            with suppress(Exception):
                kernel.compile(signature, wait)
