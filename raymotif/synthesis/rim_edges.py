"""The output's edges outside the core, in the style that the focus asks for."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.posterior import Posterior
from raymotif.inference.rim.means import RimMeans
from raymotif.inference.rim.wiring import Wiring, wire
from raymotif.motifs import TRIANGLE
from raymotif.options import ReleaseOptions
from raymotif.settings.inference import Style
from raymotif.settings.synthesis import StyleSettings


def styled_wiring(
    posterior: Posterior, core: Graph, options: ReleaseOptions, rng: np.random.Generator
) -> Wiring | None:
    """Edges around `core`, with as much of the focus's style as the graph needs. None if it is all core."""
    rim, settings = posterior.mean().rim, options.settings.synthesis
    if rim is None:
        return None
    need = _need_of_triangles(posterior, rim, options) if settings.corrections.closing else 0.0
    faintness = _faintness(rim, settings.style) if settings.corrections.sharpening else 0.0
    full: Style = getattr(settings.style, options.focus)
    style = Style(
        closing=full.closing * need,
        closing_on_core=full.closing_on_core * need,
        sharpening=full.sharpening**faintness,
        inside_weight=1 if options.unweighted_output else full.inside_weight**faintness,
    )
    return wire(rim, core, style, rng, posterior.settings.rim, anchored=True)


def _need_of_triangles(posterior: Posterior, rim: RimMeans, options: ReleaseOptions) -> float:
    """From 0 to 1, by the triangles that were counted and that the core lacks."""
    settings = options.settings.synthesis.style
    if posterior.measurements.domain.weighted and options.motif == TRIANGLE.name:
        return settings.weighted_closing
    return min(1, posterior.motif_total.unplaced / (settings.lacking_an_edge * rim.total_weight + 1))


def _faintness(rim: RimMeans, settings: StyleSettings) -> float:
    """From 0 to 1, how far random edges would hide the groups. Those alone split to about 1/√degree."""
    if rim.modularity is None:
        return 0.0
    clarity = rim.modularity * math.sqrt(rim.degrees.mean() / rim.edge_weight)
    return float(np.interp(clarity, settings.faint_to_clear, [1, 0]))


def thinned(wiring: Wiring, edge_count: int, rng: np.random.Generator) -> Wiring:
    """At most that many of the edges, with about the same total weight."""
    graph = wiring.graph
    if edge_count >= graph.edge_count:
        return wiring
    fewer = graph.only(rng.permutation(graph.edge_count) < edge_count)
    return replace(wiring, graph=fewer.with_weights(fewer.weights * (graph.edge_count / max(edge_count, 1))))
