"""Every measure by which a synthetic graph is set against its original, on one vertex set."""

from dataclasses import dataclass

import numpy as np

from raymotif.analysis.spectral import cluster
from raymotif.analysis.worst_cut import WorstCut, find_worst_cut
from raymotif.graph import Graph
from raymotif.inference.leiden import modularity
from raymotif.motifs import TRIANGLE, Motif
from raymotif.sdp.low_rank import Form
from raymotif.sdp.motif_forms import crossings, motif_form, row_sums

RANDOM_CUTS = 200
_COMMUNITY_COUNTS = range(2, 9)


@dataclass(frozen=True, eq=False, repr=False)
class Side:
    """One of the two graphs. `cuts` has the same sets in the same order on both sides."""

    graph: Graph
    cuts: dict[str, np.ndarray]  # by family: random, single_vertex, community, worst
    triangles: float
    labels: np.ndarray  # (n,): each vertex's community

    @property
    def clustering(self) -> float | None:
        """The global clustering coefficient, from 0 to 1: 3 × triangles / wedges, by weight.

        A wedge of weights a and b counts as |ab|^1.5, so a triangle weighs the geometric mean of its three
        wedges, which is at most their mean. Negative weights can bring the triangles below 0: that is 0.
        """
        sizes = abs(self.graph.adjacency())
        unit = sizes.data.max(initial=0) or 1.0
        # Each edge with those before it at its vertex. A difference of squares would lose the light edges.
        rows = np.split((sizes.data / unit) ** 1.5, sizes.indptr[1:-1])
        wedges = sum(row[1:] @ row[:-1].cumsum() for row in rows)
        closed = 3 * self.triangles / unit / unit / unit
        return float(np.clip(closed / wedges, 0, 1)) if wedges else None


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    """Both graphs under one motif, and the cut in which they differ most."""

    motif: Motif
    original: Side
    synthetic: Side
    worst: WorstCut

    @property
    def largest_cut(self) -> float:
        return self.motif.cut_scale * self.worst.largest_crossing


def compare(original: Graph, synthetic: Graph, motif: Motif, community_count: int | None) -> Comparison:
    """The cuts and communities of both. Without a count, the original gets the one of best modularity."""
    rng = np.random.default_rng(0)
    counts = _COMMUNITY_COUNTS if community_count is None else [community_count]
    splits = (cluster(original, count, motif).labels for count in counts)
    labels = max(splits, key=lambda split: modularity(original.adjacency(), split))
    synthetic_labels = cluster(synthetic, int(labels.max()) + 1, motif).labels

    sets = {
        "random": rng.random((original.vertex_count, RANDOM_CUTS)) < rng.uniform(0, 0.5, RANDOM_CUTS),
        "community": labels[:, None] == np.arange(labels.max() + 1),
    }
    true_form, synthetic_form = motif_form(original, motif), motif_form(synthetic, motif)
    signed = bool((synthetic.weights < 0).any())
    worst = find_worst_cut(true_form, synthetic_form, np.hstack(list(sets.values())), rng, signed)
    sets["worst"] = worst.inside[:, None]

    def side(graph: Graph, form: Form, split: np.ndarray) -> Side:
        cuts = {family: motif.cut_scale * crossings(form, columns) for family, columns in sets.items()}
        cuts["single_vertex"] = motif.cut_scale * row_sums(form)
        triangles = (form if motif is TRIANGLE else motif_form(graph, TRIANGLE)).total() / 6
        return Side(graph, cuts, triangles, split)

    sides = side(original, true_form, labels), side(synthetic, synthetic_form, synthetic_labels)
    return Comparison(motif, *sides, worst)
