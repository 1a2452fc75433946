"""The noise that a measurement really adds is the noise that its charge pays for.

A sampler can be right and a sensitivity too, while the call that joins them passes the wrong number.
"""

import math

import numpy as np
import pytest
from scipy import stats

import raymotif
from raymotif.graph import Graph
from raymotif.privacy.budget import Charge
from raymotif.privacy.mechanisms import ladder
from raymotif.privacy.mechanisms.waves import PairSurvey
from raymotif.privacy.noise import Noise
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.pairs import PairAnswers, PairPresence, PairWeights
from raymotif.privacy.queries.total_weight import TotalWeight
from raymotif.privacy.real_values import GRID, laplace_mechanism
from raymotif.triangles import triangle_total
from tests.paper.support import curator_of
from tests.privacy.test_noise import assert_fits_only, fits, ladder_chances
from tests.support import random_graph, write_edges

CHARGE = Charge("test", 0.8)


def book(pages):
    """Triangles on one shared edge, whose ends therefore share `pages` neighbours, beside as many loners."""
    leaves = np.arange(2, pages + 2)
    return Graph.from_pairs(2 * pages, np.r_[0, np.repeat([0, 1], pages)], np.r_[1, leaves, leaves])


def laplace_of(sensitivity):
    return lambda off: stats.laplace(0, off * sensitivity / CHARGE.epsilon)


@pytest.mark.parametrize("pages", [2, 7, 150, 3000])
@pytest.mark.parametrize("epsilon", [0.01, 0.8, 30])
def test_the_ladder_gets_the_graphs_own_width_and_the_charged_epsilon(pages, epsilon, monkeypatch):
    heard = []
    monkeypatch.setattr(ladder, "ladder_offset", lambda *given: heard.append(given[:3]) or -5)
    assert ladder.measure_triangle_total(curator_of(book(pages)), Charge("test", epsilon)).value == pages - 5
    assert heard == [(pages, 2 * pages - 2, epsilon)]


def test_the_ladders_width_is_found_behind_many_vertices_of_higher_degree():
    """300 hubs of degree 12 share 9 neighbours at most. Two vertices of degree 10 share all of theirs."""
    leaves = [np.arange(12), np.arange(3, 15), *np.arange(15, 15 + 298 * 12).reshape(-1, 12)]
    leaves += [np.arange(4000, 4010)] * 2
    centres = np.repeat(np.arange(302), [len(own) for own in leaves])
    assert ladder.most_shared_neighbours(Graph.from_pairs(5000, centres, 302 + np.concatenate(leaves))) == 10


@pytest.mark.parametrize("fraction", [0.1, 0.5, 0.75])
@pytest.mark.parametrize("sensitivity", [1, 2])
def test_real_values_are_rounded_at_random(fraction, sensitivity, monkeypatch):
    """Rounding to the nearest step would let many tiny changes each move a whole step."""
    monkeypatch.setattr(Noise, "laplace", lambda self, rate, count: np.zeros(count, int))
    values = np.full(20_000, (7 + fraction) * sensitivity / GRID)
    steps = laplace_mechanism(values, sensitivity, 1, Noise(1)) * GRID / sensitivity
    assert set(steps) == {7, 8}
    assert_fits_only(steps - 7, lambda off: stats.bernoulli(off * fraction))


@pytest.mark.parametrize(
    "draw",
    [
        lambda noise: laplace_mechanism(np.zeros(4000), 1, 1, noise, chunk=1000),
        lambda noise: noise.laplace(0.01, 4000, chunk=1000),
        lambda noise: noise.flips(0.1, 4000, chunk=1000),
    ],
    ids=["real values", "laplace", "flips"],
)
def test_each_chunk_of_a_long_draw_has_noise_of_its_own(draw):
    assert np.abs(np.corrcoef(draw(Noise(1)).reshape(4, -1)) - np.eye(4)).max() < 0.15


