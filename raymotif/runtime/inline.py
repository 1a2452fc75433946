"""The executor of `--ray off`: everything in this process, one thing after another."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from raymotif.executor import Result, Shared
from raymotif.runtime.sending import as_sent
from raymotif.runtime.threads import on_one_thread


class InlineExecutor:
    """Values are handed over as Ray hands them over, so that a seeded release is the same to the bit."""

    def __init__(self, announce: Callable[[str], None] = lambda phase: None) -> None:
        self._announce = announce

    def share(self, value: Any) -> Shared:
        return as_sent(value)

    def fetch(self, shared: Shared) -> Any:
        return shared

    def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        return as_sent(on_one_thread(task, *as_sent(arguments)))

    def run_each(self, task: Callable[..., Result], calls: Sequence[tuple]) -> list[Result]:
        return [self.run(task, *arguments) for arguments in calls]

    def repeat(self, work: Callable[..., Result], calls: Sequence[tuple]) -> list[Result]:
        return [as_sent(on_one_thread(work, self, *as_sent(arguments))) for arguments in calls]

    def repeat_once(self, work: Callable[..., Result], calls: Sequence[tuple]) -> list[Result | None]:
        return [*self.repeat(work, calls)]

    def cpu_count(self) -> int:
        return 1

    def announce(self, phase: str) -> None:
        self._announce(phase)
