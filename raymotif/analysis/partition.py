"""`communities`: motif spectral clustering of a graph with ids, and its `vertex,label` file."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyarrow as pa

from raymotif.analysis.inputs import idle_attributes, read_signed
from raymotif.analysis.spectral import Clustering, cluster
from raymotif.errors import InputError
from raymotif.io import LabelledGraph, ReadOptions, escape_ids, quote_ids, storage
from raymotif.io.storage.overlap import check_not_an_input
from raymotif.motifs import Motif, motif_named
from raymotif.values import whole_number


@dataclass(frozen=True, eq=False)
class Communities:
    """A label for each vertex. Labels count from 0, the largest community first.

    Attributes
    ----------
    sizes
        The number of vertices with each label.
    motif
        The motif that was used. It is "edge" if the one asked for is too rare.
    notices
        What was left out in reading, and which vertices could not be clustered.
    """

    sizes: list[int]
    motif: str
    notices: list[str]
    _graph: LabelledGraph = field(repr=False)
    _labels: np.ndarray = field(repr=False)

    @property
    def labels(self) -> dict[Any, int]:
        """The label of each vertex, under its id in the type in which it came."""
        return dict(zip(self._graph.vertices(), self._labels.tolist(), strict=True))

    def to_arrow(self) -> pa.Table:
        """A table with the columns vertex and label."""
        return pa.table({"vertex": self._graph.typed_ids(), "label": self._labels})

    def write(self, path: storage.Location, *, force: bool = False, escape: bool = True) -> None:
        """Save atomically, as CSV with the columns vertex and label.

        Parameters
        ----------
        path, force, escape
            As for `Release.write`, but the name must end in .csv.
        """
        _check_csv(path)
        ids = quote_ids(escape_ids(self._graph.ids) if escape else self._graph.ids).to_pylist()
        rows = "".join(f"{vertex},{label}\n" for vertex, label in zip(ids, self._labels, strict=True))
        content = f"vertex,label\n{rows}".encode()
        storage.write_atomically(path, lambda stream: stream.write(content), force=force)


def communities(
    graph: Any,
    count: int = 2,
    *,
    motif: str = "triangle",
    output: storage.Location | None = None,
    force: bool = False,
    escape: bool = True,
    count_rows: bool = False,
    **reading_options: Any,
) -> Communities:
    """Find communities by motif spectral clustering, and return a label for each vertex. It adds no noise.

    Parameters
    ----------
    graph
        The graph, in any form that `release` takes.
    count
        How many communities to find.
    motif
        The motif that should seldom cross between them: "triangle", "wedge" or "edge".
    output, force, escape
        Where and how to save the labels, as for `Communities.write`.
    count_rows, **reading_options
        How to read `graph`. See `raymotif.io.ReadOptions`, in which `count_rows` is named `count`.
    """
    chosen, count = motif_named(motif), whole_number("count", count, least=2)
    options = ReadOptions.from_keywords({**reading_options, "count": count_rows})
    if output is not None:
        _check_csv(output)
        check_not_an_input(output, graph, *options.inputs)
        storage.check_writable(output, force)
    reading = read_signed(graph, options)
    read = reading.graph
    positive = read.weights > 0
    connected = len(np.union1d(read.sources[positive], read.targets[positive]))
    if connected < count:
        raise InputError(
            f"--count is {count:,}, but only {connected:,} vertices have an edge of positive weight. "
            "Ask for fewer communities, or check that this is the right graph."
        )
    found = cluster(read, count, chosen)
    notices = reading.notices + idle_attributes(options, "communities")
    notices += _notices(found, count, chosen, signed=not positive.all())
    result = Communities(np.bincount(found.labels).tolist(), found.motif.name, notices, read, found.labels)
    if output is not None:
        result.write(output, force=force, escape=escape)
    return result


def _check_csv(path: storage.Location) -> None:
    if not str(path).partition("?")[0].lower().endswith(".csv"):
        raise InputError(f"Labels are written as CSV, so the name {path} must end in .csv.")


def _notices(found: Clustering, count: int, asked: Motif, signed: bool) -> list[str]:
    made = found.labels.max() + 1
    cases = [
        (signed, "Edges of negative weight were left out."),
        (found.motif is not asked, f"Too few vertices are in a {asked.name}, so edges were used instead."),
        (made < count, f"The graph has too little structure for {count:,} communities; found: {made:,}."),
        (
            found.by_edges,
            f"Vertices that took their neighbours' label, being in no {found.motif.name} or only in a tiny "
            f"island of them: {found.by_edges:,}.",
        ),
        (found.unreached, f"Vertices with no path to a community, put in the largest: {found.unreached:,}."),
    ]
    return [notice for applies, notice in cases if applies]
