"""Which public attributes get a mixing table, at what share of ε, and how wide a one they can afford."""

from __future__ import annotations

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.inference.answers import pair_variance
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Charge
from raymotif.privacy.queries.mixing_table import MixingTable, full_width


def table_charges(
    domain: GraphDomain, total: float, options: ReleaseOptions, all_core: bool
) -> dict[MixingTable, Charge]:
    """The tables to measure, given the noisy `total` weight.

    A graph that is `all_core` gets only those that would be sharper than the sum of its pair answers.
    """
    settings, epsilon, codes = options.settings.measuring.tables, options.epsilon, domain.codes
    answers_noise = np.sqrt(domain.pair_count * pair_variance(epsilon, domain.weighted)) / 2
    charges = {}
    for row, values in enumerate(codes):
        # An assortativity divides the weight between equal values by the chance that two values differ.
        differing = 1 - np.sum((np.bincount(values) / len(values)) ** 2)
        allowed_noise = float(settings.wanted_noise * max(total, len(values)) * differing)
        most = min(settings.most_share * max(epsilon, 1), settings.most_share_in_all * epsilon / len(codes))
        cost = float(min(max(settings.wanted_width / allowed_noise, settings.least_share * epsilon), most))
        if not all_core or answers_noise > max(allowed_noise, 1 / cost):
            width = int(np.clip(allowed_noise * cost + 0.5, 1, full_width(values)))
            charges[MixingTable(row, width)] = Charge(f"mixing table {row + 1}", cost)
    return charges
