"""Compiled kernels on disk, shared by the processes of a machine."""

import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

from numba.core.caching import FunctionCache

from raymotif.jit.fingerprint import fingerprint


class KernelCache(FunctionCache):
    """Kernels first run after the budget is spent, so a damaged cache or a full disk must not stop them."""

    def __init__(self, compiled: Any) -> None:
        super().__init__(compiled.py_func)
        self._compiled = compiled

    def load_overload(self, *arguments: Any) -> Any:
        try:
            return super().load_overload(*arguments)
        except Exception:
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, *arguments: Any) -> None:
        with suppress(Exception):
            super().save_overload(*arguments)

    def signatures(self, codegen: Any) -> list[tuple]:
        return [key[0] for key in self._cache_file._load_index() if key == self._index_key(key[0], codegen)]

    @contextmanager
    def turn(self, wait: bool) -> Iterator[None]:
        """The sole right to compile this kernel. If another has it, it waits or raises `BlockingIOError`."""
        with ExitStack() as held:
            try:
                self._lock(held, wait)
            except BlockingIOError:
                raise
            except OSError as error:
                warnings.warn(
                    f"Files in {self.cache_path} cannot be locked ({error.strerror}), so processes cannot "
                    "take turns to compile. Set NUMBA_CACHE_DIR to a folder of your own on a local disk.",
                    RuntimeWarning,
                    stacklevel=1,
                )
            yield

    def _lock(self, held: ExitStack, wait: bool) -> None:
        if sys.platform != "win32":
            with suppress(ImportError):
                import fcntl

                os.makedirs(self.cache_path, exist_ok=True)
                path = os.path.join(self.cache_path, f"{self._compiled.__name__}.lock")
                file = held.enter_context(open(path, "a"))  # noqa: SIM115  NFS locks only what can be written
                fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))

    def _index_key(self, signature: Any, codegen: Any) -> tuple:
        return *super()._index_key(signature, codegen), fingerprint(self._compiled)
