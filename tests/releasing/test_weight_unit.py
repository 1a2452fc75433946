"""The weight unit scales what has been paid for, so its range must be safe before anything is."""

import numpy as np
import pyarrow as pa
import pytest

import raymotif
from tests.releasing.support import CHARGED, charges
from tests.support import random_graph

pytestmark = pytest.mark.usefixtures("workplace")


def weighing(weight):
    graph = random_graph(8, 0.8, 0)
    return pa.table({"source": graph.sources, "target": graph.targets, "weight": graph.weights * weight})


@pytest.mark.parametrize("unit", [1e308, 2e280, 9e-281, 1e-320])
def test_a_unit_that_could_overflow_costs_nothing(unit):
    graph, options = weighing(min(unit, 1)), {"weight_unit": unit, **CHARGED}
    with pytest.raises(raymotif.InputError, match=r"--weight-unit must be .*1e-280 to 1e\+280"):
        raymotif.release(graph, 0.1, method="laplace", ray="off", **options)
    with pytest.raises(raymotif.InputError, match="--weight-unit must be"):
        raymotif.query(graph, [[0, 1]], epsilon=0.1, motif="edge", **options)
    assert charges() == []


@pytest.mark.parametrize("epsilon", [1e-6, 1])
@pytest.mark.parametrize(("unit", "units"), [(1e-280, 1), (1e280, 1), (1e280, 2e9)])
@pytest.mark.parametrize("method", ["guided", "paper", "laplace"])
def test_a_release_at_either_end_has_finite_weights(method, unit, units, epsilon):
    options = {"weight_unit": unit, "repetitions": 1, "steps": 2, "insecure_seed": 0, "ray": "off"}
    release = raymotif.release(weighing(unit * units), epsilon, method=method, vertices=range(8), **options)
    assert np.isfinite(release.graph.weights).all()
    assert np.abs(release.graph.weights).max() > 0


@pytest.mark.parametrize("epsilon", [1e-6, 1e12])
@pytest.mark.parametrize("unit", [1e-280, 1e280])
def test_a_query_at_either_end_has_a_finite_interval(unit, epsilon):
    options = {"motif": "edge", "weight_unit": unit, "insecure_seed": 0}
    (answer,) = raymotif.query(weighing(unit), [[0, 1]], epsilon=epsilon, **options).sets
    assert 0 <= answer.interval.low < answer.interval.high < np.inf
