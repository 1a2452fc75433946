"""The commands that make a release or describe one: `release`, `resample` and `statement`."""

from typing import Annotated

from raymotif.cli import flags
from raymotif.cli.display import show
from raymotif.cli.flags import BUDGET, METHOD, argument, option, switch
from raymotif.cli.progress import listening
from raymotif.cli.reading import with_reading_options
from raymotif.io.options import ReadOptions


@with_reading_options
def release(
    source: Annotated[str, argument("The private graph: a file or a URI.", "INPUT")],
    epsilon: flags.Epsilon,
    output: flags.Output,
    reading: ReadOptions,
    method: flags.MethodName = "guided",
    motif: flags.MotifName = "triangle",
    delta: flags.Delta = None,
    repetitions: flags.Repetitions = None,
    steps: flags.Steps = None,
    step_size: Annotated[float | None, option("ETA", "The step size η of paper.", METHOD)] = None,
    solver: Annotated[str, option("newton|scs", "The SDP solver of paper.", METHOD)] = "newton",
    edges: flags.Edges = None,
    unweighted_output: flags.UnweightedOutput = False,
    nonnegative: Annotated[bool, switch("--nonnegative", "Clip laplace and rr at zero.", METHOD)] = False,
    insecure_seed: flags.InsecureSeed = None,
    ray: flags.Ray = None,
    ledger: flags.Ledger = None,
    dataset: flags.Dataset = None,
    save_measurements: Annotated[
        str | None, option("FILE", "Keep guided's noisy measurements, for `raymotif resample`.", BUDGET)
    ] = None,
    no_escape: flags.NoEscape = False,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
    resume: Annotated[
        bool, switch("--resume", "Only finish an unfinished release, even if the input has changed.", BUDGET)
    ] = False,
    start_over: Annotated[
        bool, switch("--start-over", "Discard an unfinished release, and spend again.", BUDGET)
    ] = False,
    pseudonyms: Annotated[
        str | None, option("KEYFILE", "Publish random labels for the ids. The key is made or reused.")
    ] = None,
    focus: flags.Focus = "balanced",
    label: flags.Label = None,
    unit_name: Annotated[
        str | None, option("TEXT", "What one --weight-unit is, such as '20 seconds together'.")
    ] = None,
) -> None:
    """Make a synthetic graph under edge-level differential privacy, and its receipt.

    If it is cut short after it has paid, the same command finishes for nothing.
    """
    keywords = dict(locals())  # first, while the parameters are all that there is
    del keywords["source"], keywords["reading"], keywords["no_escape"], keywords["quiet"]

    from raymotif.cli.release_summary import summarise
    from raymotif.releasing.request import Request
    from raymotif.releasing.stages import run_release

    request = Request.from_keywords(source, {**keywords, **vars(reading), "escape": not no_escape})
    with listening(quiet) as listener:
        result = run_release(request, listener)
    summarise(result, output, quiet, request)


def resample(
    measurements: Annotated[str, argument("The file that --save-measurements wrote.", "MEASUREMENTS")],
    output: flags.Output,
    repetitions: flags.Repetitions = None,
    steps: flags.Steps = None,
    edges: flags.Edges = None,
    unweighted_output: Annotated[
        bool | None,
        switch("--unweighted-output/--weighted-output", "Whether to write a plain 0/1 graph.", METHOD),
    ] = None,
    insecure_seed: Annotated[
        int | None, option("N", "A repeatable result. It is as private as the measurements are.", METHOD)
    ] = None,
    ray: flags.Ray = None,
    no_escape: flags.NoEscape = False,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
) -> None:
    """Make another graph from saved measurements, for no more budget. Options not given stay as they were."""
    from raymotif.cli.release_summary import summarise
    from raymotif.releasing.resampling import run_resample
    from raymotif.releasing.result import Destination

    changes = {
        "repetitions": repetitions,
        "steps": steps,
        "edges": edges,
        "unweighted_output": unweighted_output,
        "insecure_seed": insecure_seed,
    }
    with listening(quiet) as listener:
        result = run_resample(measurements, changes, Destination(output, force, not no_escape), ray, listener)
    summarise(result, output, quiet)


def statement(
    receipt: Annotated[str, argument("A release's OUT.receipt.json.", "RECEIPT")],
) -> None:
    """Print in plain words, as Markdown, what a release protects: for an ethics board or a repository."""
    from raymotif.releasing.statement import statement

    show(statement(receipt).rstrip("\n"))
