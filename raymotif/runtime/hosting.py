"""Where a release gets its coordinator, with Ray or without."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager
from typing import Protocol

import psutil

from raymotif.options import ReleaseOptions
from raymotif.runtime.coordinator import Capacity, Coordinator
from raymotif.runtime.inline import InlineExecutor
from raymotif.runtime.start import is_connected, running_ray

Announce = Callable[[str], None]

# A process has one Ray. Without this, a thread could end the Ray that another thread's release runs on.
_OWNING_RAY = threading.RLock()


class Coordinators(Protocol):
    def capacity(self) -> Capacity: ...

    def open(self, options: ReleaseOptions, announce: Announce) -> AbstractContextManager[Coordinator]:
        """A coordinator with a fresh budget, for one release."""


class _Inline:
    def capacity(self) -> Capacity:
        memory = psutil.virtual_memory().available
        return Capacity(1, memory, memory)

    @contextmanager
    def open(self, options: ReleaseOptions, announce: Announce) -> Iterator[Coordinator]:
        yield Coordinator(options, InlineExecutor(announce))


@contextmanager
def running_coordinators(
    ray: str | None, announce: Announce, stopping: threading.Event | None = None
) -> Iterator[Coordinators]:
    """Once `stopping` is set, releases in other threads end with `KeyboardInterrupt`."""
    if ray == "off":
        yield _Inline()
        return
    with ExitStack() as stack:
        stack.enter_context(_OWNING_RAY)
        if is_connected():
            stack.close()
        else:
            announce("Starting Ray")
            stack.enter_context(running_ray(ray))
        from raymotif.runtime.actor_pool import ActorPool

        yield stack.enter_context(closing(ActorPool(stopping or threading.Event())))
