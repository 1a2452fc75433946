"""The tuning of the core's latent-space model: its likelihood, its priors, its sampler and its totals."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class LikelihoodSettings:
    """How the answers about pairs are read."""

    hub_count: int = 20  # the vertices of highest degree, by which the answers' strength is judged
    telling_nats: float = 7  # the evidence that a hub needs before the model learns any structure
    telling_nats_with_degrees: float = 24  # the same where degrees were measured, which do well alone
    edge_count_deviations: float = 0.7  # the model's edge count is held this near the measured one
    edge_count_share: float = 0.002  # and may be off by this share besides
    weighted_edge_count_share: float = 0.5  # the same share if weighted, where the count is a guess
    least_edge_count: float = 0.25  # as a share of that leeway, since a chain cannot come back from no edges

    clear_weight: int = 30  # in noise scales; a heavier answer is taken at face value
    weight_rounds: int = 200  # of expectation-maximisation, for the distribution of weights
    pseudo_edges: float = 5  # that smooth that distribution
    pseudo_edge_power: float = -1.5  # their number goes as this power of their weight
    most_strata: int = 8  # of pairs from light to heavy surroundings, each with its own distribution
    edges_a_stratum: int = 25  # at least
    largest_whole_scale: float = 1.5  # under coarser noise, taking weights to be whole gains nothing
    whole_deviations: float = 4  # clear answers this far from whole numbers rule those out
    whole_allowance: float = 8  # in nats; so do answers that free weights make this much likelier
    largest_light_odds: float = 7.0  # where next to no edges show, any number of light ones would fit


@dataclass(frozen=True)
class LatentSettings:
    """The latent space and its priors."""

    narrow_dimensions: int = 14  # with two columns for popularity, a row fills one cache line
    wide_dimensions: int = 30  # of every other chain: two models err differently, so their mean is better
    largest_wide_core: int = 2500  # the wide model takes longer
    positive_share: float = 0.76  # of the dimensions; the others count negatively
    softening: float = 0.5  # s in x = u/√(‖u‖² + s)
    contrast_range: tuple[float, float] = (0.5, 30.0)  # of c
    contrast_precision: float = 100  # damps the steps in log c, which holds it still under mute answers
    anchored_variance: float = 0.4  # of a popularity about its start, until a mixture is learned
    most_components: int = 24  # of the mixture
    vertices_a_component: int = 12  # at least
    least_variance: float = 0.15  # of a component
    mixture_rate: float = 0.2  # the share of a step of expectation-maximisation that is taken


@dataclass(frozen=True)
class ChainSettings:
    """The Langevin sampler."""

    step_size: float = 0.3  # over each coordinate's precision
    momentum: float = 0.9  # the share of the velocity that a step keeps
    temperature: float = 0.8  # finite steps add heat, and a model that is too warm makes too few triangles
    popularity_temperature: float = 0.95  # any cooler, and weak answers would let their spread wither
    largest_popularity_step: float = 0.5  # in log-odds
    curvature_every: int = 4  # steps between two measurements of the Fisher information
    curvature_rate: float = 0.2  # of its running mean
    curvature_lag: float = 2  # that mean is never too low by more than this factor
    least_degree_variance: float = 0.25  # of a vertex's degree given the state, as a share of that degree
    density_rate: float = 0.35  # the share of a Newton step that all popularities take together
    largest_density_step: float = 0.05  # in log-odds
    contrast_rate: float = 0.3  # the share of a Newton step that the contrast takes
    largest_contrast_steps: tuple[float, float] = (0.1, 0.3)  # in a long chain, and in the shortest
    long_chain: int = 300  # steps; a shorter one must hurry to reach its contrast within its burn-in

    first_contrast: float = 2.8  # times the root of the dimensions
    first_group_share: float = 0.2  # of the first positions' variance, that which a group has in common
    least_first_degree: float = 0.2  # from which a popularity starts
    anchored_share: float = 0.125  # of the steps, before the mixture takes over as the prior
    burn_in: float = 0.4  # the share of the steps from which nothing is kept

    most_steps: int = 800  # of any chain
    pair_visits: float = 1.2e9  # that one chain can afford
    affordable_steps: int = 180  # however large the core
    steps_with_rim: int = 280  # the weakest members of a core that has a rim are slow to settle
    pair_visits_with_rim: float = 7e9  # that those steps may take
    tiny_core_steps: tuple[int, int] = (24, 5)  # a tiny core needs the first, and the second for each vertex
    steps_times_epsilon: float = 1200  # sure answers need only this over their ε
    sure_steps: int = 60  # however sure they are

    most_states: int = 16  # that one chain keeps
    steps_a_state: int = 30  # at least
    most_drawn_edges: float = 3e6  # in the graphs of one chain's states
    pairs_a_part: float = 4e6  # of a pass; fewer take less time than sending them to another process
    most_parts: int = 32  # of a pass


@dataclass(frozen=True)
class PoolingSettings:
    """How the chains' states become means."""

    pairs_an_edge: float = 5  # that are kept for their chances, and as many again for their triangles
    degree_offset: float = 0.05  # a vertex's pairs are kept more often if its degree plus this is below 1
    most_paths: float = 4e9  # of two edges, in all the graphs that are pooled: dense ones need few
    least_tasks: int = 4  # among which the pairs are shared out
    core_draws: int = 4  # that are kept to judge the output by; at least 2


@dataclass(frozen=True)
class TotalSettings:
    """The priors on how far the model's motif total is off. A spread is that of a logarithm."""

    counted_range: tuple[int, int] = (50, 6000)  # of the vertices whose triangles are counted, at cubic cost
    counted_sizes: int = 8  # that are weighed in that range
    least_edges_a_vertex: float = 0.5  # unless the measurements can tell of fewer
    clear_edge_count: float = 8  # in standard errors; half of its error then reaches the triangles
    missed: float = 0.2  # the model misses about this share of the triangles whose edges are in doubt
    doubt_spreads: tuple[float, float] = (0.1, 0.05)  # of that: on the root of the doubt, and on its odds
    doubt_pole: float = 1.05  # those odds are doubt/(this − doubt)
    doubt_freedom: float = 4  # Student's degrees of freedom: heavy tails, so that a clear count prevails
    beyond_degrees: float = 1.5  # triangles for each that the degrees explain, before the ladder is heeded
    beyond_degrees_spread: float = 0.5  # of that ratio
    beyond_degrees_freedom: float = 5  # Student's degrees of freedom
    outside_power: float = 0.45  # triangles grow as this power of the edges beyond the core's
    outside_spread: float = 0.4  # of the triangles outside the core
    outside_freedom: float = 2  # Student's degrees of freedom
    degree_a_rung: float = 3  # the second largest noisy degree over the width of the ladder's first rung
    in_communities: float = 0.8  # the share that a model of degrees alone misses besides, at full doubt
    caution: float = 0.45  # but there may be no communities, so its output is scaled down by up to this
    proven: float = 0.4  # unless the ladder counts this many more triangles for each that was found
    largest_scale: float = 1.3  # by which an output may be raised to make up for triangles not found
