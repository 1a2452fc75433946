"""Finding out, before anything is spent, that a cluster has no CPU on which tasks could ever run."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable
from contextlib import suppress

import ray

from raymotif.errors import InputError

_VARIABLE, _USUAL_SECONDS = "RAYMOTIF_CPU_WAIT_SECONDS", 120
_POLL_SECONDS = 0.25


@ray.remote(num_cpus=1, max_retries=0)
def _ask_for_a_cpu() -> None:
    """An autoscaler adds a node only for a task that is waiting."""


class CpuWait:
    """The releases of a batch share one wait, so that they do not each sit it out."""

    def __init__(self) -> None:
        self._began: float | None = None

    def until_there_is_one(self, announce: Callable[[str], None], heed_stop: Callable[[], None]) -> None:
        if not _has_a_cpu():
            self._wait(announce, heed_stop)
        self._began = None

    def _wait(self, announce: Callable[[str], None], heed_stop: Callable[[], None]) -> None:
        seconds = _patience()
        began = self._began = self._began or time.monotonic()
        announce(f"The cluster has no CPUs. Waiting up to {seconds:g} s for a node with one to join")
        demand = _ask_for_a_cpu.remote()
        try:
            while not _has_a_cpu():
                heed_stop()
                if time.monotonic() - began > seconds:
                    raise InputError(
                        f"The Ray cluster has no node with a CPU, and none joined in {seconds:g} s. This run "
                        "has spent nothing. Add a worker node, or use --ray off. If an autoscaler needs "
                        f"longer, set {_VARIABLE}."
                    )
                time.sleep(_POLL_SECONDS)
        finally:
            ray.cancel(demand)


def _has_a_cpu() -> bool:
    """One that is busy counts, since a task then only has to wait its turn."""
    return any(node["Alive"] and node["Resources"].get("CPU", 0) >= 1 for node in ray.nodes())


def _patience() -> float:
    text = os.environ.get(_VARIABLE) or str(_USUAL_SECONDS)
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise InputError(f"{_VARIABLE} must be a number of seconds, such as 600, but is {text!r}.")
