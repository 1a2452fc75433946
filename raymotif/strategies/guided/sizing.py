"""The sizes of the core and of the waves, and the number of groups, from public and released values."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.inference.answers import nats_an_edge
from raymotif.inference.waves.growth import edge_unit
from raymotif.machine import installed_memory
from raymotif.options import ReleaseOptions
from raymotif.privacy.queries.mixing_table import WIDEST, cell_count
from raymotif.settings.measuring import MeasuringSettings, SizeSettings

_BYTES_A_PAIR, _BYTES_A_WEIGHTED_PAIR = 8, 90
_BYTES_A_SAVED_MEASUREMENT = 600  # besides its arrays' entries
_SUREST_EPSILON = 20  # beyond it, sinh would overflow for no gain


class Sizes(NamedTuple):
    core: int
    first_wave: int
    groups: int


def sizes(
    degrees: np.ndarray, epsilon: float, triangles: int | None, weighted: bool, options: ReleaseOptions
) -> Sizes:
    """The sizes for these estimated `degrees`, (n,) from high to low, and for pairs asked at `epsilon`."""
    settings, size = options.settings.measuring.sizes, len(degrees)
    if settings.fixed:
        return Sizes(*settings.fixed)
    # The Kullback–Leibler divergence that an edge gives its answer, and the inverse of an answer's variance.
    nats, precision = nats_an_edge(epsilon), 4 * math.sinh(min(epsilon, _SUREST_EPSILON) / 2) ** 2
    if weighted:
        unit = edge_unit(degrees, epsilon, options.settings.inference.waves)
        degrees, nats = degrees / unit, epsilon * unit + math.expm1(-epsilon * unit)
        precision = (epsilon * unit) ** 2 / 2
    volume, probe = float(degrees.sum()), degrees[: settings.first_wave_probe]
    first_wave = settings.first_wave_a_nat * nats * probe[-1] * probe.sum() / volume
    first_wave = int(np.clip(first_wave, *settings.first_wave_limits))

    clarity = _community_strength(degrees, triangles, settings) ** 2 * precision
    core = max(first_wave, _useful_core(degrees, nats, clarity, weighted, options))
    if core >= settings.nearly_all * size:
        core = size
    core = min(core, _core_in_memory(weighted, settings))

    counted = volume / 2 / size * (1 - (degrees[:core].sum() / volume) ** 2)
    groups = settings.fewest_groups + settings.groups_a_nat * nats * counted
    groups *= max(1, size / settings.vast) ** settings.vast_power
    return Sizes(core, first_wave, round(min(groups, _most_groups(size, settings))))


def waves(ranking: np.ndarray, chosen: Sizes, settings: SizeSettings) -> list[np.ndarray]:
    """The sorted vertices of each wave: by falling degree, with the core's members spread among the rim's.

    A member of the core counts its edges to the rim only, so it needs some of the rim to go first.
    """
    size, first = len(ranking), chosen.first_wave
    members = settings.core_turn * np.linspace(0, 1, chosen.core - first) ** settings.core_turn_power
    turns = np.concatenate([np.full(first, -1), members, np.linspace(0, 1, size - chosen.core)])
    limits, asked = [], first
    while asked < size:
        limits.append(asked)
        asked += max(settings.smallest_wave, int(settings.wave_growth * asked))
    return [np.sort(wave) for wave in np.split(ranking[np.argsort(turns, kind="stable")], limits)]


def largest_core(edge_count: float, weighted: bool, options: ReleaseOptions) -> int:
    """The most vertices that the core of a large graph may have."""
    settings = options.settings.measuring.sizes
    affordable = int(settings.breadth[options.focus] * edge_count**0.25)
    return min(max(affordable, settings.first_wave_limits[1]), _core_in_memory(weighted, settings))


def most_measured_bytes(vertex_count: int, weighted: bool, attribute_count: int) -> int:
    """An upper bound on the size of the saved measurements, whatever core and groups the defaults choose."""
    settings = MeasuringSettings()
    core = min(vertex_count, max(settings.schedule.middling, _core_in_memory(weighted, settings.sizes)))
    pairs = GraphDomain(core).pair_count
    answers = 4 * pairs if weighted else pairs // 8 + 1
    groups = math.ceil(_most_groups(vertex_count, settings.sizes))
    tables = 16 * groups**2 + (8 * cell_count(WIDEST) + _BYTES_A_SAVED_MEASUREMENT) * attribute_count
    # A vertex has a count for each group, a degree and a wave, and twice a group and a place in the core.
    return answers + (4 * groups + 32) * vertex_count + tables + 6 * _BYTES_A_SAVED_MEASUREMENT


def bytes_a_pair(weighted: bool) -> int:
    """The memory that the estimate needs for each pair of the core."""
    return _BYTES_A_WEIGHTED_PAIR if weighted else _BYTES_A_PAIR


def _useful_core(
    degrees: np.ndarray, nats: float, clarity: float, weighted: bool, options: ReleaseOptions
) -> int:
    """How many vertices gain more from answers about their pairs than from counts."""
    settings, size = options.settings.measuring.sizes, len(degrees)
    placeable = int(np.count_nonzero(degrees * nats >= settings.placeable))
    if size > options.settings.measuring.schedule.middling:
        affordable = largest_core(degrees.sum() / 2, weighted, options)
        return int(min(placeable, settings.reach[options.focus] * clarity, affordable))
    well_placed = degrees[degrees * nats >= settings.well_placed].sum() / degrees.sum()
    if well_placed >= settings.nearly_all and size <= settings.reach.triangles * clarity:
        return size
    busiest = int(np.searchsorted(np.cumsum(degrees), settings.least_middling_share * degrees.sum()))
    return 0 if options.focus == "communities" else max(placeable, busiest)


def _core_in_memory(weighted: bool, settings: SizeSettings) -> int:
    """The largest core that the installed memory allows. What is free would depend on the private graph."""
    memory = settings.memory_bytes or installed_memory()
    return int(math.sqrt(2 * settings.share_of_memory * memory / bytes_a_pair(weighted)))


def _most_groups(vertex_count: int, settings: SizeSettings) -> float:
    return min(vertex_count**settings.most_groups_power, settings.most_groups)


def _community_strength(degrees: np.ndarray, triangles: int | None, settings: SizeSettings) -> float:
    """A guess at the eigenvalue that communities give, from an edge's triangles and its ends' degrees."""
    at_an_end = float(degrees @ degrees / degrees.sum())
    if triangles is None:
        return settings.strength_by_degree_alone * at_an_end
    return 6 * max(triangles, 0) / float(degrees.sum()) + settings.strength_by_degree * at_an_end
