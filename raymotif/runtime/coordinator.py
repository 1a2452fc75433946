"""The coordinator of one release. It owns the budget, measures, and picks the best repetition."""

from __future__ import annotations

from copy import deepcopy
from typing import TYPE_CHECKING, Any, NamedTuple

from raymotif.graph import Graph
from raymotif.methods import method_named
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from raymotif.runtime.threads import on_one_thread

if TYPE_CHECKING:
    import pyarrow as pa

    from raymotif.attributes import Attribute
    from raymotif.methods.method import Synthesis
    from raymotif.methods.options import ReleaseOptions
    from raymotif.stored.ledger import Account
    from raymotif.work import Crew


class Capacity(NamedTuple):
    """What there is for releases to run on."""

    cpus: int
    memory_bytes: int
    driver_memory_bytes: int  # on the node where the coordinators run


class Coordinator:
    """Plain Python: `actor_pool` puts it in an actor, and `--ray off` calls it directly."""

    def __init__(self, options: ReleaseOptions, crew: Crew, account: Account | None = None) -> None:
        self._options, self._crew, self._account = options, crew, account
        self._method = method_named(options.method)
        self._budget = Budget(options.epsilon, self._method.delta(options))
        self._measured: Any = None

    def measure(self, private: pa.Table, attributes: tuple[Attribute, ...] = ()) -> list[Charge]:
        """Spend the budget on the private graph, whose weights are in units.

        The ledger is charged for the whole release first, also for noise that `synthesise` will draw.
        """
        options = self._options
        if self._account:
            secure = options.insecure_seed is None
            self._account.charge(options.epsilon, self._method.delta(options), options.method, secure)
        self._crew.announce("Measuring the private graph, with noise")
        curator = Curator(Graph.from_table(private), self._budget, Noise(options.insecure_seed), attributes)
        self._measured = on_one_thread(self._method.measure, curator, options)
        return self._budget.charges

    def measurements(self) -> Any:
        """Only for a method whose measurements are all released values."""
        return self._measured

    def adopt(self, measurements: Any) -> None:
        """Take earlier measurements in place of measuring."""
        self._measured = deepcopy(measurements)  # arrays arrive read-only, unlike those from `measure`

    def synthesise(self) -> Synthesis:
        return on_one_thread(self._method.synthesise, self._measured, self._options, self._crew)
