"""The tuning of the models and their samplers. That of the core is in `core`."""

from __future__ import annotations

from dataclasses import dataclass, field

from raymotif.settings.core import (
    ChainSettings,
    LatentSettings,
    LikelihoodSettings,
    PoolingSettings,
    TotalSettings,
)


@dataclass(frozen=True)
class DegreeSettings:
    """Empirical Bayes for noisy degrees."""

    rounds: int = 150  # of expectation-maximisation
    smoothing: float = 0.1  # the share of the difference that flows between neighbours on the prior's grid
    clear_degree: float = 40  # in noise scales; shrinking would change a higher one by a negligible share
    slice_chances: tuple[float, ...] = (0.2, 0.25, 0.25, 0.2, 0.1)  # thin at the top, where the tail is long


@dataclass(frozen=True)
class WaveSettings:
    """The first wave's groups, and the block model of the later ones."""

    first_steps: int = 200  # of the first wave's chain, at most
    first_steps_a_vertex: int = 2  # if that is fewer
    resolution_growth: float = 1.2  # Leiden's resolution rises by this until there are enough communities
    most_resolutions: int = 12  # that are tried
    least_group_share: float = 0.25  # of an average group's degrees, for a community to count as one
    count_shape: float = 1.5  # the negative binomial's; lower lets vertices stray further from their block
    prior_assortativity: float = 0.55  # the share of edges that stay in their group beyond chance, at first
    pseudo_edges: float = 2000  # of each block, for that prior; more is steadier, and learns more slowly
    memory: float = 0.3  # what is learned fades as the placed vertices grow by this share: hubs are unusual
    uncounted_weight: float = 0.25  # of a vertex's uncounted edges against counted ones, in choosing a group
    hub_power: float = 0.7  # an answer about a hub says more, so it is weighed by this power of the degree
    units_a_vertex: float = 20  # weights are modelled as edges of one size, this many at the median vertex
    least_unit: float = 1.5  # that size, in noise scales


@dataclass(frozen=True)
class RimSettings:
    """The means of the edges outside the core, and their wiring."""

    model_error: float = 0.15  # the relative error of the block model's total between two groups
    leaving_shape: float = 3  # a gamma shape for how the core's members differ in their edges to the rim
    least_leaving_share: float = 0.01  # of the core's degrees
    clear_total: float = 5  # in standard errors; a lower total weight must not be read as a dense graph
    most_unclear_edges: float = 10  # for each vertex, under such a total
    light_quantile: float = 0.25  # of the core's strengths; vertices below it tell the rim's edge weight
    most_weighted_edges: float = 50  # for each vertex, however light those edges are
    least_anchored_degree: float = 0.3  # from this expected degree, an anchored wiring leaves no vertex bare
    tries_to_close: int = 12  # a triangle, for one edge
    most_misses: int = 96  # in the search for an edge's other end


@dataclass(frozen=True)
class Style:
    """What the measurements leave open about the rim's edges. The defaults steer nothing."""

    closing: float = 0.0  # how often an edge inside a group seeks to close a triangle there
    closing_on_core: float = 0.0  # how often any edge seeks to close a triangle with an edge of the core
    sharpening: float = 1.0  # on the odds that a vertex's weight stays in its group
    inside_weight: float = 1.0  # how much heavier, and so fewer, the edges inside a group are than others


@dataclass(frozen=True)
class AttributeSettings:
    """What public attributes add to the models."""

    most_combined: int = 3  # attributes, of which each two act as one more
    effect_spread: float = 0.6  # of a value's homophily effect about its attribute's, in log-odds
    common_precision: float = 4  # damps the step that all values of an attribute take together
    largest_first_effect: float = 3  # that a mixing table may suggest
    largest_effect: float = 6  # that may be learned on top of that
    largest_step: float = 0.15  # of an effect
    rate: float = 0.3  # the share of a Newton step that the effects and the covariate means take
    pseudo_vertices: float = 30  # average ones that each value is given, so that rare values say little
    cell_error: float = 0.15  # the model's relative error in one cell of a mixing table
    common_error: float = 0.5  # that in all cells of equal values at once, and that in all others
    clear_cell: float = 3  # in units of its noise; beyond this, a measured cell refutes the model
    largest_cell_fall: float = 25  # no cell falls below the model's by more than this factor


@dataclass(frozen=True)
class InferenceSettings:
    """Every number that tunes the models and their samplers."""

    degrees: DegreeSettings = field(default_factory=DegreeSettings)
    waves: WaveSettings = field(default_factory=WaveSettings)
    rim: RimSettings = field(default_factory=RimSettings)
    attributes: AttributeSettings = field(default_factory=AttributeSettings)
    likelihood: LikelihoodSettings = field(default_factory=LikelihoodSettings)
    latent: LatentSettings = field(default_factory=LatentSettings)
    chain: ChainSettings = field(default_factory=ChainSettings)
    pooling: PoolingSettings = field(default_factory=PoolingSettings)
    total: TotalSettings = field(default_factory=TotalSettings)
