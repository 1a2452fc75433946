"""The tuning of the descent, the rim's style, the corrections and the expected error."""

from __future__ import annotations

from dataclasses import dataclass, field

from raymotif.settings.inference import Style


@dataclass(frozen=True)
class Corrections:
    """A switch for each correction. The first three shape the fit, and the others are steps after it."""

    triangle_total: bool = True  # aim at the total that the counts support, and not at the model's
    closing: bool = True  # steer the rim's edges to close triangles
    sharpening: bool = True  # keep more of the rim's weight inside faint groups
    degree_repair: bool = True  # add edges at the vertices that the descent has starved
    swaps: bool = True  # swap the ends of edges towards the attributes' mixing
    reweighting: bool = True  # scale the weights to that mixing
    scaling: bool = True  # scale the weights to the least expected error


@dataclass(frozen=True)
class DescentSettings:
    """The sample of pairs that the descent starts from, and its steps."""

    least_load: float = 0.05  # of the mean; pairs with no motif on them still give their ends a degree
    load_power: float = 0.35  # a pair's importance is its chance times this power of its load
    balancing_rounds: int = 4  # that bring each vertex's motif weight towards the target's
    balancing_slack: float = 0.02  # of the mean motif weight, which spares vertices that have little
    balancing_range: tuple[float, float] = (0.5, 2)  # of the change that one round asks of a vertex
    balancing_damping: float = 0.7  # added to the motif's edges in the root of that change
    step_range: tuple[int, int] = (4, 40)  # of the usual number of steps
    work: float = 3e8  # in paths of two edges: a step's time grows with their number, and its gain does not
    work_a_pair: float = 20  # of the target
    noiseless_steps: int = 3  # times the usual number, for a known graph, where steps gain for longer
    cold_sweeps: int = 10  # of the SDP's first and last solution
    warm_sweeps: int = 2  # of those in between
    share_of_gap: float = 0.04  # that one step closes; much more overshoots
    largest_move: float = 0.2  # in the logarithm of a weight
    path_damping: float = 10  # the mean of an edge's paths, over this, is added to each in the preconditioner


@dataclass(frozen=True)
class StyleSettings:
    """The rim's style under each focus, and how much of it a graph needs.

    A made-up triangle lowers the cut error, but clumps of them pass for communities and hide the real groups.
    Random edges hide faint groups too, unless those are sharpened.
    """

    balanced: Style = field(default=Style(closing=0.2, closing_on_core=1, sharpening=1.5, inside_weight=1.25))
    triangles: Style = field(default=Style(closing=1, closing_on_core=1))
    communities: Style = field(default=Style(sharpening=1.6, inside_weight=1.3))
    faint_to_clear: tuple[float, float] = (2, 3)  # groups' modularity over the 1/√degree of random edges
    lacking_an_edge: float = 0.3  # closing is full once this many triangles lack for each edge of the rim
    weighted_closing: float = 0.5  # the share of it for a weighted graph, where no count says what lacks


@dataclass(frozen=True)
class StepSettings:
    """The steps after the descent."""

    starved_share: float = 0.6  # of a vertex's expected degree; higher adds triangles that were not fitted
    least_repaired_degree: float = 0.05  # a vertex that is expected to have fewer edges is left alone
    community_preference: float = 100  # a pair must be this much likelier to go before one in the community
    swap_rounds: int = 40  # at most, where weights finish what the swaps leave
    unweighted_swap_rounds: int = 160  # where swaps have to go all the way
    cell_slack: float = 0.01  # swaps stop once each cell is off by less than this share of itself
    total_slack: float = 1e-4  # plus this share of the whole
    least_swap_gain: float = 0.5  # as a share of the mean gain among the swaps that help
    reweighting_rounds: int = 12  # of iterative proportional fitting
    largest_reweighting: float = 5  # the factor by which that may raise or lower an edge


@dataclass(frozen=True)
class ErrorSettings:
    """The expected error and the scale that it chooses. Four shares are one for each kind of telling cut."""

    sweeps: int = 12  # of the SDP that finds a cut
    unplaced_crossed: tuple[float, ...] = (0.1, 0.75, 0.8, 0.4)  # of true triangles not found, which clump
    made_up_crossed: tuple[float, ...] = (0.65, 0.5, 0.75, 0.75)  # of the rim's, which are scattered
    most_elsewhere: float = 0.7  # of a count's excess over the model, the share away from the model's own
    far_excess: float = 0.35  # at which that is reached; a small one only means that known clumps are thin
    overstated: float = 0.82  # real triangles clump more than a draw's, which exaggerates an overstated cut
    understated: float = 1.06  # and plays down an understated one
    least_largest_cut: float = 0.1  # of the draws' mean, so that a nearly empty draw does not decide
    fullest: float = 0.92  # of the true total; scaling stops short, as added triangles crowd round the hubs
    leeway: float = 1.02  # an output that holds more than this times the triangles found is scaled down
    price_of_scaling: float = 0.1  # in error; raising a core beside its rim bends the degrees
    rescore: bool = False  # score an output with a rim again once it is finished, which takes longer
    drowned: float = 0.7  # a higher expected error brings a warning
    community_draws: int = 2  # by which the communities kept are judged


@dataclass(frozen=True)
class SynthesisSettings:
    """Every number that tunes the descent, the wiring and the corrections."""

    corrections: Corrections = field(default_factory=Corrections)
    descent: DescentSettings = field(default_factory=DescentSettings)
    style: StyleSettings = field(default_factory=StyleSettings)
    steps: StepSettings = field(default_factory=StepSettings)
    error: ErrorSettings = field(default_factory=ErrorSettings)
