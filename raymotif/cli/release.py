"""`raymotif release`."""

from typing import Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.flags import budget_flag, method_flag
from raymotif.cli.progress import listening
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
    ledger: flags.Ledger = None,
    dataset: flags.Dataset = None,
    save_measurements: Annotated[
        str | None, budget_flag("FILE", "Keep guided's noisy measurements, for `raymotif resample`.")
    ] = None,
    no_escape: flags.NoEscape = False,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
    resume: Annotated[
        bool,
        budget_flag(None, "Only finish an unfinished release, even if the input has changed.", "--resume"),
    ] = False,
    start_over: Annotated[
        bool, budget_flag(None, "Discard an unfinished release, and spend again.", "--start-over")
    ] = False,
    pseudonyms: Annotated[
        str | None,
        typer.Option(metavar="KEYFILE", help="Publish random labels for the ids. The key is made or reused."),
    ] = None,
    focus: flags.Focus = "balanced",
    label: flags.Label = None,
    unit_name: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="What one --weight-unit is, such as '20 seconds together'."),
    ] = None,
) -> None:
    """Make a synthetic graph under edge-level differential privacy, and its receipt.

    If it is cut short after it has paid, the same command finishes for nothing.
    """
    keywords = dict(locals())  # first, while the parameters are all that there is
    del keywords["source"], keywords["reading"], keywords["no_escape"], keywords["quiet"]

    from raymotif.releasing.request import Request
    from raymotif.releasing.stages import run_release

    request = Request.from_keywords(source, {**keywords, **vars(reading), "escape": not no_escape})
    with listening(quiet) as listener:
        result = run_release(request, listener)
    summarise(result, output, quiet, request)
