"""The `Executor` on Ray: tasks, an actor for each repetition, and coping with the loss of either."""

import itertools
import os
from collections.abc import Callable, Sequence
from typing import Any

import ray
from ray.exceptions import (
    ActorUnschedulableError,
    NodeDiedError,
    ObjectLostError,
    OutOfMemoryError,
    RayActorError,
    WorkerCrashedError,
)
from ray.util.scheduling_strategies import NodeAffinitySchedulingStrategy

from raymotif.errors import RaymotifError
from raymotif.executor import Result, Shared
from raymotif.options import DEFAULT_REPETITIONS
from raymotif.runtime.inline import on_one_thread
from raymotif.runtime.redaction import call_redacted, delivered

_ATTEMPTS = 4
# Raised for the actor itself, or inside it for a task that ran out of retries.
_LOSSES = (
    RayActorError,
    ActorUnschedulableError,
    ObjectLostError,
    WorkerCrashedError,
    NodeDiedError,
    OutOfMemoryError,
)


# Tasks are pure, so Ray may retry a lost one.
@ray.remote(num_cpus=1, max_retries=3)
def _task(task: Callable[..., Result], *arguments: Any) -> Result:
    return call_redacted(on_one_thread, task, *arguments)


class RayTasks:
    """The `Tasks` that a repetition hands its heavy work to."""

    def share(self, value: Any) -> Shared:
        return ray.put(value)

    def fetch(self, shared: Shared) -> Any:
        return ray.get(shared)

    def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        return self.run_each(task, [arguments])[0]

    def run_each(self, task: Callable[..., Result], calls: Sequence[tuple]) -> list[Result]:
        named = _task.options(name=task.__name__)
        return list(map(delivered, ray.get([named.remote(task, *arguments) for arguments in calls])))


# No CPU, or actors that wait on tasks would starve them. No restart or retry, or noise could be drawn twice.
@ray.remote(num_cpus=0, max_restarts=0, max_task_retries=0)
class Repetition:
    def run(self, work: Callable[..., Result], arguments: tuple) -> Result:
        return call_redacted(on_one_thread, work, RayTasks(), *arguments)


class RayExecutor(RayTasks):
    """The coordinator's `Executor`. It keeps what is announced in `phases`, for the driver to fetch."""

    def __init__(self) -> None:
        self.phases: list[str] = []
        self._actors: dict[int, Any] = {}
        self._turns = itertools.count(os.getpid())  # so that a batch's releases do not all begin on one node

    def prepare(self, repetitions: int | None) -> None:
        """Start the actors while the coordinator is still measuring."""
        for index in range(repetitions or DEFAULT_REPETITIONS):
            self._actor(index)

    def rest(self) -> None:
        """Keep the usual number of actors for the next release."""
        self.phases = []
        for index in [index for index in self._actors if index >= DEFAULT_REPETITIONS]:
            ray.kill(self._actors.pop(index))

    def repeat(self, work: Callable[..., Result], calls: Sequence[tuple]) -> list[Result]:
        results = self._gather(work, calls, _ATTEMPTS)
        if len(results) < len(calls):
            raise RaymotifError(
                f"A repetition was lost {_ATTEMPTS} times. Check that Ray's nodes are up and have enough "
                "memory (`raymotif plan` says how much)."
            )
        return [results[index] for index in range(len(calls))]

    def repeat_once(self, work: Callable[..., Result], calls: Sequence[tuple]) -> list[Result | None]:
        # An actor that was lost while idle drew nothing, so it is replaced.
        self.repeat(lambda tasks: None, [()] * len(calls))
        results = self._gather(work, calls, attempts=1)
        return [results.get(index) for index in range(len(calls))]

    def cpu_count(self) -> int:
        return int(ray.cluster_resources().get("CPU", 1))

    def announce(self, phase: str) -> None:
        self.phases.append(phase)

    def _actor(self, index: int) -> Any:
        if index not in self._actors:
            placed = Repetition.options(scheduling_strategy=self._next_node())  # type: ignore[attr-defined]
            self._actors[index] = placed.remote()
        return self._actors[index]

    def _next_node(self) -> NodeAffinitySchedulingStrategy | None:
        """The placement of the next actor. The nodes with CPUs take turns.

        Ray places an actor that asks for no CPU at random, and a soft affinity does not change that.
        """
        nodes = sorted(
            node["NodeID"] for node in ray.nodes() if node["Alive"] and node["Resources"].get("CPU")
        )
        turn = next(self._turns)
        return NodeAffinitySchedulingStrategy(nodes[turn % len(nodes)], soft=False) if nodes else None

    def _gather(
        self, work: Callable[..., Result], calls: Sequence[tuple], attempts: int
    ) -> dict[int, Result]:
        """The result of each call by its index, unless it was lost in every attempt."""

        def start(index: int) -> ray.ObjectRef:
            return self._actor(index).run.remote(work, calls[index])

        pending = {start(index): (index, 1) for index in range(len(calls))}
        results = {}
        while pending:
            (done,), _ = ray.wait(list(pending))
            index, attempt = pending.pop(done)
            try:
                results[index] = delivered(ray.get(done))
            except _LOSSES:
                ray.kill(self._actors.pop(index))  # one that is only out of reach must not go on
                if attempt < attempts:
                    pending[start(index)] = (index, attempt + 1)
        return results