@pytest.mark.parametrize("weighted", [False, True])
def test_degrees_and_pair_weights_have_their_noise(weighted):
    graph = random_graph(200, 0.2, 0, weighted)
    curator = curator_of(graph)
    assert_fits_only(curator.measure(PairWeights(), CHARGE).value - graph.pair_weights(), laplace_of(1))
    errors = [curator.measure(Degrees(), CHARGE).value - graph.strengths() for _ in range(50)]
    assert_fits_only(np.concatenate(errors), laplace_of(2))


CORE = np.arange(20, 320)
ANSWERS = {
    "alone": lambda curator: curator.measure(PairAnswers(CORE), CHARGE).value,
    "in a survey": lambda curator: PairSurvey(curator, CHARGE, CORE, 3).answers.value,
}


@pytest.mark.parametrize("asked", ANSWERS)
def test_the_answers_about_weights_have_their_noise(asked):
    graph = random_graph(330, 0.5, 0, weighted=True)
    assert_fits_only(ANSWERS[asked](curator_of(graph)) - graph.induced(CORE).pair_weights(), laplace_of(1))


@pytest.mark.parametrize("asked", [*ANSWERS, "of every pair"])
def test_pair_answers_are_flipped_as_charged_on_edges_and_elsewhere(asked):
    graph = random_graph(330, 0.5, 0)
    truth = graph.induced(CORE).pair_weights() > 0
    if asked in ANSWERS:
        flipped = np.unpackbits(ANSWERS[asked](curator_of(graph)), count=len(truth)) != truth
    else:
        flipped = curator_of(graph.induced(CORE)).measure(PairPresence(), CHARGE).value != truth
    for part in (flipped[truth], flipped[~truth]):
        assert_fits_only(part, lambda off: stats.bernoulli(1 / (1 + math.exp(CHARGE.epsilon / off))))


@pytest.mark.parametrize("unit", [0.01, 60])
def test_a_release_has_noise_of_one_weight_unit_over_epsilon(unit, tmp_path):
    graph = random_graph(130, 1, 0, weighted=True)
    path = write_edges(graph, tmp_path / "graph.csv")
    release = raymotif.release(
        path, CHARGE.epsilon, method="laplace", weight_unit=unit, ray="off", insecure_seed=0
    )
    assert_fits_only(release.graph.pair_weights() - graph.pair_weights(), laplace_of(unit))


@pytest.mark.parametrize("method", ["laplace", "rr"])
def test_releases_without_a_seed_differ(method, tmp_path):
    path = write_edges(random_graph(30, 0.5, 0), tmp_path / "graph.csv")
    first, second = (raymotif.release(path, 1, method=method, ray="off").graph for _ in range(2))
    assert not np.array_equal(first.pair_weights(), second.pair_weights())


def test_the_total_weight_has_its_noise():
    graph = random_graph(5, 0.8, 0, weighted=True)
    curator = curator_of(graph)
    totals = np.array([curator.measure(TotalWeight(), CHARGE).value[0] for _ in range(3500)])
    assert_fits_only(totals - graph.weights.sum(), laplace_of(1))


def test_the_triangle_total_has_its_noise(monkeypatch):
    graph, offsets = book(40), np.arange(-9000, 9001)
    for exact in (triangle_total, ladder.most_shared_neighbours):  # worked out once, for speed
        monkeypatch.setattr(ladder, exact.__name__, lambda graph, known=exact(graph): known)  # noqa: B008
    curator = curator_of(graph)
    errors = np.array([ladder.measure_triangle_total(curator, CHARGE).value - 40 for _ in range(4000)])

    def distribution(width, epsilon):
        return stats.rv_discrete(values=(offsets, ladder_chances(width, 78, epsilon, 9000)))

    assert_fits_only(errors, lambda off: distribution(40, CHARGE.epsilon / off))
    assert not any(fits(errors, distribution(width, CHARGE.epsilon)) for width in (28, 52))
