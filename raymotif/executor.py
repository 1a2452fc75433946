"""How a method hands out work without knowing whether Ray is there. `runtime` implements it both ways."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, Protocol, TypeVar

Result = TypeVar("Result")
Shared = Any  # from `Tasks.share`; a task that is given one as an argument receives the value
Announce = Callable[[str], None]  # tells the user of a phase


class Tasks(Protocol):
    """Runs module-level functions on one thread each.

    A task may run more than once, so it must be pure and must draw no privacy noise. Its arguments and
    its result may arrive read-only.
    """

    def share(self, value: Any) -> Shared:
        """Store a large value once, for many tasks."""

    def fetch(self, shared: Shared) -> Any:
        """The value that was shared."""

    def run(self, task: Callable[..., Result], *arguments: Any) -> Result:
        """The task's result for these arguments."""

    def run_each(self, task: Callable[..., Result], calls: Sequence[tuple]) -> list[Result]:
        """Run the task on each tuple of arguments, side by side, and return the results in order."""


class Executor(Tasks, Protocol):
    """The coordinator's view: tasks, and one actor for each repetition.

    Repetition k calls `work(tasks, *calls[k])`. It holds no CPU, so it leaves the heavy work to `tasks`.
    Shared arguments stay shared.
    """

    def repeat(self, work: Callable[..., Result], calls: Sequence[tuple]) -> list[Result]:
        """Each repetition's result, for work that draws no privacy noise. A lost one runs again."""

    def repeat_once(self, work: Callable[..., Result], calls: Sequence[tuple]) -> list[Result | None]:
        """Each repetition's result, for work that draws noise. A lost one gives None, and never reruns."""

    def cpu_count(self) -> int:
        """How many tasks can run at once. It may decide how work is shared out, but never a result."""

    def announce(self, phase: str) -> None:
        """Tell the user what is happening now, in a few words that hold nothing private."""
