import pickle
from itertools import combinations, product

import numpy as np
import pytest
import scipy.sparse as sp

from raymotif.errors import InputError
from raymotif.motifs import MOTIFS, TRIANGLE, closed_paths, motif_named
from raymotif.sdp.motif_forms import motif_form, sparse_form
from raymotif.triangles import Pattern
from tests.support import random_graph


def instances(name, w):
    """Each instance of the motif, as its vertices and its weight."""
    if name == "edge":
        return [((i, j), w[i, j]) for i, j in combinations(range(len(w)), 2)]
    weigh = {"triangle": lambda a, b, c: a * b * c, "wedge": lambda a, b, c: a * b + b * c + a * c}[name]
    return [((i, j, k), weigh(w[i, j], w[j, k], w[i, k])) for i, j, k in combinations(range(len(w)), 3)]


@pytest.mark.parametrize("name", MOTIFS)
@pytest.mark.parametrize("weighted", [False, True])
def test_every_cut_equals_brute_force(name, weighted):
    graph, motif = random_graph(7, 0.6, seed=1, weighted=weighted), MOTIFS[name]
    w = graph.adjacency().toarray()
    found = instances(name, w)
    sparse, _ = sparse_form(graph, Pattern.of(graph), motif, np.float64)
    for a in (motif.matrix(w), sparse @ np.eye(7), motif_form(graph, motif) @ np.eye(7)):
        for inside in map(np.array, product([False, True], repeat=7)):
            expected = sum(weight for vertices, weight in found if len(set(inside[list(vertices)])) == 2)
            assert motif.cut_scale * a[inside][:, ~inside].sum() == pytest.approx(expected)


@pytest.mark.parametrize("name", MOTIFS)
def test_gradient_equals_finite_differences(name):
    motif, w = MOTIFS[name], random_graph(7, 0.7, seed=2, weighted=True).adjacency().toarray()
    z = np.random.default_rng(3).standard_normal((7, 7))
    z += z.T
    gradient = motif.gradient(w, z)
    for i, j in combinations(range(7), 2):
        nudge = np.zeros((7, 7))
        nudge[i, j] = nudge[j, i] = 1e-5
        slope = np.sum(z * (motif.matrix(w + nudge) - motif.matrix(w - nudge))) / 2e-5
        assert gradient[i, j] == gradient[j, i] == pytest.approx(slope, abs=1e-6)


def test_sparse_triangle_matrix_is_the_same_in_blocks():
    w = random_graph(30, 0.3, seed=4, weighted=True).adjacency()
    blocks = list(closed_paths(w, products_per_block=50))
    assert len(blocks) > 1
    np.testing.assert_allclose(sp.vstack(blocks).toarray(), TRIANGLE.matrix(w.toarray()))


@pytest.mark.parametrize("motif", MOTIFS.values(), ids=MOTIFS)
def test_a_motif_is_unpickled_as_itself(motif):
    assert pickle.loads(pickle.dumps(motif)) is motif


def test_unknown_motif_names_the_choices():
    with pytest.raises(InputError, match="triangle, wedge, edge"):
        motif_named("square")
