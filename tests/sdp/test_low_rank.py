from itertools import product

import numpy as np
import pytest

from raymotif.sdp.low_rank import Form, crossing, maximise, random_rows, value, worst_crossing
from tests.support import random_graph


def form_and_matrix(seed):
    plus, minus, root = (random_graph(11, 0.5, 3 * seed + k, weighted=True).adjacency() for k in range(3))
    square = (root @ root).toarray()
    np.fill_diagonal(square, 0)
    return Form(((1.0, plus), (-2.0, minus)), ((0.1, root),)), (plus - 2 * minus).toarray() + 0.1 * square


@pytest.mark.parametrize("seed", range(4))
def test_search_finds_the_worst_cut(seed):
    form, matrix = form_and_matrix(seed)
    sets = np.array(list(product([0.0, 1.0], repeat=11)))
    worst = np.abs(((sets @ matrix) * (1 - sets)).sum(axis=1)).max()
    assert abs(crossing(form, worst_crossing(form, np.random.default_rng(0)))) == pytest.approx(worst)


def test_ascent_reaches_the_optimum_of_the_sdp():
    form, matrix = form_and_matrix(0)
    rows = maximise(form, random_rows(11, np.random.default_rng(0)), 300)
    multipliers = np.einsum("ij,ik,jk->i", matrix, rows, rows)
    assert value(form, rows) == pytest.approx(multipliers.sum(), rel=1e-5)
    assert np.linalg.eigvalsh(np.diag(multipliers) - matrix)[0] > -1e-2


def test_the_value_does_not_depend_on_the_unit_of_the_weights():
    matrix, start = random_graph(20, 0.4, 0).adjacency(), random_rows(20, np.random.default_rng(0))
    small, large = (
        value(Form.of(matrix), maximise(Form.of(matrix * -unit), start, 20)) for unit in (1, 1e25)
    )
    assert large == pytest.approx(small, rel=1e-3)
