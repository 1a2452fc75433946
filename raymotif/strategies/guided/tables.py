"""Which public attributes get a mixing table, at what share of ε, and how wide a one they can afford."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from raymotif.graph import pair_count
from raymotif.inference.answers import pair_variance
from raymotif.privacy.budget import Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.measurements import Measurements
from raymotif.privacy.mixing_tables import cell_count, noisy_mixing_table

# The noise that a table should leave in an assortativity. At that, each of its values takes 1/ε edges.
_WANTED_NOISE, _WANTED_WIDTH, _WIDEST = 0.004, 4, 24
# One table takes this share of ε at least, and at most. Below ε = 1 the most is that ε itself.
_LEAST_SHARE, _MOST_SHARE = 0.002, 0.018
_MOST_SHARE_IN_ALL = 0.15


def table_charges(
    codes: np.ndarray, total: float, epsilon: float, answers: bool, weighted: bool
) -> dict[int, Charge]:
    """By the row of `codes`. `total` is the noisy total weight, and `answers` says that all pairs get one."""
    most = min(_MOST_SHARE * max(epsilon, 1), _MOST_SHARE_IN_ALL * epsilon / len(codes))
    answers_noise = np.sqrt(pair_count(codes.shape[1]) * pair_variance(epsilon, weighted)) / 2
    charges = {}
    for row, values in enumerate(codes):
        allowed = _allowed_noise(values, total)
        share = min(max(_WANTED_WIDTH / allowed, _LEAST_SHARE * epsilon), most)
        if not answers or answers_noise > max(allowed, 1 / share):
            charges[row] = Charge(f"mixing table {row + 1}", float(share))
    return charges


def with_tables(
    curator: Curator, measured: Measurements, charges: dict[int, Charge], total: float
) -> Measurements:
    codes = measured.codes
    widths, epsilons = np.minimum(codes.max(axis=1) + 1, _WIDEST), np.zeros(len(codes))
    tables = np.zeros((len(codes), cell_count(int(widths.max()))))
    for row, charge in charges.items():
        widths[row] = np.clip(_allowed_noise(codes[row], total) * charge.epsilon + 0.5, 1, widths[row])
        table = noisy_mixing_table(curator, charge, codes[row], int(widths[row]))
        epsilons[row], tables[row, : len(table)] = charge.epsilon, table
    return replace(measured, mixing_widths=widths, mixing_epsilons=epsilons, mixing_tables=tables)


def _allowed_noise(values: np.ndarray, total: float) -> float:
    """On the weight between equal values. An assortativity divides by the chance that two values differ."""
    differing = 1 - np.sum((np.bincount(values) / len(values)) ** 2)
    return float(_WANTED_NOISE * max(total, len(values)) * differing)
