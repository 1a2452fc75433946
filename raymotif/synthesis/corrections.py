"""The named steps after the descent. Each takes a draft to a draft, and is idle where it does not apply."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.rim.wiring import wire
from raymotif.motifs import TRIANGLE
from raymotif.settings.inference import Style
from raymotif.synthesis.degree_repair import repair_degrees
from raymotif.synthesis.draft import Context, Draft
from raymotif.synthesis.expected_error import ExpectedError, expected_error, telling_cuts
from raymotif.synthesis.swaps import swapped
from raymotif.triangles import triangle_total


def degree_repair(draft: Draft, context: Context) -> Draft:
    """More edges at starved vertices, unless a rim makes up their degrees or the edge count is set."""
    if draft.rim is not None or context.output_is_draw or context.options.edges is not None:
        return draft
    means = context.posterior.mean().core
    return replace(draft, core=repair_degrees(draft.core, means, context.rng, context.settings.steps))


def swaps(draft: Draft, context: Context) -> Draft:
    """The wanted mixing, by swapping the ends of the rim's edges, which are made up anyway.

    Where no weights can do the rest, the swaps disregard the groups, and without a rim they move the core.
    """
    if not draft.mixings or (draft.rim is None and draft.core.weighted):
        return draft
    rim_means, settings = context.posterior.mean().rim, context.settings.steps
    one_group = np.zeros(context.posterior.measurements.domain.vertex_count, np.int8)
    if draft.rim is None or rim_means is None:
        no_edges = draft.core.only(np.zeros(draft.core.edge_count, bool))
        core = swapped(
            draft.core, no_edges, draft.mixings, one_group, draft.members[:0], context.rng, settings
        )
        return replace(draft, core=core)
    rim = draft.rim if draft.core.weighted else draft.rim.unweighted()
    groups = rim_means.groups if draft.core.weighted else one_group
    fixed = draft.core.lifted(draft.members, rim.vertex_count)
    rim = swapped(rim, fixed, draft.mixings, groups, draft.members, context.rng, settings)
    return replace(draft, rim=rim)


def reweighting(draft: Draft, context: Context) -> Draft:
    """The wanted mixing at the same total weight, by iterative proportional fitting with bounded factors."""
    if not (draft.mixings and draft.core.weighted):
        return draft
    whole, settings = draft.whole(), context.settings.steps
    factors = np.ones(whole.edge_count)
    places = [mixing.cells(whole) for mixing in draft.mixings]
    for _ in range(settings.reweighting_rounds):
        for mixing, cells in zip(draft.mixings, places, strict=True):
            held = np.bincount(cells, whole.weights * factors, len(mixing.shares))
            factors *= (mixing.shares * whole.weights.sum() / np.where(held > 0, held, 1))[cells]
            np.clip(factors, 1 / settings.largest_reweighting, settings.largest_reweighting, out=factors)
    whole = whole.with_weights(whole.weights * factors)
    rim = None if draft.rim is None else whole.outside(draft.members)
    return replace(draft, core=whole.induced(draft.members), rim=rim)


def scaling(draft: Draft, context: Context) -> Draft:
    """The weights times the one factor with the least expected error. For triangles, only the core's."""
    if not draft.core.weighted:
        return draft
    score = _score(draft, context, may_scale=True)
    factor = score.scale ** (1 / context.motif.edges)
    draft = replace(draft, core=_times(draft.core, factor), expected_error=score.error)
    if draft.rim is None or context.motif is TRIANGLE:
        return draft
    return replace(draft, rim=_times(draft.rim, factor))


# In order, by their switches in `Corrections`. Scaling a core beside its rim upsets the mixing a little, so
# that is fitted again.
STEPS: tuple[tuple[str, Callable[[Draft, Context], Draft]], ...] = (
    ("degree_repair", degree_repair),
    ("swaps", swaps),
    ("reweighting", reweighting),
    ("scaling", scaling),
    ("reweighting", reweighting),
)


def corrected(draft: Draft, context: Context) -> Draft:
    """The draft after each step that is switched on, with its expected error.

    That is the scaling's own figure where there is one. Beside a rim it is not quite that of the result,
    since it takes the triangles that reach into the rim as fixed, although some have an edge in the core.
    """
    for name, step in STEPS:
        if getattr(context.settings.corrections, name):
            draft = step(draft, context)
    if math.isnan(draft.expected_error) or (draft.rim is not None and context.settings.error.rescore):
        draft = replace(draft, expected_error=_score(draft, context, may_scale=False).error)
    return draft


def _score(draft: Draft, context: Context, may_scale: bool) -> ExpectedError:
    """The draft's expected error. Few triangles outside the core can be real, so only their number counts."""
    context.executor.announce("Working out the error to expect")
    total, settings = context.posterior.motif_total, context.settings.error
    held = made_up = 0.0
    if context.motif is TRIANGLE:
        scored, draws = draft.core, context.other_draws
        if not context.settings.corrections.triangle_total:  # the limit is on top of that correction
            total = replace(total, largest_scale=total.largest_scale * total.factor)
        held = triangle_total(scored)
        made_up = 0.0 if draft.rim is None else triangle_total(draft.whole()) - held
    else:
        scored, draws = draft.whole(), [_with_plain_rim(draw, context) for draw in context.other_draws]
    cuts = telling_cuts(context.executor, scored, draws, context.motif, total.factor, context.rng, settings)
    return expected_error(cuts, total, may_scale, settings, held, made_up)


def _with_plain_rim(draw: Graph, context: Context) -> Graph:
    """A draw of the core with a rim of its own, which is wired as the output's is but in no style."""
    rim = context.posterior.mean().rim
    if rim is None:
        return draw
    wiring = wire(rim, draw, Style(), context.rng, context.posterior.settings.rim, anchored=True)
    return draw.lifted(rim.core, wiring.graph.vertex_count).joined(wiring.graph)


def _times(graph: Graph, factor: float) -> Graph:
    return graph.with_weights(graph.weights * factor)
