"""`raymotif inspect`."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from raymotif import io
from raymotif.cli import flags
from raymotif.cli.display import printable, say, say_json, say_notices
from raymotif.cli.reading import with_reading_options
from raymotif.errors import InputError
from raymotif.io.options import ReadOptions

if TYPE_CHECKING:
    from raymotif.io import Inspection


@with_reading_options
def inspect(
    source: Annotated[str, typer.Argument(metavar="INPUT", help="The graph: a path or a URI.")],
    reading: ReadOptions,
    as_json: flags.Json = False,
    edges: Annotated[bool, typer.Option("--edges", help="Print the graph as read, as CSV.")] = False,
    escape: Annotated[
        bool, typer.Option(help="With --edges, put ' before ids that a spreadsheet would run as formulas.")
    ] = True,
) -> None:
    """Show how a graph is read, and what is dropped. For the owner only; it spends no budget."""
    if as_json and edges:
        raise InputError("--json and --edges both print to standard output. Give only one.")
    if edges:
        _print_edges(source, reading, escape)
        return
    found = io.inspect(source, **vars(reading))
    say_notices(found.notices)
    if as_json:
        say_json(found.to_dict())
    else:
        say(_summary(found), result=True)


def _print_edges(source: str, options: ReadOptions, escape: bool) -> None:
    from raymotif.io.formats.delimited import write_delimited

    reading = io.read_graph(source, options)
    say_notices(reading.notices)
    if escape and io.needs_escape("edges.csv", reading.graph.ids):
        say("Notice: Ids that a spreadsheet would run as formulas have ' before them. --no-escape omits it.")
    if not sys.stdout.isatty():
        write_delimited(reading.graph, sys.stdout.buffer, escape=escape)
        return
    harmless = [printable(text) for text in reading.graph.ids.to_pylist()]
    write_delimited(io.LabelledGraph(reading.graph, harmless), sys.stdout.buffer, escape=escape)


def _summary(found: "Inspection") -> str:
    origin = "the list" if found.vertex_source == "list" else "the file"
    dropped = ", ".join(f"{kind.replace('_', ' ')}: {count:,}" for kind, count in found.dropped.items())
    rows = {
        **{name.capitalize(): value for name, value in found.read_as.items()},
        "Vertices": f"{found.vertices:,}, from {origin} ({found.isolated_vertices:,} isolated)",
        "First ids": ", ".join(map(repr, found.graph.ids[:5].to_pylist())),
        "Edges": f"{found.edges:,} (largest degree {found.largest_degree:,})",
        "Triangles": f"{found.triangles:,}",
        "Weighted": f"yes (largest weight {found.largest_weight:g})" if found.weighted else "no",
        "Dropped": dropped or "nothing",
    }
    width = max(map(len, rows)) + 2
    table = "\n".join(f"{name:<{width}}{value}" for name, value in rows.items())
    return f"{table}\n\nThese figures are exact and private. Do not publish them."
