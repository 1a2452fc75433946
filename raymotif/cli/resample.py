"""`raymotif resample`."""

from typing import Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.flags import method_flag
from raymotif.cli.progress import listening
from raymotif.cli.summary import summarise


def resample(
    measurements: Annotated[
        str, typer.Argument(metavar="MEASUREMENTS", help="The file that --save-measurements wrote.")
    ],
    output: flags.Output,
    repetitions: flags.Repetitions = None,
    steps: flags.Steps = None,
    edges: flags.Edges = None,
    unweighted_output: Annotated[
        bool | None,
        method_flag(None, "Whether to write a plain 0/1 graph.", "--unweighted-output/--weighted-output"),
    ] = None,
    insecure_seed: Annotated[
        int | None, method_flag("N", "A repeatable result. It is as private as the measurements are.")
    ] = None,
    ray: flags.Ray = None,
    no_escape: flags.NoEscape = False,
    force: flags.Force = False,
    quiet: flags.Quiet = False,
) -> None:
    """Make another graph from saved measurements, for no more budget. Options not given stay as they were."""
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
