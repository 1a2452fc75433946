"""`raymotif communities`."""

from typing import Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.display import say, say_notices
from raymotif.cli.reading import with_reading_options
from raymotif.io.options import ReadOptions


@with_reading_options
def communities(
    graph: flags.Graph,
    count: Annotated[int, typer.Option(metavar="K", help="How many communities to find.")],
    output: Annotated[str, typer.Option(metavar="OUT.csv", help="Where to write the columns vertex,label.")],
    reading: ReadOptions,
    motif: flags.MotifName = "triangle",
    no_escape: flags.NoEscape = False,
    force: flags.Force = False,
) -> None:
    """Find communities by motif spectral clustering. On a release it costs no budget."""
    from raymotif import analysis

    options = dict(vars(reading))
    options["count_rows"] = options.pop("count")
    found = analysis.communities(
        graph, count, motif=motif, output=output, force=force, escape=not no_escape, **options
    )
    say_notices(found.notices)
    say(f"Wrote {output}. Community sizes: {', '.join(map(str, found.sizes))}.", result=True)
