"""`guided`: the descent, aimed at an estimate that is built from cheap measurements. Pure ε."""

from __future__ import annotations

from raymotif.domain import GraphDomain
from raymotif.executor import Executor
from raymotif.options import ReleaseOptions
from raymotif.privacy.curator import Curator
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.real_values import noise_scale
from raymotif.privacy.units import PrivacyUnit
from raymotif.strategies.guided.schedule import Schedule, schedule
from raymotif.strategies.guided.sizing import bytes_a_pair, largest_core
from raymotif.strategies.method import Forecast, Method
from raymotif.strategies.sentences import pair_noise
from raymotif.synthesis.result import Synthesis

# A forecast reads no data, so it takes a graph to have this many edges for each vertex.
_EDGES_A_VERTEX = 10
_BASE_BYTES, _BYTES_A_VERTEX = 100_000_000, 3000
_BYTES_A_COUNTED_PAIR = 22  # while the triangles among the busiest of the core are counted


class Guided(Method):
    takes = frozenset({"repetitions", "steps", "edges", "unweighted_output", "focus"})

    def forecast(self, vertex_count: int, weighted: bool, options: ReleaseOptions) -> Forecast:
        domain, middling = GraphDomain(vertex_count, weighted), options.settings.measuring.schedule.middling
        plan, core = schedule(domain, options), vertex_count
        if plan.groups and vertex_count > middling:
            core = min(core, largest_core(_EDGES_A_VERTEX * vertex_count, weighted, options))
        for_core = bytes_a_pair(weighted) * GraphDomain(core).pair_count
        for_core += _BYTES_A_COUNTED_PAIR * GraphDomain(min(core, middling)).pair_count
        memory = _BASE_BYTES + _BYTES_A_VERTEX * vertex_count + for_core
        return Forecast(plan.charges, _noise(plan, domain, core), memory)

    # The driver only forecasts, so it need not import the rest.
    def measure(self, curator: Curator, options: ReleaseOptions) -> Measurements:
        from raymotif.strategies.guided.measuring import measure

        return measure(curator, options)

    def synthesise(self, measured: Measurements, options: ReleaseOptions, executor: Executor) -> Synthesis:
        from raymotif.synthesis.pipeline import synthesise

        return synthesise(measured, options, executor)


def _noise(plan: Schedule, domain: GraphDomain, core: int) -> tuple[str, ...]:
    """A sentence for each measurement."""
    sentences, epsilon, weighted = [], plan.pairs.epsilon, domain.weighted
    if plan.edges:
        sentences.append(
            f"The edge count gets Laplace noise of scale {noise_scale(plan.edges.epsilon):.3g}. "
            "This plan is for a sparse graph: if that count is high, the pairs get more of ε."
        )
    if plan.degrees:
        scale = Degrees().noise(domain, PrivacyUnit.default(weighted), plan.degrees.epsilon).scale
        sentences.append(f"Each degree gets Laplace noise of scale {scale:.3g}.")
    if plan.triangles:
        sentences.append("The triangle total gets ladder noise, whose size depends on the graph.")
    if not plan.groups:
        return (*sentences, pair_noise(epsilon, weighted))
    return (
        *sentences,
        pair_noise(epsilon, weighted, "each pair in a core of the best-connected vertices")
        + f" At {_EDGES_A_VERTEX} edges a vertex, that core has at most about {core:,} vertices.",
        "The other edges are counted, from each vertex to each group of vertices. Each count gets Laplace "
        f"noise of scale {noise_scale(epsilon):.3g}.",
        "The total between each two groups gets Laplace noise of scale "
        f"{noise_scale(plan.groups.epsilon):.3g}.",
    )
