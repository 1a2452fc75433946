"""Reading any tool's synthetic graph, and putting it on one vertex set with its original."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from raymotif.analysis.inputs import vertex_numbers
from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import LabelledGraph, Reading, ReadOptions, read_graph
from raymotif.io.options import for_graph_alone
from raymotif.io.storage import Location
from raymotif.releasing.pseudonyms import unmasked


def read_synthetic(source: Any, options: ReadOptions, weighted: bool, original: LabelledGraph) -> Reading:
    """Read the synthetic graph. The original's `options` would misread a release, so they are tried last."""
    plain = ReadOptions(weighted=weighted)
    if options.weighted and not weighted:
        with suppress(InputError):
            return read_graph(source, ReadOptions(weighted=True), signed=True)
    try:
        reading = read_graph(source, plain, signed=True)
        return replace(reading, notices=[_with_own_flag(notice) for notice in reading.notices])
    except InputError as error:
        refusal = InputError(_with_own_flag(str(error)))
    # An edge list with no rows names no vertices, and reads only once it is given some.
    with suppress(InputError):
        reading = read_graph(source, replace(plain, vertices=original.ids), signed=True)
        if not reading.graph.edge_count and not reading.dropped:
            return replace(reading, notices=["It has no edges."])
    alike = for_graph_alone(options)
    if alike == ReadOptions():
        raise refusal
    reading = read_graph(source, alike, signed=True)
    return replace(reading, notices=["It was read with the original's options.", *reading.notices])


def _with_own_flag(message: str) -> str:
    return message.replace("--weighted", "--synthetic-weighted")


def on_one_vertex_set(
    original: LabelledGraph, synthetic: LabelledGraph, key: Location | None = None
) -> tuple[list[str], Graph, Graph, list[str]]:
    """The ids of both graphs, each graph numbered by those, and notices of the ids that do not match.

    A vertex that one graph lacks is isolated there. Those that the original lacks are numbered last.
    """
    if key is not None:
        synthetic = unmasked(synthetic, key)
    number = vertex_numbers(original.ids, synthetic.ids).copy()
    extra = number < 0
    number[extra] = original.vertex_count + np.arange(extra.sum())
    ids = original.ids.to_pylist() + synthetic.ids.filter(extra).to_pylist()
    notices = []
    if extra.all():
        notices.append(
            f"The two graphs share no vertex: one has ids like {ids[0]!r}, and the other like {ids[-1]!r}. "
            "Vertices are matched by id, so give the synthetic graph the ids of the original, or give "
            "--pseudonyms its key."
        )
    elif extra.any():
        notices.append(f"Ids that only the synthetic graph has, such as {ids[-1]!r}: {extra.sum():,}.")
    first = Graph(len(ids), original.sources, original.targets, original.weights, original.weighted)
    ends = number[synthetic.sources], number[synthetic.targets]
    second = Graph.from_pairs(len(ids), *ends, synthetic.weights)
    return ids, first, second, notices
