"""What every method provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from typing import Any

from raymotif.executor import Executor
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.synthesis.result import Synthesis
from raymotif.values import flag

_FOR_EVERY_METHOD = frozenset({"epsilon", "method", "motif", "insecure_seed", "settings"})


@dataclass(frozen=True)
class Forecast:
    """What a release would take, from public values alone."""

    charges: tuple[Charge, ...]
    noise: tuple[str, ...]  # a sentence for each measurement
    memory_bytes: int  # the peak of the computation, without Ray's own processes
    refusal: str | None = None  # why this release cannot be made, and the remedy
    warnings: tuple[str, ...] = ()


class Method(ABC):
    takes: frozenset[str]  # the options that it heeds, besides those for every method

    def delta(self, options: ReleaseOptions) -> float:
        """The δ that a release spends."""
        return 0.0

    @abstractmethod
    def forecast(self, vertex_count: int, weighted: bool, options: ReleaseOptions) -> Forecast: ...

    @abstractmethod
    def measure(self, curator: Curator, options: ReleaseOptions) -> Any:
        """Spend the budget. Runs once, in the coordinator."""

    @abstractmethod
    def synthesise(self, measured: Any, options: ReleaseOptions, executor: Executor) -> Synthesis:
        """Make a graph from what `measure` returned. Runs in the coordinator, and hands out heavy work."""

    def idle_notices(self, options: ReleaseOptions) -> list[str]:
        """One for each flag that was given and does nothing under this method."""
        return [
            f"{flag(option.name)} has no effect with --method {options.method}."
            for option in fields(options)
            if option.name not in self.takes | _FOR_EVERY_METHOD
            and getattr(options, option.name) != option.default
        ]
