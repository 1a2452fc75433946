"""What a release by `paper` would spend and need, and when it is refused."""

from __future__ import annotations

from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Charge
from raymotif.privacy.paper.bounds import anchor_epsilon
from raymotif.privacy.paper.draws import SMALLEST_WORKABLE_RADIUS, affordable_radius
from raymotif.privacy.real_values import noise_scale
from raymotif.strategies.dense import size_refusal
from raymotif.strategies.method import Forecast
from raymotif.strategies.paper.charges import DEFAULT_DELTA, charges_of, delta_of, repetitions_of
from raymotif.strategies.paper.schedule import MOST_DEFAULT_STEPS

MOST_VERTICES = 2_000
MOST_SCS_VERTICES = 200
_SMALLEST_DELTA = 1e-300
# In n × n matrices of floats: the coordinator's, and those of one repetition with its task.
_SHARED_MATRICES, _MATRICES_A_REPETITION = 7, 13

ASYMPTOTIC = (
    "--method paper has an asymptotic guarantee only. At ordinary ε its triangle cuts are no better than an "
    "empty graph's, which is why it is not the default. --method guided is far more accurate for the same "
    "budget."
)
_SLOW_SOLVER = "--solver scs is a reference, and hundreds of times slower than --solver newton."


def forecast(vertex_count: int, options: ReleaseOptions) -> Forecast:
    charges, repetitions = charges_of(options), repetitions_of(options)
    memory = 8 * vertex_count**2 * (_SHARED_MATRICES + _MATRICES_A_REPETITION * repetitions)
    return Forecast(
        charges=tuple(charges.values()),
        noise=tuple(_noise(charge, options) for charge in charges.values()),
        memory_bytes=memory,
        refusal=size_refusal(options.method, vertex_count, MOST_VERTICES, memory)
        or _refusal(vertex_count, charges["steps"], options),
        warnings=(ASYMPTOTIC, *([_SLOW_SOLVER] if options.solver == "scs" else [])),
    )


def _most_steps(options: ReleaseOptions) -> int:
    return MOST_DEFAULT_STEPS if options.steps is None else options.steps


def _refusal(vertex_count: int, steps: Charge, options: ReleaseOptions) -> str | None:
    if delta_of(options) < _SMALLEST_DELTA:
        return (
            f"--method paper needs a --delta above 0 (at least {_SMALLEST_DELTA:g}), such as "
            f"{DEFAULT_DELTA:g}. For δ = 0, use --method guided."
        )
    if options.solver == "scs" and vertex_count > MOST_SCS_VERTICES:
        return (
            f"--solver scs takes at most {MOST_SCS_VERTICES} vertices, and this graph has {vertex_count:,}. "
            "Use --solver newton, which solves the same problem."
        )
    if affordable_radius(steps, repetitions_of(options), _most_steps(options)) < SMALLEST_WORKABLE_RADIUS:
        return (
            "The budget is spread over so many steps that their SDPs cannot be solved as exactly as privacy "
            "needs. Raise --epsilon or --delta, or lower --steps or --repetitions."
        )
    return None


def _noise(charge: Charge, options: ReleaseOptions) -> str:
    repetitions = repetitions_of(options)
    epsilon = anchor_epsilon(charge, repetitions) if charge.name == "anchors" else charge.epsilon
    laplace = f"Laplace noise of scale {noise_scale(epsilon):.3g}"
    return {
        "total": f"The total weight gets {laplace}.",
        "caps": f"The cap on each pair's weight gets {laplace}.",
        "sensitivity": f"The local sensitivity gets {laplace}, times the most that one unit can move it.",
        "anchors": f"Each repetition's copy of the weights gets {laplace}.",
        "steps": f"Each of up to {repetitions} × {_most_steps(options):,} steps draws one Gaussian vector.",
        "selection": "The exponential mechanism chooses one repetition.",
    }[charge.name]
