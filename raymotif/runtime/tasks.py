"""Remote tasks. They are pure, so Ray may retry a lost one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import ray

from raymotif.executor import Result, Shared
from raymotif.runtime.discretion import delivered, discreetly
from raymotif.runtime.threads import on_one_thread


@ray.remote(num_cpus=1, max_retries=3)
def _task(task: Callable[..., Result], *arguments: Any) -> Result:
    return discreetly(on_one_thread, task, *arguments)


class RayTasks:
    def share(self, value: Any) -> Shared:
        return ray.put(value)

    def fetch(self, shared: Shared) -> Any:
        return ray.get(shared)

    def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        return self.run_each(task, [arguments])[0]

    def run_each(self, task: Callable[..., Result], calls: Sequence[tuple]) -> list[Result]:
        named = _task.options(name=task.__name__)
        return list(map(delivered, ray.get([named.remote(task, *arguments) for arguments in calls])))
