"""How large the core and the seed are, and how many groups there are, from public and released values."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from raymotif.graph import pair_count
from raymotif.inference.answers import nats_an_edge
from raymotif.inference.waves.growth import edge_unit
from raymotif.machine import installed_memory

# Up to this many vertices, a graph whose answers can place nearly all its edges is all core, for any focus.
MIDDLING = 6000
_NEARLY_ALL = 0.9
# Otherwise its core holds this share of the degrees at least.
_LEAST_MIDDLING_SHARE = 0.66
# In nats. The evidence from all its edges that a vertex needs to be placed by its answers, and placed well.
_PLACEABLE, _WELL_PLACED = 4, 12
# Communities show in the answers about up to `reach` times (their strength over the noise)² vertices.
# Beyond `breadth` times the fourth root of the edge count, a core takes long and starves the counts.
_REACH = {"balanced": 4, "triangles": 12, "communities": 0}
_BREADTH = {"balanced": 300, "triangles": 560, "communities": 0}
# The strength of communities grows with the triangles on an edge, and with the degree at the end of one.
_BY_DEGREE, _BY_DEGREE_ALONE = 0.15, 0.4
# A larger seed starts better groups, until its last members have too little evidence to be placed.
_SMALLEST_SEED, _LARGEST_SEED, _SEED_PROBE, _SEED_A_NAT = 100, 800, 300, 30
# Each group adds a count's noise, so their number grows with the evidence that a vertex's counts hold.
_FEWEST_GROUPS, _GROUPS_A_NAT, _MOST_GROUPS = 3, 0.9, 32
_GROUPS_POWER = 0.28  # of the number of vertices, at most
# Beyond this many vertices, the waves are long enough to learn more groups, by this power of the size.
_VAST, _VAST_POWER = 40_000, 0.22
_BYTES_A_PAIR, _BYTES_A_WEIGHTED_PAIR = 8, 90
_BYTES_A_TABLE = 2500  # of the widest mixing table
_SHARE_OF_MEMORY = 0.25


@dataclass(frozen=True)
class Sizes:
    core: int
    seed: int
    groups: int


def sizes(degrees: np.ndarray, epsilon: float, triangles: int | None, weighted: bool, focus: str) -> Sizes:
    """`degrees` are estimates, from high to low, and `epsilon` is that of the pairs."""
    nats, precision = nats_an_edge(epsilon), 4 * math.sinh(min(epsilon, 20) / 2) ** 2
    if weighted:
        unit = edge_unit(degrees, epsilon)
        degrees, nats = degrees / unit, epsilon * unit + math.expm1(-epsilon * unit)
        precision = (epsilon * unit) ** 2 / 2
    size, volume, probe = len(degrees), float(degrees.sum()), degrees[:_SEED_PROBE]
    seed = int(np.clip(_SEED_A_NAT * nats * probe[-1] * probe.sum() / volume, _SMALLEST_SEED, _LARGEST_SEED))
    core = max(
        seed, _useful_core(degrees, nats, _strength(degrees, triangles) ** 2 * precision, weighted, focus)
    )
    if core >= _NEARLY_ALL * size:
        core = size
    core = min(core, _core_in_memory(weighted))
    counted = volume / 2 / size * (1 - (degrees[:core].sum() / volume) ** 2)
    groups = (_FEWEST_GROUPS + _GROUPS_A_NAT * nats * counted) * max(1, size / _VAST) ** _VAST_POWER
    groups = min(groups, size**_GROUPS_POWER, _MOST_GROUPS)
    return Sizes(core, seed, round(groups))


def _useful_core(degrees: np.ndarray, nats: float, clarity: float, weighted: bool, focus: str) -> int:
    size, placeable = len(degrees), int(np.count_nonzero(degrees * nats >= _PLACEABLE))
    if size > MIDDLING:
        return int(min(placeable, _REACH[focus] * clarity, largest_core(degrees.sum() / 2, weighted, focus)))
    well_placed = degrees[degrees * nats >= _WELL_PLACED].sum() / degrees.sum()
    if well_placed >= _NEARLY_ALL and size <= _REACH["triangles"] * clarity:
        return size
    busiest = int(np.searchsorted(np.cumsum(degrees), _LEAST_MIDDLING_SHARE * degrees.sum()))
    return 0 if focus == "communities" else max(placeable, busiest)


def largest_core(edge_count: float, weighted: bool, focus: str) -> int:
    affordable = int(_BREADTH[focus] * edge_count**0.25)
    return min(max(affordable, _LARGEST_SEED), _core_in_memory(weighted))


def most_measured_bytes(vertex_count: int, weighted: bool, attribute_count: int) -> int:
    """An upper bound on the size of the measurements' arrays, whatever core and groups are chosen."""
    pairs = pair_count(min(vertex_count, max(MIDDLING, _core_in_memory(weighted))))
    answers = 4 * pairs if weighted else pairs // 8 + 1
    groups = min(math.ceil(vertex_count**_GROUPS_POWER), _MOST_GROUPS)
    # A vertex has a count for each group, and a degree, a wave, a group and a place in the core.
    return answers + (4 * groups + 32) * vertex_count + 16 * groups**2 + _BYTES_A_TABLE * attribute_count


def bytes_a_pair(weighted: bool) -> int:
    return _BYTES_A_WEIGHTED_PAIR if weighted else _BYTES_A_PAIR


def _core_in_memory(weighted: bool) -> int:
    """By the memory that is installed. What is free would depend on the private graph's size."""
    return int(math.sqrt(2 * _SHARE_OF_MEMORY * installed_memory() / bytes_a_pair(weighted)))


def _strength(degrees: np.ndarray, triangles: int | None) -> float:
    at_an_end = float(degrees @ degrees / degrees.sum())
    if triangles is None:
        return _BY_DEGREE_ALONE * at_an_end
    return 6 * max(triangles, 0) / float(degrees.sum()) + _BY_DEGREE * at_an_end
