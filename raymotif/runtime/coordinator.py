"""The coordinator of one release. It owns the budget, measures, and picks the best repetition."""

from __future__ import annotations

from typing import Any

import pyarrow as pa

from raymotif.graph import Graph
from raymotif.methods import method_named
from raymotif.methods.method import Synthesis
from raymotif.methods.options import ReleaseOptions
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from raymotif.runtime.threads import on_one_thread
from raymotif.work import Crew


class Coordinator:
    """Plain Python: `remote_coordinator` puts it in an actor, and `--ray off` calls it directly."""

    def __init__(self, options: ReleaseOptions, crew: Crew) -> None:
        self._options, self._crew = options, crew
        self._method = method_named(options.method)
        self._budget = Budget(options.epsilon, self._method.delta(options))
        self._measured: Any = None

    def measure(self, private: pa.Table) -> list[Charge]:
        """Spend the budget on the private graph, whose weights are in units."""
        self._crew.announce("Measuring the private graph, with noise")
        curator = Curator(Graph.from_table(private), self._budget, Noise(self._options.insecure_seed))
        self._measured = on_one_thread(self._method.measure, curator, self._options)
        return self._budget.charges

    def synthesise(self) -> Synthesis:
        return on_one_thread(self._method.synthesise, self._measured, self._options, self._crew)
