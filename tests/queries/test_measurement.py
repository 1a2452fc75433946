"""The cuts that a query measures: their sensitivity by brute force, their noise, and their intervals."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.motifs import EDGE, MOTIFS, TRIANGLE, WEDGE
from raymotif.privacy import noise_models
from raymotif.privacy.budget import Charge
from raymotif.privacy.mechanisms import cuts
from raymotif.privacy.mechanisms.cut_widths import UNLIMITED, first_width, widest_rung
from raymotif.privacy.mechanisms.cuts import exact_cuts, noisy_cuts
from raymotif.privacy.mechanisms.ladder_spread import ladder_radius
from tests.analysis import brute_force
from tests.paper.support import curator_of, neighbouring_pairs
from tests.privacy.test_calibration import book
from tests.privacy.test_noise import assert_fits_only, fits, ladder_chances
from tests.support import community_graph, random_graph

LADDER_MOTIFS = pytest.mark.parametrize("motif", [TRIANGLE, WEDGE], ids=lambda motif: motif.name)
N = 5


def members(masks):
    return [np.flatnonzero(mask) for mask in masks]


def graph_numbered(number):
    """Bit k says whether the graph has pair k."""
    return Graph.from_pair_weights(N, number >> np.arange(GraphDomain(N).pair_count) & 1).unweighted()


@pytest.mark.parametrize("name", MOTIFS)
def test_the_cuts_are_those_of_the_definition(name):
    for seed, density in enumerate([0, 0.3, 0.6, 1]):
        graph, sets = random_graph(7, density, seed, weighted=name == "edge"), brute_force.every_set(7)
        found = list(exact_cuts(graph, MOTIFS[name], members(sets)))
        assert found == pytest.approx(brute_force.cuts(graph, name, sets))


@pytest.mark.parametrize(
    ("motif", "size"), [(TRIANGLE, 1), (TRIANGLE, 2), (WEDGE, 2)], ids=["1", "2", "wedge"]
)
def test_over_all_graphs_one_edge_moves_a_cut_by_the_width_and_the_width_by_one(motif, size):
    """Since the graphs come in every numbering, one set stands for all of its size and for their rests."""
    numbers = np.arange(2 ** GraphDomain(N).pair_count)
    graphs = [graph_numbered(number) for number in numbers]
    widths = np.array([first_width(graph, motif, [np.arange(size)]) for graph in graphs])
    values = np.array([brute_force.cuts(graph, motif.name, np.arange(N)[None] < size)[0] for graph in graphs])
    neighbours = numbers[:, None] ^ (1 << np.arange(GraphDomain(N).pair_count))
    moves = np.abs(values[neighbours] - values[:, None]).max(axis=1)
    assert (moves <= widths).all() and (motif is WEDGE or (moves == widths).all())
    assert np.abs(widths[neighbours] - widths[:, None]).max() == 1
    assert widths.max() == widest_rung(motif, N)


@pytest.mark.parametrize(
    "graph", [community_graph(150), random_graph(150, 0.04, 0), random_graph(40, 0.6, 0)]
)
def test_the_widths_of_larger_graphs_and_of_several_sets(graph):
    w, vertices = graph.adjacency().toarray(), np.arange(graph.vertex_count)

    def by_definition(inside):
        at_home = w * (inside[:, None] == inside)
        return np.triu(w @ w - at_home @ at_home, 1).max()

    masks = [vertices % 3 == 0, vertices % 3 > 0, vertices == 7, vertices < 75, vertices % 6 == 1]
    for some in [*itertools.combinations(masks, 1), *itertools.permutations(masks[2:], 2)]:
        assert first_width(graph, TRIANGLE, members(some)) == max(map(by_definition, some))
    assert first_width(graph, WEDGE, []) == np.triu(w.sum(0) + w.sum(0)[:, None] - 2 * w, 1).max()


@LADDER_MOTIFS
def test_a_vertex_without_edges_changes_no_width(motif):
    for size, density in itertools.product([2, 3, 6], [0.5, 1]):
        graph = random_graph(size, density, 0)
        wider = Graph(size + 3, graph.sources, graph.targets, graph.weights, False)
        sets = [np.array([0])]
        assert first_width(graph, motif, sets) == first_width(wider, motif, sets) <= widest_rung(motif, size)


@LADDER_MOTIFS
@pytest.mark.parametrize("listed", [True, False])
def test_all_the_answers_together_cost_no_more_than_epsilon(motif, listed, monkeypatch):
    """By the exact distribution of each draw that the measurement asks for."""
    ladders, reals = [], []
    monkeypatch.setattr(cuts, "ladder_offset", lambda *given: ladders.append(given[:3]) or 0)
    monkeypatch.setattr(
        noise_models, "laplace_mechanism", lambda v, unit, epsilon, _: reals.append(v * epsilon / unit) or v
    )

    def exposed(graph):
        ladders.clear()
        sets = [np.array([0]), np.array([0, 1]), np.array([2])]
        count = graph.vertex_count if listed else None
        centres = noisy_cuts(curator_of(graph.unweighted(), epsilon=3), motif, sets, count).cuts
        chances = [
            ladder_chances(*one, 2000)[1900 - at :][:250] for one, at in zip(ladders, centres, strict=True)
        ]
        return np.log(chances), reals[-1][0]

    losses = []
    for pair in neighbouring_pairs(weighted=False, count=8):
        (first, first_real), (second, second_real) = map(exposed, pair)
        losses.append(np.abs(first - second).max(axis=1).sum() + abs(first_real - second_real))
    assert 1.5 < max(losses) <= 3


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(
    "sets", [[[0]], [[0], [1], [2]], [[0], [0], [0], [1], [1], [1], [2]], [[0], [0, 2], [0], [0]]], ids=str
)
def test_edge_cuts_cost_their_charge_and_no_more(sets, weighted, monkeypatch):
    monkeypatch.setattr(
        noise_models, "laplace_mechanism", lambda values, unit, epsilon, _: values * epsilon / unit
    )

    def exposed(graph):
        return noisy_cuts(curator_of(graph, epsilon=1), EDGE, list(map(np.array, sets)), None).cuts

    losses = [np.abs(np.subtract(*map(exposed, pair))).sum() for pair in neighbouring_pairs(weighted, 6)]
    assert 0.99 < max(losses) <= 1 + 1e-9


@pytest.mark.parametrize(("motif", "width"), [(TRIANGLE, 40), (WEDGE, 80)], ids=["triangle", "wedge"])
def test_each_cut_has_ladder_noise_at_its_share_of_epsilon(motif, width, monkeypatch):
    monkeypatch.setattr(cuts, "first_width", lambda graph, motif, sets: first_width(graph, motif, sets[:1]))
    sets, offsets = [np.array([0])] * 3000, np.arange(-12000, 12001)
    curator = curator_of(book(40), epsilon=0.8 * len(sets) / 0.9)
    errors = np.array(noisy_cuts(curator, motif, sets, None).cuts) - next(exact_cuts(book(40), motif, sets))

    def distribution(width, epsilon):
        return stats.rv_discrete(values=(offsets, ladder_chances(width, 300, epsilon, 12000)))

    assert_fits_only(errors, lambda off: distribution(width, 0.8 / off))
    assert not any(fits(errors, distribution(round(width * off), 0.8)) for off in (0.7, 1.3))
    assert [charge.name for charge in curator.budget.charges] == ["width", "cuts"]
    assert curator.budget.epsilon_left < 1e-9


def test_edge_cuts_have_laplace_noise():
    graph = random_graph(6, 0.8, 0, weighted=True)
    sets = [np.array([0])] * 4000
    errors = np.array(noisy_cuts(curator_of(graph, epsilon=2), EDGE, sets, None).cuts) - graph.strengths()[0]
    assert_fits_only(errors, lambda off: stats.laplace(0, off * len(sets) / 2))


def test_the_bound_on_the_width_has_its_noise_and_seldom_fails(monkeypatch):
    monkeypatch.setattr(cuts, "first_width", lambda *given: 5000)
    curator = curator_of(book(2))
    bounds = np.array([cuts.width_bound(curator, Charge("test", 0.02), TRIANGLE, []) for _ in range(3000)])
    assert_fits_only(bounds - 5000 - math.log(40) / 0.02, lambda off: stats.laplace(0.5, off / 0.02))
    assert 0 < np.mean(bounds < 5000) < 0.025


@LADDER_MOTIFS
def test_the_radius_follows_from_the_released_bound_alone(motif, monkeypatch):
    monkeypatch.setattr(cuts, "width_bound", lambda *given: 17)
    radii = {noisy_cuts(curator_of(book(k), epsilon=1), motif, [np.array([0])], None).radius for k in (2, 60)}
    assert radii == {ladder_radius(17, UNLIMITED, 1, 0.025)}


def chance_beyond(radius, width, widest, epsilon):
    chances = ladder_chances(width, min(widest, 150), epsilon, 6000)  # no rung within 6,000 is wider
    return 2 * chances[len(chances) // 2 + radius + 1 :].sum()


@pytest.mark.parametrize("epsilon", [0.3, 1, 5, 12, 300])
@pytest.mark.parametrize("widest", [1, 2, 5, 30, UNLIMITED])
def test_the_radius_is_the_least_and_serves_every_narrower_ladder(widest, epsilon):
    for bound in {min(width, widest) for width in (0, 1, 2, 4, 13, 30)}:
        radius = ladder_radius(bound, widest, epsilon, 0.025)
        assert radius == 0 or chance_beyond(radius - 1, bound, widest, epsilon) > 0.025
        assert max(chance_beyond(radius, width, widest, epsilon) for width in range(bound + 1)) <= 0.025


@pytest.mark.parametrize("name", MOTIFS)
@pytest.mark.parametrize(
    "graph", [community_graph(), book(30), random_graph(12, 1, 0)], ids=["groups", "book", "clique"]
)
def test_intervals_cover_and_are_not_idly_wide(graph, name):
    sets = [np.arange(0, graph.vertex_count, step) for step in (2, 3, 4, 5, 99)]
    true = list(exact_cuts(graph, MOTIFS[name], sets))
    runs = [noisy_cuts(curator_of(graph, seed, epsilon=4), MOTIFS[name], sets, None) for seed in range(80)]
    strays = np.array([np.abs(np.subtract(found, true)) / radius for found, radius in runs])
    assert np.mean(strays <= 1) >= 0.95
    assert np.mean(strays <= 0.3) < 0.95


@LADDER_MOTIFS
def test_the_ladder_refuses_weights(motif):
    with pytest.raises(RuntimeError, match="no proof for the privacy unit 'weight'"):
        noisy_cuts(curator_of(random_graph(5, 1, 0, weighted=True), epsilon=1), motif, [np.array([0])], None)
