"""`raymotif inspect`."""

import sys
from typing import Annotated

from raymotif import io
from raymotif.cli import flags
from raymotif.cli.display import as_json_text, printable, say, say_notices, show
from raymotif.cli.flags import argument, option, switch
from raymotif.cli.reading import with_reading_options
from raymotif.errors import InputError
from raymotif.io.options import ReadOptions


@with_reading_options
def inspect(
    source: Annotated[str, argument("The graph: a path or a URI.", "INPUT")],
    reading: ReadOptions,
    as_json: flags.Json = False,
    edges: Annotated[bool, switch("--edges", "Print the graph as read, as CSV.")] = False,
    escape: Annotated[
        bool, option(None, "With --edges, put ' before ids that a spreadsheet would run as formulas.")
    ] = True,
    save_schema: Annotated[str | None, option("FILE", "Save how it was read, to give to --schema.")] = None,
    force: flags.Force = False,
) -> None:
    """Show how a graph is read, and what is dropped. For the owner only; it spends no budget."""
    if as_json and edges:
        raise InputError("--json and --edges both print to standard output. Give only one.")
    if save_schema is not None:
        _check_place(save_schema, force, source, reading)
    found = io.read_graph(source, reading) if edges else io.inspect(source, **vars(reading))
    say_notices(found.notices)
    if save_schema is not None and found.schema:
        found.schema.save(save_schema, force=force)
    if isinstance(found, io.Reading):
        _print_edges(found, escape)
    else:
        show(as_json_text(found.to_dict()) if as_json else _summary(found))


def _check_place(output: str, force: bool, source: str, reading: ReadOptions) -> None:
    from raymotif.io.storage import check_writable
    from raymotif.io.storage.overlap import check_not_an_input

    check_not_an_input(output, source, *reading.inputs)
    check_writable(output, force)


def _print_edges(reading: "io.Reading", escape: bool) -> None:
    from raymotif.io.formats.delimited import write_delimited

    if escape and io.needs_escape("edges.csv", reading.graph.ids):
        say("Notice: Ids that a spreadsheet would run as formulas have ' before them. --no-escape omits it.")
    graph = reading.graph
    if sys.stdout.isatty():
        graph = io.LabelledGraph(graph, [printable(text) for text in graph.ids.to_pylist()])
    write_delimited(graph, sys.stdout.buffer, escape=escape)


def _summary(found: "io.Inspection") -> str:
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
    schema = found.schema.to_json() if found.schema else ""
    caution = "These figures are exact and private. Do not publish them."
    return f"{table}\n\nSchema, which --save-schema saves:\n{schema}\n{caution}"
