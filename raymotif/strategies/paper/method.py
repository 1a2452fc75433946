"""`paper` as a method: measure, run the repetitions, choose one."""

from __future__ import annotations

from raymotif.errors import RaymotifError
from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.options import ReleaseOptions
from raymotif.privacy.curator import Curator
from raymotif.strategies.method import Forecast, Method
from raymotif.strategies.paper.charges import delta_of
from raymotif.strategies.paper.forecast import ASYMPTOTIC, forecast
from raymotif.strategies.paper.measuring import Measured, measure
from raymotif.strategies.paper.real_edges import real_shares
from raymotif.strategies.paper.repetition import descend
from raymotif.synthesis.result import Synthesis

_DEGENERATE = (
    "The noisy bounds on this graph are mostly safety margin: it is too small or too sparse for this ε, and "
    "even the asymptotic guarantee does not apply."
)


class Paper(Method):
    takes = frozenset({"delta", "repetitions", "steps", "step_size", "solver"})

    def delta(self, options: ReleaseOptions) -> float:
        return delta_of(options)

    def forecast(self, vertex_count: int, weighted: bool, options: ReleaseOptions) -> Forecast:
        return forecast(vertex_count, options)

    def measure(self, curator: Curator, options: ReleaseOptions) -> Measured:
        return measure(curator, options)

    def synthesise(self, measured: Measured, options: ReleaseOptions, executor: Executor) -> Synthesis:
        course, anchors = measured.course, measured.anchors
        executor.announce(f"Descending: {len(anchors)} × {course.steps:,} steps")
        shared, drawers = executor.share(course), measured.draws.hand_out(executor)
        results = executor.repeat_once(
            descend, [(shared, *own) for own in zip(anchors, drawers, strict=True)]
        )
        candidates = [weights for weights in results if weights is not None]
        if not candidates:
            raise RaymotifError(
                "Every repetition was lost, and none may run again, since it would draw its noise twice. "
                "Check that Ray's nodes are up and have enough memory (`raymotif plan` says how much)."
            )

        executor.announce("Choosing a repetition, with noise")
        mean_anchor = sum(anchors) / len(anchors)
        penalties = [course.penalty(weights, mean_anchor) for weights in candidates]
        chosen = candidates[measured.selection.choose(executor, candidates, penalties)]

        lost = len(results) - len(candidates)
        shares, exposure_warnings = real_shares(course, chosen, options)
        details = {
            "lambda": measured.problem.regulariser,
            "steps": course.steps,
            "step_size": course.step_size,
            "repetitions": len(results),
            "lost_repetitions": lost,
            **shares,
        }
        warnings = (
            ASYMPTOTIC,
            *([_DEGENERATE] if measured.degenerate else []),
            *([_loss_warning(lost, len(results))] if lost else []),
            *exposure_warnings,
        )
        return Synthesis(Graph.from_pair_weights(course.domain.vertex_count, chosen), details, warnings)


def _loss_warning(lost: int, repetitions: int) -> str:
    return (
        f"Lost {lost} of {repetitions} repetitions. Their budget stays spent, and the graph was chosen from "
        "the others."
    )
