"""How many releases run at once. Ray itself keeps their tasks within the CPUs."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from raymotif.runtime.coordinator import Capacity

# The idle processes of a coordinator and its repetitions.
LANE_BYTES = 2**30


def lane_count(capacity: Capacity) -> int:
    """How many releases may run at once.

    A release keeps several CPUs busy for much of its time, and a spare one fills the gaps. Every
    coordinator lives on the driver's node, so that node's memory bounds their number.
    """
    return max(1, min(capacity.cpus // 2 + 1, capacity.driver_memory_bytes // (2 * LANE_BYTES)))


class MemoryGate:
    """Admits releases while their forecasts fit together. One that is too large for that runs alone."""

    def __init__(self, total_bytes: int) -> None:
        self._total = self._free = total_bytes
        self._freed, self._queue = threading.Condition(), threading.Lock()

    @contextmanager
    def holding(self, needed_bytes: int) -> Iterator[None]:
        needed = min(needed_bytes, self._total)
        with self._queue, self._freed:  # the queue keeps small releases from overtaking a large one
            self._freed.wait_for(lambda: needed <= self._free)
            self._free -= needed
        try:
            yield
        finally:
            with self._freed:
                self._free += needed
                self._freed.notify()
