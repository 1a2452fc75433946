"""The tuning of which measurements are made, and at what share of ε."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Generic, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True)
class ByFocus(Generic[Value]):
    """A value for each choice of `--focus`."""

    balanced: Value
    triangles: Value
    communities: Value

    def __getitem__(self, focus: str) -> Value:
        return getattr(self, focus)


@dataclass(frozen=True)
class ScheduleSettings:
    """Where the regimes begin, and their shares of ε. A pair of shares is for a dense and a sparse graph."""

    # Up to this many vertices, the pair answers tell degrees better than a share of ε would.
    small: int = 2500
    # Up to this many, so do answers from `sure_epsilon` on, and the graph may turn out to be all core.
    middling: int = 6000
    sure_epsilon: float = 6
    small_weighted: int = 5000  # as `small`, for noisy weights
    # In this range a small graph's answers show no communities, and only a count tells of their triangles.
    blind_epsilons: tuple[float, float] = (0.25, 0.7)
    # The mean degrees at and below which a graph is sparse, and from which it is dense.
    mean_degrees: tuple[float, float] = (8, 30)

    edge_share: float = 0.004
    group_share: float = 0.008

    # Degrees choose the core, and steady its model.
    degree_shares: ByFocus[tuple[float, float]] = ByFocus((0.07, 0.14), (0.06, 0.15), (0.08, 0.11))
    middling_degree_shares: tuple[float, float] = (0.08, 0.22)
    thrifty_epsilon: float = 2  # beyond it, those shares give the ε that they give at it
    # At small ε the answers say next to nothing. The degrees' share is at least these, at these two ε.
    floor_epsilons: tuple[float, float] = (0.15, 1)
    floor_shares: tuple[float, float] = (0.5, 0.08)
    large_floor_shares: tuple[float, float] = (0.5, 0.06)
    # Only degrees tell of a vertex's later edges, so they get this share of all ε beyond an ample one.
    surplus_share: float = 0.35
    ample_epsilon: float = 4

    triangle_shares: ByFocus[tuple[float, float]] = ByFocus((0.012, 0.025), (0.01, 0.025), (0.01, 0.015))
    middling_triangle_shares: tuple[float, float] = (0.015, 0.05)
    blind_triangle_share: float = 0.07
    # The answers of a middling graph miss many of its triangles below this ε, or beyond this sparseness.
    faint_epsilon: float = 1.5
    faint_sparseness: float = 0.5
    drowned_epsilon: float = 0.02  # up to it, a count of triangles is pure noise, and slow to draw


@dataclass(frozen=True)
class TableSettings:
    """The mixing tables of public attributes."""

    # The noise that a table should leave in an assortativity. At that, each of its values takes 1/ε edges.
    wanted_noise: float = 0.004
    wanted_width: int = 4
    # One table takes this share of ε at least, and this much at most: of ε, or of 1 if that is more.
    least_share: float = 0.002
    most_share: float = 0.018
    most_share_in_all: float = 0.15


@dataclass(frozen=True)
class SizeSettings:
    """The sizes of the core, of the waves, and of the set of groups."""

    # The sizes of the core and the first wave, and the number of groups, in place of all the rules below.
    fixed: tuple[int, int, int] | None = None

    # In nats: the evidence from its edges that a vertex needs to be placed by its answers, and placed well.
    placeable: float = 4
    well_placed: float = 12
    nearly_all: float = (
        0.9  # a core with this share of the vertices, or of the degrees well placed, takes all
    )
    least_middling_share: float = 0.66  # of the degrees, in the core of a middling graph
    # Communities show in the answers up to about this many times (their strength over the noise)² vertices.
    reach: ByFocus[float] = ByFocus(4, 12, 0)
    # Beyond this many times the fourth root of the edge count, a core takes long and starves the counts.
    breadth: ByFocus[float] = ByFocus(300, 560, 0)
    # The strength of communities grows with the degree at the end of an edge: beside triangles, and alone.
    strength_by_degree: float = 0.15
    strength_by_degree_alone: float = 0.4
    memory_bytes: int | None = None  # in place of what is installed
    share_of_memory: float = 0.25

    # A larger first wave starts better groups, until its last members have too little evidence to be placed.
    first_wave_limits: tuple[int, int] = (100, 800)
    first_wave_probe: int = 300  # the evidence is that of the last of so many vertices, among themselves
    first_wave_a_nat: float = 30
    # A later wave adds this share to the vertices asked so far. Pairs inside one wave are never asked about.
    wave_growth: float = 0.03
    smallest_wave: int = 8
    # The last of the core is asked after this share of the rim, and most of it nearer the end than the start.
    core_turn: float = 0.75
    core_turn_power: float = 0.5

    # Each group adds a count's noise, so their number grows with the evidence that a vertex's counts hold.
    fewest_groups: int = 3
    groups_a_nat: float = 0.9
    most_groups: int = 32
    most_groups_power: float = 0.28  # of the number of vertices
    # Beyond this many vertices, the waves are long enough to learn more groups, by this power of the size.
    vast: int = 40_000
    vast_power: float = 0.22


@dataclass(frozen=True)
class MeasuringSettings:
    """All that tunes the measuring."""

    schedule: ScheduleSettings = ScheduleSettings()
    tables: TableSettings = TableSettings()
    sizes: SizeSettings = SizeSettings()
