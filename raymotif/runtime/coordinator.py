"""The coordinator of one release. It owns the budget, measures, and picks the best repetition."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from copy import deepcopy
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import psutil

from raymotif.executor import Announce, Executor
from raymotif.graph import Graph
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from raymotif.runtime.inline import InlineExecutor, on_one_thread
from raymotif.strategies import method_named

if TYPE_CHECKING:
    import pyarrow as pa

    from raymotif.attributes import Attribute
    from raymotif.options import ReleaseOptions
    from raymotif.privacy.units import PrivacyUnit
    from raymotif.synthesis.result import Synthesis


class Capacity(NamedTuple):
    """What there is for releases to run on."""

    cpus: int
    memory_bytes: int
    driver_memory_bytes: int  # on the node where the coordinators run


class Coordinator:
    """Plain Python: `actor_pool` puts it in an actor, and `--ray off` calls it directly."""

    def __init__(self, options: ReleaseOptions, executor: Executor) -> None:
        self._options, self._executor = options, executor
        self._method = method_named(options.method)
        self._budget = Budget(options.epsilon, self._method.delta(options))
        self._measured: Any = None

    def measure(
        self, private: pa.Table, attributes: tuple[Attribute, ...], unit: PrivacyUnit, pay: Callable[[], None]
    ) -> list[Charge]:
        """Spend the budget on the private graph, whose weights are in units.

        `pay` is called first, in the caller's process, so a ledger is charged where it was checked. It pays
        for the whole release, also for noise that `synthesise` will draw.
        """
        options = self._options
        pay()
        self._executor.announce("Measuring the private graph, with noise")
        curator = Curator(
            Graph.from_table(private), unit, self._budget, Noise(options.insecure_seed), attributes
        )
        self._measured = on_one_thread(self._method.measure, curator, options)
        return self._budget.charges

    def measurements(self) -> Any:
        """Only for a method whose measurements are all released values."""
        return self._measured

    def adopt(self, measurements: Any) -> None:
        """Take earlier measurements in place of measuring."""
        self._measured = deepcopy(measurements)  # arrays arrive read-only, unlike those from `measure`

    def synthesise(self) -> Synthesis:
        return on_one_thread(self._method.synthesise, self._measured, self._options, self._executor)


class Coordinators(Protocol):
    """Where releases get their coordinators."""

    def capacity(self) -> Capacity: ...

    def open(self, options: ReleaseOptions, announce: Announce) -> AbstractContextManager[Coordinator]:
        """A coordinator with a fresh budget, for one release."""


class InlineCoordinators:
    """The `Coordinators` of `--ray off`, which run in this process."""

    def capacity(self) -> Capacity:
        memory = psutil.virtual_memory().available
        return Capacity(1, memory, memory)

    def open(self, options: ReleaseOptions, announce: Announce) -> AbstractContextManager[Coordinator]:
        return nullcontext(Coordinator(options, InlineExecutor(announce)))
