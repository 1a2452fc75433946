"""The edges outside the core, in the style that the focus asks for."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from raymotif.graph import Graph
from raymotif.inference.estimating import Belief
from raymotif.inference.rim.outline import Outline
from raymotif.inference.rim.wiring import Style, Wiring, wire
from raymotif.motifs import TRIANGLE
from raymotif.options import ReleaseOptions
from raymotif.privacy.measurements import Measurements

# A made-up triangle lowers the cut error, but clumps of them pass for communities and hide the real groups.
# Random edges hide faint groups too, unless those are sharpened.
_STYLES = {
    "balanced": Style(closing=0.2, closing_on_core=1, sharpening=1.5, tilt=1.25),
    "triangles": Style(closing=1, closing_on_core=1),
    "communities": Style(sharpening=1.6, tilt=1.3),
}
# Random edges of mean degree d split to a modularity of about 1/√d. Groups this many times above it are
# faint, and this many times above it are clear without help.
_FAINT, _CLEAR = 2, 3
# Triangles are sought in full once the core lacks this many for each edge outside it.
_LACKING_AN_EDGE, _WEIGHTED_NEED = 0.3, 0.5
_MOST_WEIGHTED_DEGREE = 50


@dataclass(frozen=True, eq=False, repr=False)
class Rim:
    outline: Outline
    style: Style

    @staticmethod
    def of(measured: Measurements, outline: Outline, belief: Belief, options: ReleaseOptions) -> Rim:
        weight = float(outline.outward.sum(dtype=np.float64))
        edge_weight = 1.0
        if measured.weighted:
            least = weight / measured.vertex_count / _MOST_WEIGHTED_DEGREE
            edge_weight = max(_light_vertices_edge(belief.draws[0]), least)
        style = _STYLES[options.focus]
        need = min(1, belief.calibration.unplaced / (_LACKING_AN_EDGE * weight + 1))
        if measured.weighted and options.motif == TRIANGLE.name:  # no count says what is lacking
            need = _WEIGHTED_NEED
        clarity = group_modularity(measured) * math.sqrt(outline.degrees.mean() / edge_weight)
        faintness = float(np.interp(clarity, [_FAINT, _CLEAR], [1, 0])) * (measured.groups is not None)
        return Rim(
            outline,
            Style(
                edge_weight,
                style.closing * need,
                style.closing_on_core * need,
                style.sharpening**faintness,
                1 if options.unweighted_output else style.tilt**faintness,
            ),
        )

    def around(self, core: Graph, rng: np.random.Generator) -> Wiring:
        return wire(self.outline, self._lifted(core), self.style, rng)

    def completing(self, draw: Graph, rng: np.random.Generator) -> Graph:
        """A whole graph that could have given the measurements."""
        plain = replace(self, style=Style(self.style.edge_weight))
        return self._lifted(draw).joined(plain.around(draw, rng).graph)

    def _lifted(self, core: Graph) -> Graph:
        return core.lifted(self.outline.core, len(self.outline.groups))


def group_modularity(measured: Measurements) -> float:
    """The modularity that the waves' groups have in the private graph, by their measured totals."""
    if measured.group_totals is None:
        return 0.0
    totals = measured.group_totals.sum(axis=0)
    volumes = np.maximum(totals.sum(axis=0) + totals.sum(axis=1), 0)
    if not volumes.any():
        return 0.0
    return float(np.clip(2 * totals.trace() / volumes.sum() - np.sum((volumes / volumes.sum()) ** 2), 0, 1))


def thinned(wiring: Wiring, edge_count: int, rng: np.random.Generator) -> Wiring:
    """At most that many edges, with the same total weight."""
    graph = wiring.graph
    if edge_count >= graph.edge_count:
        return wiring
    fewer = graph.only(rng.permutation(graph.edge_count) < edge_count)
    return replace(wiring, graph=fewer.with_weights(fewer.weights * (graph.edge_count / max(edge_count, 1))))


def _light_vertices_edge(core: Graph) -> float:
    """The mean weight of an edge at the core's lighter vertices, which are most like the rim's."""
    strengths, degrees = core.strengths(), core.degrees()
    if not core.edge_count:
        return 1.0
    light = strengths <= np.quantile(strengths[degrees > 0], 0.25)
    return float(strengths[light].sum() / degrees[light].sum())
