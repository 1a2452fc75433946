"""What the descent aims at: a motif matrix, and the pairs that may carry it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.graph import Graph
from raymotif.motifs import TRIANGLE, Motif
from raymotif.sdp.low_rank import Form
from raymotif.sdp.motif_forms import sparse_form
from raymotif.triangles import Pattern


@dataclass(frozen=True, eq=False, repr=False)
class Target:
    motif: Motif
    form: Form
    total: float
    pairs: Graph  # each at its weight if it is an edge
    chances: np.ndarray  # of being an edge
    loads: np.ndarray  # the weight of the motif instances that use the pair, if it is an edge

    @staticmethod
    def of(motif: Motif, pairs: Graph, chances: np.ndarray, triangles: np.ndarray | None = None) -> Target:
        """The mean motif matrix: from the mean `triangles` on each pair, or else of independent pairs."""
        if motif is TRIANGLE and triangles is not None:
            form, loads = Form.of(Pattern.of(pairs).matrix(triangles)), triangles / chances
        else:
            mean = pairs.with_weights(pairs.weights * chances)
            form, paths = sparse_form(mean, Pattern.of(mean), motif)
            loads = pairs.weights * paths
        return Target(motif, form, form.total(), pairs, chances, loads)
