"""A finished release, and where it is saved."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from raymotif.errors import RaymotifError
from raymotif.io import LabelledGraph, check_output, needs_escape, storage
from raymotif.io.edges.graph_with_ids import HoldsGraph
from raymotif.io.storage import Location
from raymotif.io.storage.locations import receipt_beside
from raymotif.io.write import needs_vertex_table, table_needs_escape
from raymotif.releasing.notebook import release_html
from raymotif.runtime.start import check_lasting
from raymotif.stored.receipt import Receipt

if TYPE_CHECKING:
    import igraph
    import networkx
    import pandas


@dataclass(frozen=True, repr=False)
class Release(HoldsGraph):
    """A synthetic graph and its receipt. The guarantee covers both, if `receipt["private"]` is true.

    Attributes
    ----------
    graph
        The synthetic graph, with its ids and public attributes.
    receipt
        What was spent and protected, by which method, and the error to expect.
    resumed_from
        When it was paid for, if that was in an earlier run.
    """

    graph: LabelledGraph
    receipt: Receipt
    resumed_from: str | None = None

    def write(self, path: Location, *, force: bool = False, escape: bool = True) -> None:
        """Save the graph, and the receipt as `path`.receipt.json.

        Parameters
        ----------
        path
            A path or URI, whose extension names the format: .csv, .tsv, .parquet, .graphml, .gml or .mtx.
        force
            Overwrite existing files.
        escape
            In CSV and TSV, put ' before ids that a spreadsheet would run as formulas.
        """
        Destination(path, force, escape).save(self)

    def to_networkx(self) -> networkx.Graph:
        """The synthetic graph for NetworkX."""
        return self.graph.to_networkx()

    def to_igraph(self) -> igraph.Graph:
        """The synthetic graph for igraph, which must be installed."""
        return self.graph.to_igraph()

    def to_pandas(self) -> pandas.DataFrame:
        """The synthetic graph as a frame with a row for each edge. pandas must be installed."""
        return self.graph.to_pandas()

    def __repr__(self) -> str:
        facts = ", ".join(f"{key}={self.receipt.get(key)!r}" for key in ("epsilon", "method", "private"))
        return f"Release(vertices={self.graph.vertex_count}, edges={self.graph.edge_count}, {facts})"

    def _repr_html_(self) -> str:
        return release_html(self.graph, self.receipt)


class UnwrittenError(RaymotifError):
    """A release was made but could not be saved. Save its `release` elsewhere, and it is not lost.

    Parameters
    ----------
    message
        Why it could not be saved.
    release
        The release, which is kept as the attribute `release`.
    """

    def __init__(self, message: str, release: Release | None = None) -> None:
        super().__init__(message)
        self.release = release


@dataclass(frozen=True)
class Destination:
    output: Location
    force: bool = False
    escape: bool = True

    def __post_init__(self) -> None:
        check_lasting(self.output)

    @property
    def receipt(self) -> str:
        return receipt_beside(self.output)

    def check(self, vertices: LabelledGraph | None = None) -> None:
        ids, attributes = (vertices.ids, vertices.attributes) if vertices else (None, ())
        check_output(self.output, ids, force=self.force, escape=self.escape, attributes=attributes)
        storage.check_writable(self.receipt, self.force)

    def save(self, release: Release) -> Release:
        """Write the release, and return it with the receipt as written.

        The receipt comes last and an old one goes with its file, so one always describes the output.
        """
        self.check(release.graph)
        receipt = {
            **release.receipt,
            "ids_escaped": self.escape and needs_escape(self.output, release.graph.ids),
        }
        receipt.pop("vertex_table_escaped", None)  # from an earlier saving in another format
        if needs_vertex_table(self.output, release.graph.attributes):
            receipt["vertex_table_escaped"] = self.escape and table_needs_escape(release.graph)
        text = json.dumps(receipt, indent=2, allow_nan=False) + "\n"
        release.graph.write(self.output, force=self.force, escape=self.escape)
        storage.write_atomically(self.receipt, lambda file: file.write(text.encode()), force=self.force)
        return replace(release, receipt=receipt)
