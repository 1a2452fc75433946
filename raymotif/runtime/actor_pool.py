"""The coordinator as a Ray actor, behind a stand-in with the same methods."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, cast

import ray
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from raymotif.errors import RaymotifError
from raymotif.runtime.coordinator import Capacity, Coordinator
from raymotif.runtime.cpu_wait import CpuWait
from raymotif.runtime.discretion import delivered, discreetly
from raymotif.runtime.interrupts import is_holding
from raymotif.runtime.padding import padded, unpadded
from raymotif.runtime.repetitions import RayExecutor
from raymotif.strategies import method_named

if TYPE_CHECKING:
    import pyarrow as pa

    from raymotif.attributes import Attribute
    from raymotif.options import ReleaseOptions
    from raymotif.privacy.budget import Charge
    from raymotif.privacy.units import PrivacyUnit
    from raymotif.synthesis.result import Synthesis

_POLL_SECONDS = 0.25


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
        """The stand-in has paid."""
        coordinator = cast(Coordinator, self._coordinator)
        return discreetly(lambda: coordinator.measure(unpadded(private), attributes, unit, pay=lambda: None))

    def call(self, method: str, *arguments: Any) -> Any:
        return discreetly(getattr(self._coordinator, method), *arguments)

    def end(self) -> None:
        self._coordinator = None
        self._executor.rest()

    def phases(self, heard: int) -> list[str]:
        return self._executor.phases[heard:]


class ActorPool:
    """Lends coordinator actors to the releases of a batch, since starting processes costs seconds."""

    def __init__(self, stopping: threading.Event) -> None:
        self._stopping = stopping
        self._idle: list[Any] = []
        self._cpu_wait = CpuWait()

    def capacity(self) -> Capacity:
        here = ray.get_runtime_context().get_node_id()
        own = next(node["Resources"] for node in ray.nodes() if node["NodeID"] == here)
        whole = ray.cluster_resources()
        return Capacity(int(whole.get("CPU", 0)), int(whole.get("memory", 0)), int(own.get("memory", 0)))

    @contextmanager
    def open(self, options: ReleaseOptions, announce: Callable[[str], None]) -> Iterator[Coordinator]:
        if _hands_out_work(options):
            self._cpu_wait.until_there_is_one(announce, lambda: _heed(self._stopping))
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
    def __init__(self, actor: Any, announce: Callable[[str], None], stopping: threading.Event) -> None:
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
