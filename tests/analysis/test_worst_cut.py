import runpy

import numpy as np
import pytest
import scipy.sparse as sp

import raymotif
from raymotif.analysis import certificate
from raymotif.analysis.worst_cut import find_worst_cut
from raymotif.graph import Graph
from raymotif.io import read_graph
from raymotif.motifs import MOTIFS
from raymotif.sdp.motif_forms import crossings, merged, motif_form
from raymotif.triangles import triangle_total
from tests.analysis import brute_force
from tests.analysis.brute_force import labelled, with_noise
from tests.support import SHARED, needs_shared, random_graph


def pair(size, seed):
    # A small graph may have no triangle, and then it has no cut error.
    drawn = (random_graph(size, 0.6, seed + 1000 * turn, weighted=seed % 2 == 1) for turn in range(100))
    original = next(graph for graph in drawn if triangle_total(graph) > 0)
    return original, with_noise(original, 0.5, seed) if seed % 3 else random_graph(size, 0.5, seed + 100)


@pytest.mark.parametrize("motif", MOTIFS)
@pytest.mark.parametrize("size", [5, 8, 11, 14])
def test_small_graphs_equal_brute_force(motif, size):
    original, synthetic = pair(size, seed=size)
    scores = raymotif.evaluate(labelled(original), labelled(synthetic), motif=motif).to_dict()
    assert scores["exact"]
    assert scores["cut_error"] == pytest.approx(brute_force.cut_error(original, synthetic, motif))
    assert scores["cut_error_upper_bound"] == scores["cut_error"]
    named = np.isin(labelled(original).vertices(), scores["worst_cut"]["vertices"])[None]
    true, released = (brute_force.cuts(graph, motif, named)[0] for graph in (original, synthetic))
    assert abs(released - true) == pytest.approx(scores["cut_error"] * scores["largest_cut"])


@pytest.mark.parametrize("motif", MOTIFS)
@pytest.mark.parametrize("seed", range(4))
def test_the_search_finds_the_worst_cut_and_the_bound_is_close_above(motif, seed):
    original, synthetic = pair(12, seed)
    forms = (motif_form(graph, MOTIFS[motif]) for graph in (original, synthetic))
    no_sets, signed = np.empty((12, 0), bool), (synthetic.weights < 0).any()
    found = find_worst_cut(*forms, no_sets, np.random.default_rng(seed), signed, exact_up_to=0)
    true = brute_force.cut_error(original, synthetic, motif)
    assert not found.exact
    assert found.error == pytest.approx(true, rel=0.01)
    assert true <= found.upper_bound <= 1.3 * true


@pytest.mark.parametrize("motif", MOTIFS.values(), ids=MOTIFS)
@pytest.mark.parametrize("core_size", [1, 4, 9, 12])
@pytest.mark.parametrize("sweeps", [0, 100])
def test_the_bound_holds_with_any_core_and_an_unsolved_sdp(motif, core_size, sweeps):
    for seed in range(6):
        original, synthetic = pair(12, seed)
        difference = merged(motif_form(synthetic, motif) - motif_form(original, motif))
        values = crossings(difference, brute_force.every_set(12).T)
        over, under = certificate.crossing_bounds(difference, np.random.default_rng(seed), core_size, sweeps)
        assert over >= values.max() - 1e-9
        assert under >= -values.min() - 1e-9


@pytest.mark.parametrize(("shift", "definite"), [(1e-6, True), (-1e-6, False)])
def test_the_factorisation_tells_definite_from_barely_indefinite(shift, definite):
    b = with_noise(random_graph(30, 0.3, 0), 1, 0).adjacency().toarray()
    b[10:, 10:] = 0
    y = np.full(30, shift - np.linalg.eigvalsh(b)[0])
    assert certificate.is_positive_definite(sp.csr_array(b), y, np.arange(30) < 10) is definite


@pytest.mark.parametrize("unit", [1e-30, 1e30])
def test_the_unit_of_the_weights_does_not_matter(unit):
    graphs = random_graph(40, 0.3, 0, weighted=True), random_graph(40, 0.3, 1, weighted=True)
    plain = raymotif.evaluate(*map(labelled, graphs))
    scaled = raymotif.evaluate(*(labelled(graph.with_weights(graph.weights * unit)) for graph in graphs))
    assert scaled.cut_error == pytest.approx(plain.cut_error, rel=0.01)
    assert scaled.cut_error_upper_bound == pytest.approx(plain.cut_error_upper_bound, rel=0.01)


@needs_shared
@pytest.mark.parametrize("name", ["jazz", "usair", "celegans"])
def test_it_finds_what_an_independent_search_finds(name, tmp_path):
    original, output = SHARED / "graphs" / f"{name}.csv", tmp_path / "synthetic.csv"
    graph = read_graph(original).graph
    kept = np.random.default_rng(0).random(graph.edge_count) < 0.7
    sample = Graph.from_pairs(graph.vertex_count, graph.sources, graph.targets, graph.weights * kept / 0.7)
    graph.labelling(sample).write(output)
    reference = runpy.run_path(str(SHARED / "tools" / "cut_error.py"))["cut_error"](original, output)
    found = raymotif.evaluate(original, output)
    assert 0.97 * reference <= found.cut_error <= found.cut_error_upper_bound <= 1.3 * reference
