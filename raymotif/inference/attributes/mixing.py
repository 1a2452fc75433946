"""How the values of each public attribute should mix in the output, by the measurements and the model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.answers import answer_variance, unbiased_rows
from raymotif.inference.tiles import SIDE
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.queries.mixing_table import MixingTable, cell_count, cells, full_width

# How far off the model is taken to be: in each cell, in all cells of equal values at once, and in all others.
_CELL_ERROR, _COMMON_ERROR = 0.15, 0.5
# Beyond this many standard deviations, a measurement shows that the model is further off than that.
_CLEAR = 3
_FITTING_ROUNDS, _LARGEST_FACTOR = 12, 5


@dataclass(frozen=True, eq=False, repr=False)
class Mixing:
    codes: np.ndarray
    width: int
    shares: np.ndarray  # of the total weight, for each cell

    def cells(self, graph: Graph) -> np.ndarray:
        return self.cells_between(graph.sources, graph.targets)

    def cells_between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return cells(self.codes[first], self.codes[second], self.width)


def wanted_mixings(measured: Measurements, model: Graph) -> list[Mixing]:
    """`model` is a graph on all the vertices that was made without the tables."""
    if not model.edge_count:
        return []
    mixings, tables = [], {table.query.row: table for table in measured.all(MixingTable)}
    for row, codes in enumerate(measured.domain.codes):
        table = tables.get(row)
        if table is None and len(measured.rim):  # the answers tell of the core alone
            continue
        width = table.query.width if table else full_width(codes)
        count = cell_count(width)
        weighed, precisions = np.zeros((2, count))
        if table:
            precisions += 1 / (2 * table.noise.scale**2)
            weighed += precisions * table.value
        if len(measured.core) == measured.vertex_count:
            sums, pairs = _answered(measured, codes, width)
            answered = 1 / (np.maximum(pairs, 1) * answer_variance(measured) + 1e-12)
            weighed, precisions = weighed + answered * sums, precisions + answered
        modelled = np.bincount(cells(codes[model.sources], codes[model.targets], width), model.weights, count)
        totals = _posterior(modelled, weighed / precisions, 1 / precisions, width)
        mixings.append(Mixing(codes, width, totals / totals.sum()))
    return mixings


def _answered(measured: Measurements, codes: np.ndarray, width: int) -> np.ndarray:
    """The unbiased sum of the answers in each cell, and their number."""
    sums = np.zeros((2, cell_count(width)))
    for rows in np.split(np.arange(len(codes)), np.arange(SIDE, len(codes), SIDE)):
        places = cells(codes[rows, None], codes, width).ravel()
        sums += [
            np.bincount(places, part, sums.shape[1]) for part in (unbiased_rows(measured, rows).ravel(), None)
        ]
    sums[1, :width] -= np.bincount(np.minimum(codes, width - 1), minlength=width)
    return sums / 2


def _posterior(modelled: np.ndarray, seen: np.ndarray, variances: np.ndarray, width: int) -> np.ndarray:
    alike = np.arange(len(modelled)) < width
    common = np.outer(modelled, modelled) * (alike[:, None] == alike) * _COMMON_ERROR**2
    refuted = np.maximum((seen - modelled) ** 2 - _CLEAR**2 * variances, 0)
    prior = common + np.diag((_CELL_ERROR * modelled) ** 2 + modelled + refuted)
    spreads = np.sqrt(prior.diagonal() + variances)
    scaled = np.linalg.solve(
        (prior + np.diag(variances)) / np.outer(spreads, spreads), (seen - modelled) / spreads
    )
    return np.maximum(modelled + prior @ (scaled / spreads), modelled / _LARGEST_FACTOR**2)


def measured_bonuses(measured: Measurements) -> np.ndarray:
    """For each row of `codes` and each vertex: by how much its like are likelier neighbours, in log-odds."""
    bonuses = np.zeros(measured.codes.shape)
    for one in measured.all(MixingTable):
        row, width, slack = one.query.row, one.query.width, _CLEAR * one.noise.scale
        codes, table, values = measured.codes[row], np.maximum(one.value, 0), np.arange(width)
        between = table[cells(values[:, None], values, width)] * (1 + np.eye(width))
        between[-1, -1] += 2 * table[-1]
        chance = between.sum(axis=1) ** 2 / (2 * between.sum() + slack)
        pooled = np.bincount(codes)[width - 1 :]
        chance[-1] *= np.sum((pooled / pooled.sum()) ** 2)
        apart = (table[width:].sum() + slack) / (table.sum() - chance.sum() + slack)
        bonuses[row] = np.log((table[:width] + slack) / (apart * chance + slack))[
            np.minimum(codes, width - 1)
        ]
    return bonuses


def mixing_factors(graph: Graph, mixings: list[Mixing]) -> np.ndarray:
    """A factor on each edge's weight, with which the graph has those mixings and keeps its total weight."""
    factors, places = np.ones(graph.edge_count), [mixing.cells(graph) for mixing in mixings]
    for _ in range(_FITTING_ROUNDS):
        for mixing, cell in zip(mixings, places, strict=True):
            held = np.bincount(cell, graph.weights * factors, len(mixing.shares))
            factors *= (mixing.shares * graph.weights.sum() / np.where(held > 0, held, 1))[cell]
            np.clip(factors, 1 / _LARGEST_FACTOR, _LARGEST_FACTOR, out=factors)
    return factors
