"""Repetition actors, and the executor that runs them side by side and copes with their loss."""

from __future__ import annotations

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
from raymotif.executor import Result
from raymotif.options import DEFAULT_REPETITIONS
from raymotif.runtime.discretion import delivered, discreetly
from raymotif.runtime.tasks import RayTasks
from raymotif.runtime.threads import on_one_thread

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


# No CPU, or actors that wait on tasks would starve them. No restart or retry, or noise could be drawn twice.
@ray.remote(num_cpus=0, max_restarts=0, max_task_retries=0)
class Repetition:
    def run(self, work: Callable[..., Result], arguments: tuple) -> Result:
        return discreetly(on_one_thread, work, RayTasks(), *arguments)


def _answer(tasks: RayTasks) -> None:
    pass


class RayExecutor(RayTasks):
    def __init__(self) -> None:
        self.phases: list[str] = []
        self._actors: dict[int, Any] = {}
        self._turns = itertools.count(os.getpid())  # so that a batch's executors do not all begin on one node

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
        self.repeat(_answer, [()] * len(calls))  # an actor lost while idle drew nothing, so it is replaced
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
        """The nodes with CPUs take turns.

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
