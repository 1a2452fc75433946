"""Checks and look-ups that the analyses share."""

from typing import Any

import numpy as np
import pyarrow as pa

from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import Reading, ReadOptions, read_graph
from raymotif.io.edges.to_graph import numbers_in
from raymotif.io.tables.escaping import unescape_ids

# Products of six such weights, and sums of their squares for three, stay within double precision.
_WEIGHT_RANGE = 1e-40, 1e40


def read_signed(graph: Any, options: ReadOptions) -> Reading:
    """Read a graph to analyse, which may be a release with negative weights."""
    reading = read_graph(graph, options, signed=True)
    check_weight_range(reading.graph, "the graph")
    return reading


def check_weight_range(graph: Graph, name: str) -> None:
    """Refuse weights whose products would overflow or vanish."""
    least, most = _WEIGHT_RANGE
    largest = np.abs(graph.weights).max(initial=0)
    if graph.edge_count and not least <= largest <= most:
        raise InputError(
            f"The largest weight of {name} is {largest:g}, and products of such weights cannot be "
            f"computed. Scale the weights so that it lies between {least:g} and {most:g}."
        )


def idle_attributes(options: ReadOptions, command: str) -> list[str]:
    """The notice of a command that takes --attributes only because it is a reading option."""
    notice = (
        f"--attributes has no effect on {command}. To measure the groups of an attribute, give "
        "`raymotif cut` or `raymotif query` --labels: a release's OUT.vertices.csv, or a file with the "
        "columns vertex and label."
    )
    return [notice] if options.attributes else []


def vertex_numbers(ids: pa.Array, wanted: pa.Array) -> np.ndarray:
    """The place of each of `wanted` in `ids`, or -1, with or without the ' that escapes a formula."""
    wanted = wanted.cast(pa.string())
    as_written, unescaped = numbers_in(ids, wanted), numbers_in(ids, unescape_ids(wanted))
    # An id that is present as written shows that this list was not escaped.
    return unescaped if (unescaped >= 0).sum() > (as_written >= 0).sum() else as_written
