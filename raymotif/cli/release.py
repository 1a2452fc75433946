"""`raymotif release`."""

from typing import Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.display import say
from raymotif.cli.flags import method_flag
from raymotif.cli.progress import phases
from raymotif.cli.reading import with_reading_options
from raymotif.cli.summary import summarise
from raymotif.io.options import ReadOptions


@with_reading_options
def release(
    source: Annotated[str, typer.Argument(metavar="INPUT", help="The private graph: a file or a URI.")],
    epsilon: flags.Epsilon,
    output: flags.Output,
    reading: ReadOptions,
    method: flags.MethodName = "guided",
    motif: flags.MotifName = "triangle",
    delta: flags.Delta = None,
    repetitions: flags.Repetitions = None,
    steps: flags.Steps = None,
    step_size: Annotated[float | None, method_flag("ETA", "The step size η of paper.")] = None,
    solver: Annotated[str, method_flag("newton|scs", "The SDP solver of paper.")] = "newton",
    edges: flags.Edges = None,
    unweighted_output: flags.UnweightedOutput = False,
    nonnegative: Annotated[bool, method_flag(None, "Clip laplace and rr at zero.", "--nonnegative")] = False,
    insecure_seed: flags.InsecureSeed = None,
    ray: flags.Ray = None,
    no_escape: flags.NoEscape = False,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
) -> None:
    """Make a synthetic graph that is safe to publish, and its receipt."""
    from raymotif.methods.options import ReleaseOptions
    from raymotif.releasing import Listener, Request, run_release
    from raymotif.result import Destination

    options = ReleaseOptions(
        epsilon=epsilon,
        method=method,
        motif=motif,
        delta=delta,
        repetitions=repetitions,
        steps=steps,
        step_size=step_size,
        solver=solver,
        edges=edges,
        unweighted_output=unweighted_output,
        nonnegative=nonnegative,
        insecure_seed=insecure_seed,
    )
    destination = Destination(output, force, escape=not no_escape)
    with phases(quiet) as begin:
        listener = Listener(begin, lambda notice: say(f"Notice: {notice}"))
        result = run_release(Request(source, options, reading, destination, ray), listener)
    summarise(result, destination, quiet)
