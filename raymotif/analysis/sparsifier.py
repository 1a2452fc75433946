"""`sparsify`: fewer edges, with nearly the same motif cuts."""

from dataclasses import dataclass
from typing import Any

from raymotif.analysis.inputs import read_signed
from raymotif.errors import InputError
from raymotif.io import LabelledGraph, ReadOptions, check_output, storage
from raymotif.io.storage.overlap import check_not_an_input
from raymotif.motifs import motif_named
from raymotif.runtime.inline import InlineExecutor
from raymotif.settings.synthesis import DescentSettings
from raymotif.synthesis.sparsify import sparsify_graph
from raymotif.values import whole_number


@dataclass(frozen=True)
class Sparsifier:
    """A graph with fewer edges. It is as private as the graph it was made from, and no more.

    Attributes
    ----------
    graph, input_edges
        The graph that is left, and the number of edges before.
    notices
        What was left out in reading, and whether the graph was kept as it is.
    """

    graph: LabelledGraph
    input_edges: int
    notices: list[str]


def sparsify(
    graph: Any,
    edges: int,
    *,
    motif: str = "triangle",
    seed: int = 0,
    output: storage.Location | None = None,
    force: bool = False,
    escape: bool = True,
    **reading_options: Any,
) -> Sparsifier:
    """Return a graph with fewer edges, under weights that make up for the rest. It adds no noise.

    Parameters
    ----------
    graph
        The graph, in any form that `release` takes, with no negative weight.
    edges
        The most edges to keep.
    motif
        The motif whose cuts are kept: "triangle", "wedge" or "edge".
    seed
        The seed of the random sample. Another gives another graph.
    output, force, escape
        Where and how to save the graph, as for `Release.write`. It gets no receipt.
    **reading_options
        How to read `graph`. See `raymotif.io.ReadOptions`.
    """
    chosen, options = motif_named(motif), ReadOptions.from_keywords(reading_options)
    edges, seed = whole_number("edges", edges, least=1), whole_number("seed", seed, least=0)
    if output is not None:
        check_not_an_input(output, graph, *options.inputs)
        check_output(output, force=force, escape=escape)
    reading = read_signed(graph, options)
    read, notices = reading.graph, list(reading.notices)
    if (read.weights < 0).any():
        raise InputError(
            "The graph has negative weights, as releases by laplace and rr do, and such edges cannot be "
            "sampled by importance. Sparsify a release by guided, or one made with --nonnegative."
        )
    if output is not None:
        check_output(output, read.ids, force=force, escape=escape, attributes=read.attributes)
    if edges >= read.edge_count:
        notices.append(f"The graph has only {read.edge_count:,} edges, so it is kept as it is.")
        result = read
    else:
        sparse = sparsify_graph(read.unlabelled(), edges, chosen, seed, InlineExecutor(), DescentSettings())
        result = read.labelling(sparse)
    if output is not None:
        result.write(output, force=force, escape=escape)
    return Sparsifier(result, read.edge_count, notices)
