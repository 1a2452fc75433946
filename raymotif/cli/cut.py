"""`raymotif cut`."""

from typing import Annotated

import typer

from raymotif.cli import flags
from raymotif.cli.display import say, say_json, say_notices
from raymotif.cli.reading import with_reading_options
from raymotif.io.options import ReadOptions


@with_reading_options
def cut(
    graph: flags.Graph,
    reading: ReadOptions,
    sets: flags.Sets = None,
    labels: flags.Labels = None,
    motif: Annotated[
        str, typer.Option(metavar="NAME", help="triangle, wedge, edge or 4-clique.")
    ] = "triangle",
    as_json: flags.Json = False,
) -> None:
    """Measure the motif cut and the motif conductance of sets of vertices."""
    from raymotif import analysis
    from raymotif.analysis.tables import columns

    by_path = {path: path for path in sets or ()}
    found = analysis.cut(graph, by_path, labels=labels, motif=motif, **vars(reading))
    say_notices(found.notices)
    if as_json:
        say_json(found.to_dict())
        return
    rows = [("Set", "Vertices", f"{motif.capitalize()} cut", "Volume", "Conductance")]
    for one in found.sets:
        conductance = "undefined" if one.conductance is None else f"{one.conductance:.6g}"
        rows.append((one.name, str(one.size), f"{one.cut:.10g}", f"{one.volume:.10g}", conductance))
    say(columns(rows), result=True)
