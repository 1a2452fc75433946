"""`guided`: the descent, aimed at an estimate that is built from cheap measurements. Pure ε."""

from __future__ import annotations

import math

from raymotif.estimate.degrees import degree_noise
from raymotif.graph import pair_count
from raymotif.methods.guided.measuring import Schedule, measure, schedule
from raymotif.methods.method import Forecast, Method, Synthesis
from raymotif.methods.options import ReleaseOptions
from raymotif.privacy.curator import Curator
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.real_values import noise_scale
from raymotif.work import Crew

_BASE_BYTES, _BYTES_A_VERTEX = 100_000_000, 3000  # at about ten edges a vertex
_BYTES_A_PAIR, _BYTES_A_WEIGHTED_PAIR = 30, 90


class Guided(Method):
    takes = frozenset({"repetitions", "steps", "edges", "unweighted_output"})

    def forecast(self, vertex_count: int, weighted: bool, options: ReleaseOptions) -> Forecast:
        plan = schedule(vertex_count, weighted, options.epsilon, options.motif == "triangle")
        for_pairs = (_BYTES_A_WEIGHTED_PAIR if weighted else _BYTES_A_PAIR) * pair_count(plan.largest_core)
        memory = _BASE_BYTES + _BYTES_A_VERTEX * vertex_count + for_pairs
        return Forecast(plan.charges, _noise(plan, weighted), memory)

    def measure(self, curator: Curator, options: ReleaseOptions) -> Measurements:
        return measure(curator, options.epsilon, options.motif == "triangle")

    def synthesise(self, measured: Measurements, options: ReleaseOptions, crew: Crew) -> Synthesis:
        from raymotif.methods.guided.synthesis import synthesise  # the driver only forecasts

        return synthesise(measured, options, crew)


def _noise(plan: Schedule, weighted: bool) -> tuple[str, ...]:
    sentences, epsilon, pair = [], plan.pairs.epsilon, "each pair"
    if plan.edges:
        sentences.append(
            f"The edge count gets Laplace noise of scale {noise_scale(plan.edges.epsilon):.3g}. "
            "This plan is for a sparse graph: if that count is high, the pairs get more of ε."
        )
    if plan.degrees:
        sentences.append(f"Each degree gets Laplace noise of scale {degree_noise(plan.degrees.epsilon):.3g}.")
        pair = f"each pair in a core of at most {plan.largest_core:,} vertices"
    if plan.triangles:
        sentences.append("The triangle total gets ladder noise, whose size depends on the graph.")
    if weighted:
        sentences.append(f"The weight of {pair} gets Laplace noise of scale {noise_scale(epsilon):.3g}.")
    else:
        odds = math.exp(-epsilon)
        sentences.append(f"The presence of {pair} is flipped with chance {odds / (1 + odds):.3g}.")
    return tuple(sentences)
