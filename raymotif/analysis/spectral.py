"""Motif spectral clustering (Benson, Gleich and Leskovec, 2016), made to label every vertex."""

import warnings
from dataclasses import dataclass

import numpy as np
import scipy.sparse as sp
from scipy.cluster.vq import kmeans, kmeans2, vq
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.sparse.linalg import LinearOperator, eigsh

from raymotif.graph import Graph
from raymotif.motifs import EDGE, Motif
from raymotif.sdp.low_rank import Form
from raymotif.sdp.motif_forms import motif_form, row_sums

# A component below this share of an average community would otherwise win every cut, at conductance 0.
_NEGLIGIBLE = 0.05
# A motif that reaches less of the graph than this cannot speak for the rest.
_LEAST_COVERAGE = 0.1
_REGULARISATION = 0.2
_DENSE_UP_TO = 500
_RESTARTS = 10


@dataclass(frozen=True, eq=False)
class Clustering:
    """A community for each vertex, and how it was reached."""

    labels: np.ndarray  # (n,): from 0, the largest community first
    motif: Motif  # the edge, where the one asked for is too rare
    by_edges: int  # vertices outside the clustered part, labelled by their neighbours
    unreached: int  # vertices with no path to it, put in the largest community


def cluster(graph: Graph, count: int, motif: Motif) -> Clustering:
    """Split into at most `count` communities, the same on every run. Negative weights are left out."""
    if (graph.weights < 0).any():
        graph = Graph.from_pairs(graph.vertex_count, graph.sources, graph.targets, graph.weights.clip(min=0))
    form = motif_form(graph, motif)
    members = _clustered_part(form, count)
    if motif is not EDGE and len(members) < max(count, _LEAST_COVERAGE * np.count_nonzero(graph.degrees())):
        return cluster(graph, count, EDGE)
    labels = np.full(graph.vertex_count, -1)
    if count == 1 or len(members) <= count:
        labels[members] = np.arange(len(members)) % count
    else:
        labels[members] = _split(_restricted(form, members), count)
    _spread_labels(graph.adjacency(), labels)
    unreached = labels < 0
    labels[unreached] = np.bincount(labels[~unreached], minlength=1).argmax()
    unreached_count = int(unreached.sum())
    return Clustering(_by_size(labels), motif, len(labels) - len(members) - unreached_count, unreached_count)


def _clustered_part(form: Form, count: int) -> np.ndarray:
    """The vertices of the motif graph's components, less the negligible ones."""
    _, component = connected_components(form.matrices[0][1] > 0, directed=False)
    sizes = np.bincount(component)
    sizes[sizes == 1] = 0
    least = min(_NEGLIGIBLE * sizes.sum() / count, sizes.max())
    return np.flatnonzero(sizes[component] >= max(least, 2))


def _restricted(form: Form, members: np.ndarray) -> Form:
    """The form among `members`, in their order. For whole components it is exact: no wedge leaves them."""
    matrices, squares = (
        tuple((sign, term[members][:, members]) for sign, term in terms)
        for terms in (form.matrices, form.squares)
    )
    return Form(matrices, squares)


def _split(form: Form, count: int) -> np.ndarray:
    """Labels (n,) from the spectral embedding: by a sweep cut for two communities, else by k-means."""
    rng = np.random.default_rng(0)
    volumes = row_sums(form)
    vectors = _embedding(form, volumes, count, rng)
    if count == 2:
        return _sweep(form, volumes, np.argsort(vectors[:, 1], kind="stable"))
    return _k_means(vectors / np.linalg.norm(vectors, axis=1, keepdims=True), count, rng)


def _embedding(form: Form, volumes: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """The leading eigenvectors (n, count) of the random walk on the motif graph, the constant one first.

    To regularise it, every pair gets a little extra weight. That joins the components, and keeps a few loose
    vertices from taking an eigenvector for themselves. More communities are smaller ones, so they get less.
    """
    size, extra = form.size, _REGULARISATION * volumes.mean() / count
    scale = (volumes + extra)[:, None] ** -0.5

    def multiply(columns: np.ndarray) -> np.ndarray:
        scaled = scale * columns.reshape(size, -1)
        return scale * (form @ scaled + extra * scaled.mean(axis=0))

    if size <= max(_DENSE_UP_TO, 4 * count):
        # All of them: LAPACK's drivers for a subset fail on the repeated eigenvalues of symmetric graphs.
        vectors = np.linalg.eigh(multiply(np.eye(size)))[1][:, -count:]
    else:
        walk = LinearOperator((size, size), multiply, dtype=float)
        _, vectors = eigsh(walk, count, which="LA", v0=rng.standard_normal(size), tol=1e-6)
    return scale * vectors[:, ::-1]


def _sweep(form: Form, volumes: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The sweep cut: labels (n,) of 0 and 1 that split `order` where the motif conductance is least."""
    ordered = _restricted(form, order)
    to_earlier = sum(sign * sp.tril(term).sum(axis=1) for sign, term in ordered.matrices)
    for sign, root in ordered.squares:
        root.sort_indices()
        before = np.cumsum(root.data) - root.data
        before -= before[np.repeat(root.indptr[:-1], np.diff(root.indptr))]
        to_earlier += sign * np.bincount(root.indices, root.data * before, form.size)
    cuts = np.cumsum(volumes[order] - 2 * to_earlier)[:-1]
    ahead = np.cumsum(volumes[order])[:-1]
    behind = np.cumsum(volumes[order][::-1])[::-1][1:]
    best = np.argmin(cuts / np.minimum(ahead, behind))
    labels = np.zeros(form.size, int)
    labels[order[best + 1 :]] = 1
    return labels


def _k_means(points: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Labels (n,) for `points` (n, count), from the best of several runs of k-means."""

    def attempt() -> tuple[float, np.ndarray]:
        with warnings.catch_warnings(action="ignore"):  # an empty cluster only makes a poor attempt
            start, _ = kmeans2(points, count, iter=1, minit="++", rng=rng)
        # Only kmeans2 has the k-means++ start, and only kmeans stops once it has converged.
        labels, distances = vq(points, kmeans(points, start)[0])
        return float(distances @ distances), labels

    return min((attempt() for _ in range(_RESTARTS)), key=lambda result: result[0])[1]


def _spread_labels(w: sp.csr_array, labels: np.ndarray) -> None:
    """Working outwards, give each vertex labelled −1 the label to which it has the most edge weight."""
    labelled = np.flatnonzero(labels >= 0)
    if not len(labelled):
        return
    steps = dijkstra(w, indices=labelled, unweighted=True, min_only=True)
    waiting = np.flatnonzero(np.isfinite(steps) & (steps > 0))
    waiting = waiting[np.argsort(steps[waiting], kind="stable")]
    count = labels.max() + 1
    for layer in np.split(waiting, np.flatnonzero(np.diff(steps[waiting])) + 1):
        edges = w[layer].tocoo()
        known = labels[edges.col] >= 0
        votes = np.zeros((len(layer), count))
        np.add.at(votes, (edges.row[known], labels[edges.col[known]]), edges.data[known])
        labels[layer] = votes.argmax(axis=1)


def _by_size(labels: np.ndarray) -> np.ndarray:
    """The labels by falling size, and ties by first vertex, so that an eigenvector's sign cannot show."""
    _, first, place, sizes = np.unique(labels, return_index=True, return_inverse=True, return_counts=True)
    return np.argsort(np.lexsort((first, -sizes)))[place]
