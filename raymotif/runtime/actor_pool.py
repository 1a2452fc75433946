"""Coordinators as Ray actors, each behind a stand-in in the driver that has the same methods."""

from __future__ import annotations

import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, cast

import numpy as np
import pyarrow as pa
import ray
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from raymotif.errors import InputError, RaymotifError
from raymotif.executor import Announce
from raymotif.process.interrupts import is_holding
from raymotif.runtime.coordinator import Capacity, Coordinator
from raymotif.runtime.ray_executor import RayExecutor
from raymotif.runtime.redaction import call_redacted, delivered
from raymotif.strategies import method_named

if TYPE_CHECKING:
    from raymotif.attributes import Attribute
    from raymotif.options import ReleaseOptions
    from raymotif.privacy.budget import Charge
    from raymotif.privacy.units import PrivacyUnit
    from raymotif.synthesis.result import Synthesis

_POLL_SECONDS = 0.25
_CPU_WAIT_VARIABLE, _USUAL_CPU_WAIT_SECONDS = "RAYMOTIF_CPU_WAIT_SECONDS", 120
_FEWEST_ROWS = 4096


# A restarted actor would count its budget from zero. The second thread only answers `phases`.
@ray.remote(num_cpus=0, max_restarts=0, max_task_retries=0, max_concurrency=2)  # type: ignore[call-overload]
class CoordinatorActor:
    """Serves one release at a time. Only its process and its repetitions' processes carry over."""

    def __init__(self) -> None:
        self._executor = RayExecutor()
        self._coordinator: Coordinator | None = None

    def begin(self, options: ReleaseOptions) -> None:
        if _hands_out_work(options):
            self._executor.prepare(options.repetitions)
        self._coordinator = Coordinator(options, self._executor)

    def measure(
        self, private: pa.Table, attributes: tuple[Attribute, ...], unit: PrivacyUnit
    ) -> list[Charge]:
        """Measure a padded table. The stand-in has paid."""
        measure = cast(Coordinator, self._coordinator).measure
        return call_redacted(lambda: measure(unpadded(private), attributes, unit, pay=lambda: None))

    def call(self, method: str, *arguments: Any) -> Any:
        return call_redacted(getattr(self._coordinator, method), *arguments)

    def end(self) -> None:
        self._coordinator = None
        self._executor.rest()

    def phases(self, heard: int) -> list[str]:
        return self._executor.phases[heard:]


class ActorPool:
    """The `Coordinators` on Ray. A batch's releases reuse actors, since starting processes costs seconds."""

    def __init__(self, stopping: threading.Event) -> None:
        self._stopping = stopping
        self._idle: list[Any] = []
        self._no_cpu_since: float | None = None  # shared, so that a batch sits the wait out only once

    def capacity(self) -> Capacity:
        here = ray.get_runtime_context().get_node_id()
        own = next(node["Resources"] for node in ray.nodes() if node["NodeID"] == here)
        whole = ray.cluster_resources()
        return Capacity(int(whole.get("CPU", 0)), int(whole.get("memory", 0)), int(own.get("memory", 0)))

    @contextmanager
    def open(self, options: ReleaseOptions, announce: Announce) -> Iterator[Coordinator]:
        if _hands_out_work(options):
            if not _has_a_cpu():
                self._wait_for_a_cpu(announce)
            self._no_cpu_since = None
        actor = self._idle_actor() or _new_actor()
        try:
            coordinator = _StandIn(actor, announce, self._stopping)
            coordinator.wait(actor.begin.remote(options))
            yield cast(Coordinator, coordinator)
        except BaseException:
            ray.kill(actor)  # and with it the repetitions and tasks that it owns
            raise
        self._idle.append((actor, actor.end.remote()))

    def close(self) -> None:
        while self._idle:
            ray.kill(self._idle.pop()[0])

    def _idle_actor(self) -> Any:
        with suppress(IndexError, RayError):
            actor, ended = self._idle.pop()
            ray.get([ended, actor.phases.remote(0)])  # it may have been lost while idle
            return actor

    def _wait_for_a_cpu(self, announce: Announce) -> None:
        """Refuse, before anything is spent, a cluster on which no task could ever run."""
        seconds = _cpu_wait_seconds()
        since = self._no_cpu_since = self._no_cpu_since or time.monotonic()
        announce(f"The cluster has no CPUs. Waiting up to {seconds:g} s for a node with one to join")
        demand = _ask_for_a_cpu.remote()
        try:
            while not _has_a_cpu():
                _heed(self._stopping)
                if time.monotonic() - since > seconds:
                    raise InputError(
                        f"The Ray cluster has no node with a CPU, and none joined in {seconds:g} s. This run "
                        "has spent nothing. Add a worker node, or use --ray off. If an autoscaler needs "
                        f"longer, set {_CPU_WAIT_VARIABLE}."
                    )
                time.sleep(_POLL_SECONDS)
        finally:
            ray.cancel(demand)


