"""The coordinator as a Ray actor, behind a stand-in with the same methods."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

import ray
from ray.exceptions import RayError, RayTaskError
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from raymotif.errors import RaymotifError
from raymotif.methods.options import ReleaseOptions
from raymotif.runtime.coordinator import Coordinator
from raymotif.runtime.repetitions import RayCrew

_POLL_SECONDS = 0.25


# A restarted actor would count its budget from zero. The second thread only answers `phase`.
@ray.remote(num_cpus=0, max_restarts=0, max_task_retries=0, max_concurrency=2)
class CoordinatorActor:
    def __init__(self, options: ReleaseOptions) -> None:
        self._crew = RayCrew()
        self._coordinator = Coordinator(options, self._crew)

    def call(self, method: str, *arguments: Any) -> Any:
        return getattr(self._coordinator, method)(*arguments)

    def phase(self) -> str:
        return self._crew.phase


class RemoteCoordinator:
    def __init__(self, options: ReleaseOptions, announce: Callable[[str], None]) -> None:
        # On the driver's node it outlives any worker node, and sees the ledger where the driver does.
        here = NodeAffinitySchedulingStrategy(ray.get_runtime_context().get_node_id(), soft=False)
        self._actor = CoordinatorActor.options(scheduling_strategy=here).remote(options)  # type: ignore[attr-defined]
        self._announce, self._phase = announce, "Starting"

    def __getattr__(self, method: str) -> Callable[..., Any]:
        return partial(self._call, method)

    def close(self) -> None:
        """End the actor, and with it the repetitions and tasks that it owns."""
        ray.kill(self._actor)

    def _call(self, method: str, *arguments: Any) -> Any:
        try:
            result = self._actor.call.remote(method, *arguments)
            while not ray.wait([result], timeout=_POLL_SECONDS)[0]:
                if (phase := ray.get(self._actor.phase.remote())) != self._phase:
                    self._phase = phase
                    self._announce(phase)
            return ray.get(result)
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
