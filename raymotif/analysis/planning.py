"""`plan`: what a release would spend and need, from public values alone."""

import math
from dataclasses import asdict, dataclass, fields
from typing import Any

from raymotif.analysis.notebook import plan_html
from raymotif.domain import GraphDomain
from raymotif.errors import InputError
from raymotif.io.storage.limits import DECLARED_VERTICES
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Charge
from raymotif.stored.receipt import epsilon_meaning
from raymotif.strategies import method_named
from raymotif.values import whole_number

FORMAT_VERSION = 1


@dataclass(frozen=True, repr=False)
class Plan:
    """What a release would spend and need.

    Attributes
    ----------
    vertex_count, weighted, method, motif, epsilon, delta
        The release that is planned.
    epsilon_meaning, noise
        In sentences, what the guarantee means and how large the noise would be.
    charges
        The parts of the budget, each with a `name`, an `epsilon` and a `delta`.
    memory_bytes
        About how much memory it needs, besides Ray's own processes.
    refusal, warnings
        Why it would be refused, or None, and what it would warn of.
    suggested_method, suggestion_reason
        The method that suits this size and budget, and why.
    """

    vertex_count: int
    weighted: bool
    method: str
    motif: str
    epsilon: float
    delta: float
    epsilon_meaning: str
    charges: list[Charge]
    noise: list[str]
    memory_bytes: int
    refusal: str | None
    warnings: list[str]
    suggested_method: str
    suggestion_reason: str

    def to_dict(self) -> dict[str, Any]:
        """What `plan --json` prints."""
        return {"format_version": FORMAT_VERSION, **asdict(self)}

    def __repr__(self) -> str:
        names = "vertex_count", "epsilon", "method", "memory_bytes"
        facts = ", ".join(f"{name}={getattr(self, name)!r}" for name in names)
        return f"Plan({facts}, refused={self.refusal is not None})"

    def _repr_html_(self) -> str:
        return plan_html(self.to_dict())


def plan(vertex_count: int, epsilon: float, *, weighted: bool = False, **release_options: Any) -> Plan:
    """Return what a release would spend and need, without reading any data.

    Parameters
    ----------
    vertex_count, weighted
        The number of vertices, and whether the graph has weights. Both are public.
    epsilon, **release_options
        As for `release`. Only its keywords from `method` to `focus` are taken.
    """
    vertex_count = whole_number("vertex_count", vertex_count, least=2)
    if vertex_count > DECLARED_VERTICES:
        raise InputError(f"--vertex-count is above the limit of {DECLARED_VERTICES:,}. Check the number.")
    names = [option.name for option in fields(ReleaseOptions) if option.name != "settings"]
    if unknown := sorted(set(release_options) - set(names)):
        raise InputError(f"plan has no option {unknown[0]!r}. Choose from: weighted, {', '.join(names)}.")
    options = ReleaseOptions(epsilon, **release_options)
    method = method_named(options.method)
    forecast, delta = method.forecast(vertex_count, weighted, options), method.delta(options)
    suggested, reason = _suggestion(vertex_count, weighted, options)
    return Plan(
        vertex_count=vertex_count,
        weighted=weighted,
        method=options.method,
        motif=options.motif,
        epsilon=options.epsilon,
        delta=delta,
        epsilon_meaning=epsilon_meaning(options.epsilon, delta, weighted),
        charges=list(forecast.charges),
        noise=list(forecast.noise),
        memory_bytes=int(forecast.memory_bytes),
        refusal=forecast.refusal,
        warnings=[*forecast.warnings, *method.idle_notices(options)],
        suggested_method=suggested,
        suggestion_reason=reason,
    )


def _suggestion(vertex_count: int, weighted: bool, options: ReleaseOptions) -> tuple[str, str]:
    """The name of the method that suits, and the reason."""
    # Randomised response flips one pair in 1 + e^ε.
    if not weighted and options.epsilon >= math.log(GraphDomain(vertex_count).pair_count):
        flips_only = ReleaseOptions(options.epsilon, "rr", options.motif)
        if method_named("rr").forecast(vertex_count, weighted, flips_only).refusal is None:
            return "rr", "Less than one pair is expected to flip, so there is no noise for a model to remove."
    return "guided", "It removes much of the noise, and gives a sparse graph with no negative weights."
