"""How the values of each public attribute mix, by the measurements and the model."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.answers import Answers
from raymotif.inference.tiles import SIDE
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.queries.mixing_table import MixingTable, cell_count, cells, full_width
from raymotif.settings.inference import AttributeSettings


@dataclass(frozen=True, eq=False, repr=False)
class Mixing:
    """How one attribute's weight is spread over the cells of a mixing table of that width."""

    codes: np.ndarray  # (n,)
    width: int
    shares: np.ndarray  # (cells,): of the total weight

    def cells(self, graph: Graph) -> np.ndarray:
        """The cell of each edge."""
        return self.cells_between(graph.sources, graph.targets)

    def cells_between(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        """The cell of each pair of vertices."""
        return cells(self.codes[first], self.codes[second], self.width)


def posterior_mixings(measurements: Measurements, model: Graph, settings: AttributeSettings) -> list[Mixing]:
    """Each attribute's mixing, by any table of it and by the answers if the graph is all core.

    The prior is that of `model`, a graph on all the vertices that was not fitted to the tables.
    """
    if not model.edge_count:
        return []
    answers, all_core = Answers.of(measurements), not len(measurements.rim)
    tables = {table.query.row: table for table in measurements.all(MixingTable)}
    mixings = []
    for row, codes in enumerate(measurements.domain.codes):
        table = tables.get(row)
        if not (table or all_core):
            continue
        width = table.query.width if table else full_width(codes)
        count = cell_count(width)
        weighed, precisions = np.zeros((2, count))
        if table:
            precisions += 1 / (2 * table.noise.scale**2)
            weighed += precisions * table.value
        if all_core:
            sums, pairs = _answered(answers, codes, width)
            answered = 1 / (np.maximum(pairs, 1) * answers.variance + 1e-12)
            weighed += answered * sums
            precisions += answered
        modelled = np.bincount(cells(codes[model.sources], codes[model.targets], width), model.weights, count)
        totals = _cell_means(modelled, weighed / precisions, 1 / precisions, width, settings)
        mixings.append(Mixing(codes, width, totals / totals.sum()))
    return mixings


def _answered(answers: Answers, codes: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The unbiased sum of the answers in each cell, and their number."""
    sums, pairs = np.zeros((2, cell_count(width)))
    for rows in np.split(np.arange(len(codes)), np.arange(SIDE, len(codes), SIDE)):
        places = cells(codes[rows, None], codes, width).ravel()
        sums += np.bincount(places, answers.rows(rows).ravel(), len(sums))
        pairs += np.bincount(places, minlength=len(sums))
    pairs[:width] -= np.bincount(np.minimum(codes, width - 1), minlength=width)  # a vertex and itself
    return sums / 2, pairs / 2


def _cell_means(
    modelled: np.ndarray, seen: np.ndarray, variances: np.ndarray, width: int, settings: AttributeSettings
) -> np.ndarray:
    """Each cell's posterior mean, under a Gaussian prior about the model that widens where it is refuted."""
    alike = np.arange(len(modelled)) < width
    common = np.outer(modelled, modelled) * (alike[:, None] == alike) * settings.common_error**2
    refuted = np.maximum((seen - modelled) ** 2 - settings.clear_cell**2 * variances, 0)
    prior = common + np.diag((settings.cell_error * modelled) ** 2 + modelled + refuted)
    spreads = np.sqrt(prior.diagonal() + variances)
    correlations = (prior + np.diag(variances)) / np.outer(spreads, spreads)
    scaled = np.linalg.solve(correlations, (seen - modelled) / spreads)
    return np.maximum(modelled + prior @ (scaled / spreads), modelled / settings.largest_cell_fall)


def measured_homophily(measurements: Measurements, settings: AttributeSettings) -> np.ndarray:
    """By how much a vertex's like are likelier neighbours (attributes, n), in log-odds, by the tables."""
    codes = measurements.domain.codes
    effects = np.zeros(codes.shape)
    for table in measurements.all(MixingTable):
        row, slack = table.query.row, settings.clear_cell * table.noise.scale
        effects[row] = _log_ratios(codes[row], table.query.width, table.value, slack)
    return effects


def _log_ratios(codes: np.ndarray, width: int, table: np.ndarray, slack: float) -> np.ndarray:
    """For each vertex, the log of its value's weight inside over that by chance, with `slack` on both."""
    table, values = np.maximum(table, 0), np.arange(width)
    between = table[cells(values[:, None], values, width)] * (1 + np.eye(width))
    between[-1, -1] += 2 * table[-1]
    by_chance = between.sum(axis=1) ** 2 / (2 * between.sum() + slack)
    pooled = np.bincount(codes)[width - 1 :]
    by_chance[-1] *= np.sum((pooled / pooled.sum()) ** 2)
    apart = (table[width:].sum() + slack) / (table.sum() - by_chance.sum() + slack)
    log_ratios = np.log((table[:width] + slack) / (apart * by_chance + slack))
    return log_ratios[np.minimum(codes, width - 1)]
