"""`raymotif sparsify`."""

from typing import Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.display import say
from raymotif.cli.reading import with_reading_options
from raymotif.io.options import ReadOptions


@with_reading_options
def sparsify(
    graph: Annotated[str, typer.Argument(help="The graph: a path or a URI.")],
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
    for notice in made.notices:
        say(f"Notice: {notice}")
    say(
        f"Wrote {output}, with {made.graph.edge_count:,} of {made.input_edges:,} edges. No noise was added: "
        "it is safe to publish only if the input is.",
        result=True,
    )
