"""A graph's motif matrix as a `Form`, and the cuts that are read off it."""

import numpy as np
import scipy.sparse as sp

from raymotif.graph import Graph
from raymotif.motifs import TRIANGLE, WEDGE, Motif
from raymotif.sdp.low_rank import Form
from raymotif.triangles import Pattern

# Above this share of all pairs, a dense product is the faster one.
_DENSE_SHARE = 0.05


def motif_form(graph: Graph, motif: Motif) -> Form:
    """A(W) in double precision and with no stored zeros, by the fastest product for the graph's density."""
    if motif is TRIANGLE and 2 * graph.edge_count >= _DENSE_SHARE * graph.vertex_count**2:
        return Form(((1.0, sp.csr_array(motif.matrix(graph.adjacency().toarray()))),))
    form, _ = sparse_form(graph, Pattern.of(graph), motif, np.float64)
    form.matrices[0][1].eliminate_zeros()
    return form


def sparse_form(
    graph: Graph, pattern: Pattern, motif: Motif, precision: type = np.float32
) -> tuple[Form, np.ndarray]:
    """A(W), and for each edge the weight of what completes it to a motif instance, (m,).

    The wedge's W² stays unformed, since one hub makes it dense. Its terms cancel, so they are always doubles.
    """
    weights = graph.weights
    if motif is WEDGE:
        strengths = graph.strengths()
        paths = strengths[graph.sources] + strengths[graph.targets] - 2 * weights
        on_edges = graph.with_weights(weights * paths).adjacency()
        return Form(((1.0, on_edges),), ((1.0, graph.adjacency()),)), np.maximum(paths, 0)
    paths = pattern.two_step(weights) if motif is TRIANGLE else np.ones(graph.edge_count)
    on_edges = pattern.matrix((weights * paths).astype(precision))
    return Form(((1.0, on_edges),)), paths


def merged(form: Form) -> Form:
    """The same form with its matrices added into one, so that what cancels is gone."""
    return Form(((1.0, sum(sign * term for sign, term in form.matrices)),), form.squares)


def for_search(form: Form) -> Form:
    """A positive multiple of the form in single precision, in range whatever the unit of the weights."""
    sizes = [np.abs(term.data).max(initial=0) for _, term in form.matrices]
    sizes += [np.abs(root.data).max(initial=0) ** 2 for _, root in form.squares]
    unit = max(sizes) or 1.0

    def shrunk(term: sp.csr_array, by: float) -> sp.csr_array:
        return sp.csr_array(((term.data / by).astype(np.float32), term.indices, term.indptr), term.shape)

    return Form(
        tuple((sign, shrunk(term, unit)) for sign, term in form.matrices),
        tuple((sign, shrunk(root, np.sqrt(unit))) for sign, root in form.squares),
    )


def row_sums(form: Form) -> np.ndarray:
    """The crossing of each single vertex, (n,)."""
    return (form @ np.ones((form.size, 1)))[:, 0]


def crossings(form: Form, sets: np.ndarray) -> np.ndarray:
    """The crossing 1_Sᵀ·form·1_Sᶜ for each column S of the boolean `sets` (n, k), as (k,)."""
    return ((form @ (~sets).astype(float)) * sets).sum(axis=0)