@ray.remote(num_cpus=1, max_retries=0)
def _ask_for_a_cpu() -> None:
    """Do nothing, on a CPU. An autoscaler adds a node only for a task that is waiting."""


def _has_a_cpu() -> bool:
    """Whether a node has one. One that is busy counts, since a task then only has to wait its turn."""
    return any(node["Alive"] and node["Resources"].get("CPU", 0) >= 1 for node in ray.nodes())


def _cpu_wait_seconds() -> float:
    text = os.environ.get(_CPU_WAIT_VARIABLE) or str(_USUAL_CPU_WAIT_SECONDS)
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise InputError(f"{_CPU_WAIT_VARIABLE} must be a number of seconds, such as 600, but is {text!r}.")


def _hands_out_work(options: ReleaseOptions) -> bool:
    return "repetitions" in method_named(options.method).takes


def _heed(stopping: threading.Event) -> None:
    if stopping.is_set():
        raise KeyboardInterrupt


def _new_actor() -> Any:
    # On the driver's node it outlives any worker node.
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    return CoordinatorActor.options(scheduling_strategy=here).remote()  # type: ignore[attr-defined]


class _StandIn:
    """Has the methods of a `Coordinator`, and passes each call on to an actor."""

    def __init__(self, actor: Any, announce: Announce, stopping: threading.Event) -> None:
        self._actor, self._announce, self._stopping = actor, announce, stopping
        self._phases_heard = 0

    def measure(
        self, private: pa.Table, attributes: tuple[Attribute, ...], unit: PrivacyUnit, pay: Callable[[], None]
    ) -> list[Charge]:
        with _explained():
            stored = ray.put(padded(private))  # a store that is too small must fail before the charge
        _heed(self._stopping)
        pay()
        return self.wait(self._actor.measure.remote(stored, attributes, unit))

    def measurements(self) -> Any:
        return self.wait(self._actor.call.remote("measurements"))

    def adopt(self, measurements: Any) -> None:
        self.wait(self._actor.call.remote("adopt", measurements))

    def synthesise(self) -> Synthesis:
        return self.wait(self._actor.call.remote("synthesise"))

    def wait(self, result: ray.ObjectRef) -> Any:
        """The result of a call to the actor, whose phases are announced meanwhile."""
        with _explained():
            asked = self._actor.phases.remote(self._phases_heard)
            while not ray.wait([result], timeout=_POLL_SECONDS)[0]:
                if not is_holding():
                    _heed(self._stopping)
                if ray.wait([asked], timeout=0)[0]:
                    self._hear(asked)
                    asked = self._actor.phases.remote(self._phases_heard)
            value = ray.get(result)
        with suppress(RayError):  # the value is here, whatever becomes of the actor
            self._hear(self._actor.phases.remote(self._phases_heard))
        return delivered(value)

    def _hear(self, asked: ray.ObjectRef) -> None:
        for phase in ray.get(asked):
            self._phases_heard += 1
            self._announce(phase)


@contextmanager
def _explained() -> Iterator[None]:
    """Turn Ray's errors into ours."""
    try:
        yield
    except RayError as error:
        cause: BaseException = error
        while isinstance(cause, RayTaskError):
            cause = cause.cause
        if isinstance(cause, RaymotifError):
            raise cause from None
        if isinstance(cause, RayError):
            raise RaymotifError(
                f"Ray lost part of the release ({type(cause).__name__}). Check that its nodes are up and "
                "have enough memory (`raymotif plan` says how much)."
            ) from error
        raise


def padded(table: pa.Table) -> pa.Table:
    """The edges, and rows of zeros up to a power of two. Ray logs sizes, and the edge count is private."""
    rows = max(_FEWEST_ROWS, 1 << (len(table) - 1).bit_length())
    columns = [np.pad(column.to_numpy(), (0, rows - len(table))) for column in table.columns]
    return pa.table(columns, schema=table.schema)


def unpadded(table: pa.Table) -> pa.Table:
    """The edges of a padded table. No edge has the weight 0, whichever way its ends are ordered."""
    return table.slice(0, int(np.count_nonzero(table["weight"].to_numpy())))
