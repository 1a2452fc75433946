"""The coordinator as a Ray actor, behind a stand-in with the same methods."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, cast

import ray
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from raymotif.errors import RaymotifError
from raymotif.methods import method_named
from raymotif.runtime.coordinator import Coordinator
from raymotif.runtime.leniency import warnings_never_raise
from raymotif.runtime.repetitions import RayCrew

if TYPE_CHECKING:
    from raymotif.methods.options import ReleaseOptions
    from raymotif.privacy.ledger import Account

_POLL_SECONDS = 0.25


# A restarted actor would count its budget from zero. The second thread only answers `phase`.
@ray.remote(num_cpus=0, max_restarts=0, max_task_retries=0, max_concurrency=2)
class CoordinatorActor:
    """Serves one release at a time. Only its process and its repetitions' processes carry over."""

    def __init__(self) -> None:
        self._crew = RayCrew()
        self._coordinator: Coordinator | None = None

    def begin(self, options: ReleaseOptions, account: Account | None) -> None:
        if "repetitions" in method_named(options.method).takes:
            self._crew.prepare(options.repetitions)
        self._coordinator = Coordinator(options, self._crew, account)

    def call(self, method: str, *arguments: Any) -> Any:
        with warnings_never_raise():
            return getattr(self._coordinator, method)(*arguments)

    def end(self) -> None:
        self._coordinator = None
        self._crew.rest()

    def phase(self) -> str:
        return self._crew.phase


class ActorPool:
    """Lends coordinator actors to the releases of a batch, since starting processes costs seconds."""

    def __init__(self, stopping: threading.Event) -> None:
        self._stopping = stopping
        self._idle: list[Any] = []

    @contextmanager
    def open(
        self, options: ReleaseOptions, account: Account | None, announce: Callable[[str], None]
    ) -> Iterator[Coordinator]:
        actor = self._idle_actor() or _new_actor()
        try:
            coordinator = _StandIn(actor, announce, self._stopping)
            coordinator.wait(actor.begin.remote(options, account))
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
            ray.get([ended, actor.phase.remote()])  # it may have been lost while idle
            return actor


def _new_actor() -> Any:
    # On the driver's node it outlives any worker node, and sees the ledger where the driver does.
    here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
    return CoordinatorActor.options(scheduling_strategy=here).remote()  # type: ignore[attr-defined]


class _StandIn:
    def __init__(self, actor: Any, announce: Callable[[str], None], stopping: threading.Event) -> None:
        self._actor, self._announce, self._stopping = actor, announce, stopping
        self._phase = ""

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._call, method)

    def _call(self, method: str, *arguments: Any) -> Any:
        if method == "measure" and self._stopping.is_set():
            raise KeyboardInterrupt
        # Measurements that are paid for are seen through, so that they can be saved.
        stoppable = method not in ("measure", "measurements")
        return self.wait(self._actor.call.remote(method, *arguments), stoppable)

    def wait(self, result: ray.ObjectRef, stoppable: bool = True) -> Any:
        with _explained():
            asked = self._actor.phase.remote()
            while not ray.wait([result], timeout=_POLL_SECONDS)[0]:
                if stoppable and self._stopping.is_set():
                    raise KeyboardInterrupt
                if ray.wait([asked], timeout=0)[0]:
                    phase, asked = ray.get(asked), self._actor.phase.remote()
                    if phase and phase != self._phase:
                        self._phase = phase
                        self._announce(phase)
            return ray.get(result)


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
