"""`mixing`: how the groups of a public attribute are linked with each other."""

from __future__ import annotations

from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np
import scipy.sparse as sp

from raymotif.analysis import tables
from raymotif.analysis.inputs import read_signed
from raymotif.attributes import Attribute, Value
from raymotif.errors import InputError
from raymotif.graph import Graph
from raymotif.io import ReadOptions

MOST_SHOWN = 12  # rows and columns, which is what a page has room for


@dataclass(frozen=True, eq=False, repr=False)
class Mixing:
    """The edge weight between each two of an attribute's k values. It is as private as its graph.

    Attributes
    ----------
    attribute, values, sizes
        The attribute's name, its k values, and the number of vertices with each.
    weights
        The symmetric (k, k) table of the total weight between each two values, and inside each one.
    assortativity
        Newman's coefficient: 1 if all edges are inside groups, and 0 if they ignore the groups. It is None
        if all edges are in one group, or there are none.
    """

    attribute: str
    values: tuple[Value, ...]
    sizes: np.ndarray
    weights: sp.csr_array
    assortativity: float | None

    @staticmethod
    def of(graph: Graph, attribute: Attribute) -> Mixing:
        """The table of a graph that has been read.

        Parameters
        ----------
        graph, attribute
            The numbered edges, and a value for each of their vertices.
        """
        codes, count = attribute.codes, len(attribute.values)
        one_way = sp.csr_array((graph.weights, (codes[graph.sources], codes[graph.targets])), (count, count))
        weights = sp.csr_array(one_way + one_way.T - sp.diags_array(one_way.diagonal()))
        coefficient = assortativity(graph, codes)
        return Mixing(attribute.name, attribute.values, attribute.sizes(), weights, coefficient)

    def shown(self) -> tuple[list[str], np.ndarray]:
        """Labels and a table, in which the smallest groups share the last row if there are too many."""
        labels = ["(missing)" if value is None else str(value) for value in self.values]
        if len(labels) <= MOST_SHOWN:
            return labels, self.weights.toarray()
        largest = np.sort(np.argsort(-self.sizes, kind="stable")[: MOST_SHOWN - 1])
        row = np.full(len(labels), MOST_SHOWN - 1)
        row[largest] = np.arange(len(largest))
        cells, one_way = sp.triu(self.weights).tocoo(), np.zeros((MOST_SHOWN, MOST_SHOWN))
        np.add.at(one_way, (row[cells.row], row[cells.col]), cells.data)
        labels = [*(labels[k] for k in largest), f"({len(labels) - len(largest):,} others)"]
        return labels, one_way + one_way.T - np.diag(one_way.diagonal())

    def __repr__(self) -> str:
        return f"Mixing(attribute={self.attribute!r}, values={len(self.values)}, {self._figure('=')})"

    def __str__(self) -> str:
        return f"{tables.columns(self._rows())}\n\n{self._figure(': ').capitalize()}"

    def _repr_html_(self) -> str:
        rows = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in self._rows())
        body, figure = "".join(f"<tr>{row}</tr>" for row in rows), self._figure(": ").capitalize()
        return f'<div class="tex2jax_ignore mathjax_ignore"><table>{body}</table><p>{figure}</p></div>'

    def _rows(self) -> list[tuple[str, ...]]:
        return tables.mixing_rows(self.attribute, *self.shown())

    def _figure(self, joint: str) -> str:
        return f"assortativity{joint}{tables.coefficient(self.assortativity)}"


def mixing(graph: Any, attribute: str, **reading_options: Any) -> Mixing:
    """Return the mixing table and the assortativity of one attribute. It adds no noise.

    Parameters
    ----------
    graph
        The graph, in any form that `release` takes.
    attribute
        The name of a vertex attribute, or of a column of `vertices`.
    **reading_options
        How to read `graph`, but for `attributes`. See `raymotif.io.ReadOptions`.
    """
    if not isinstance(attribute, str) or "attributes" in reading_options:
        raise InputError("A mixing table is of one attribute. Give its name, as in mixing(release, 'class').")
    options = ReadOptions.from_keywords({**reading_options, "attributes": [attribute]})
    read = read_signed(graph, options).graph
    return Mixing.of(read, read.attributes[0])


def assortativity(graph: Graph, codes: np.ndarray) -> float | None:
    """Newman's assortativity by weight, (tr e − Σaᵢ²) / (1 − Σaᵢ²), of the groups in `codes` (n,)."""
    total = graph.weights.sum()
    if total <= 0:
        return None
    inside = graph.weights[codes[graph.sources] == codes[graph.targets]].sum() / total
    by_chance = np.square(np.bincount(codes, graph.strengths()) / (2 * total)).sum()
    return float((inside - by_chance) / (1 - by_chance)) if by_chance < 1 - 1e-12 else None


def mixing_scores(original: Graph, synthetic: Graph, attributes: tuple[Attribute, ...]) -> tables.Scores:
    """Each attribute's assortativity and mixing table in both graphs, as `evaluate` reports them."""
    scores: tables.Scores = {"assortativity": {}, "mixing": {}}
    for given in attributes:
        # The vertices that only the synthetic graph has are numbered last.
        missing = [None] * (original.vertex_count - len(given.codes))
        attribute = Attribute.of(given.name, given.column() + missing)
        sides = {"original": Mixing.of(original, attribute), "synthetic": Mixing.of(synthetic, attribute)}
        scores["assortativity"][given.name] = {side: found.assortativity for side, found in sides.items()}
        scores["mixing"][given.name] = {
            "values": sides["original"].shown()[0],
            **{side: found.shown()[1].tolist() for side, found in sides.items()},
        }
    return scores if attributes else {}
