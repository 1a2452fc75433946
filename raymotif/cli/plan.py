"""`raymotif plan`."""

from typing import TYPE_CHECKING, Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.display import say, say_json

if TYPE_CHECKING:
    from raymotif.analysis import Plan


def plan(
    vertex_count: Annotated[int, typer.Option(metavar="N", help="The number of vertices, which is public.")],
    epsilon: flags.Epsilon,
    method: flags.MethodName = "guided",
    motif: flags.MotifName = "triangle",
    weighted: Annotated[bool, typer.Option("--weighted", help="The graph has weights.")] = False,
    delta: flags.Delta = None,
    repetitions: flags.Repetitions = None,
    steps: flags.Steps = None,
    as_json: flags.Json = False,
    focus: flags.Focus = "balanced",
) -> None:
    """Show what a release would spend and need, and what its ε means. It reads no data."""
    from raymotif import analysis

    shaping = {"method": method, "motif": motif, "delta": delta, "repetitions": repetitions, "steps": steps}
    made = analysis.plan(vertex_count, epsilon, weighted=weighted, focus=focus, **shaping)
    if as_json:
        say_json(made.to_dict())
    else:
        say(_summary(made), result=True)


def _summary(made: "Plan") -> str:
    from raymotif.analysis.tables import columns, memory

    charges = [(charge.name, f"{charge.epsilon:.4g}", f"{charge.delta:.4g}") for charge in made.charges]
    kind = "A weighted" if made.weighted else "An unweighted"
    parts = [
        f"{kind} graph of {made.vertex_count:,} vertices, by the method {made.method}.",
        made.epsilon_meaning,
        columns([("Budget", "ε", "δ"), *charges]) if charges else "",
        "\n".join(f"Noise: {sentence}" for sentence in made.noise),
        f"Memory: {memory(made.memory_bytes)}.",
        "\n".join(f"Warning: {warning}" for warning in made.warnings),
        f"This release would be refused: {made.refusal}" if made.refusal else "",
        f"Suggested method: {made.suggested_method}. {made.suggestion_reason}",
    ]
    return "\n\n".join(filter(None, parts))
