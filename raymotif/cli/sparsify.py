"""`raymotif sparsify`."""

from typing import Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.display import say, say_notices
from raymotif.cli.reading import with_reading_options
from raymotif.io.options import ReadOptions


@with_reading_options
def sparsify(
    graph: flags.Graph,
    edges: Annotated[int, typer.Option(metavar="M", help="The most edges to keep.")],
    output: flags.Output,
    reading: ReadOptions,
    motif: flags.MotifName = "triangle",
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed gives another sample.")] = 0,
    no_escape: flags.NoEscape = False,
    force: flags.Force = False,
) -> None:
    """Keep fewer edges, reweighted so that motif cuts stay. On a release it costs no budget."""
    from raymotif import analysis

    made = analysis.sparsify(
        graph,
        edges,
        motif=motif,
        seed=seed,
        output=output,
        force=force,
        escape=not no_escape,
        **vars(reading),
    )
    say_notices(made.notices)
    say(
        f"Wrote {output}, with {made.graph.edge_count:,} of {made.input_edges:,} edges. No noise was added: "
        "it has the privacy guarantee of its input, and none if the input is the private graph.",
        result=True,
    )
