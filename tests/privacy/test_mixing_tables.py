"""An edge is in one cell of a mixing table, and each cell has the noise that is paid for."""

import numpy as np
from scipy import stats

from benchmarks.curators import curator_for
from raymotif.attributes import Attribute
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.curator import Curator
from raymotif.privacy.noise import Noise
from raymotif.privacy.queries.mixing_table import MixingTable, cell_count, cells
from raymotif.strategies.guided import measuring
from tests.privacy.test_noise import assert_fits_only
from tests.support import assert_same_measurements, random_graph

CHARGE = Charge("test", 0.8)


def test_each_cell_has_its_noise():
    graph, codes = random_graph(300, 0.2, 0), np.arange(300) % 150
    true = np.bincount(cells(codes[graph.sources], codes[graph.targets], 140), minlength=cell_count(140))
    curator = curator_for(graph, Budget(1), Noise(0), (Attribute.of("value", codes.tolist()),))
    errors = curator.measure(MixingTable(0, 140), CHARGE).value - true
    assert_fits_only(errors, lambda off: stats.laplace(0, off / CHARGE.epsilon))


def test_equal_values_stay_apart_from_different_ones_when_pooled():
    table = cells(np.arange(5)[:, None], np.arange(5), 3)
    assert table.tolist() == [
        [0, 3, 4, 4, 4],
        [3, 1, 5, 5, 5],
        [4, 5, 2, 6, 6],
        [4, 5, 6, 2, 6],
        [4, 5, 6, 6, 2],
    ]


def test_each_table_is_charged_and_follows_from_the_charges_alone(monkeypatch):
    spend, decoy = Curator.spend, random_graph(300, 0.1, 9)
    monkeypatch.setattr(Curator, "spend", lambda *given: (decoy, spend(*given)[1]))
    attributes = tuple(Attribute.of(str(count), [k % count for k in range(300)]) for count in (2, 7))
    curators = [
        curator_for(random_graph(300, density, 0), Budget(1), Noise(1), attributes) for density in (0, 0.9)
    ]
    first, second = (measuring.measure(curator, ReleaseOptions(1)) for curator in curators)
    assert_same_measurements(first, second)
    paid = [charge.epsilon for charge in curators[0].budget.charges if "mixing" in charge.name]
    assert paid == [table.noise.epsilon for table in first.all(MixingTable)]
    assert len(paid) == 2
