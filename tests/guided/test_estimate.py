import numpy as np
import pytest
from scipy.special import expit

from benchmarks.curators import curator_for
from raymotif.domain import GraphDomain
from raymotif.inference.answers import Answers
from raymotif.inference.core.likelihood import core_likelihood
from raymotif.inference.core.motif_total import infer_motif_total
from raymotif.inference.core.pair_pass import NEVER, score_pass, strip_chances
from raymotif.inference.core.passes import State
from raymotif.inference.core.pooling import PairMeans, pool_strips
from raymotif.inference.core.sampling import run_chain
from raymotif.inference.core.triangle_count import Count, count_triangles
from raymotif.inference.core.weights import infer_weights
from raymotif.inference.degrees import shrink
from raymotif.inference.tiles import SIDE, from_tiles, padded, to_tiles
from raymotif.jit import frozen
from raymotif.motifs import EDGE, TRIANGLE
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.measurements import Measurement, Measurements
from raymotif.privacy.noise import Noise
from raymotif.privacy.noise_models import Ladder, Laplace
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.privacy.queries.triangle_total import TriangleTotal
from raymotif.triangles import Pattern, triangle_total
from tests.guided.support import INFERENCE
from tests.support import community_graph, random_graph


def measured(graph, epsilon, seed=1):
    curator = curator_for(graph, Budget(epsilon), Noise(seed))
    answers = curator.measure(PairAnswers(np.arange(graph.vertex_count)), Charge("pairs", epsilon))
    return Measurements(curator.domain, (answers,))


def means_of(graph, chance=1.0):
    triangles = graph.weights * Pattern.of(graph).two_step(graph.weights)
    chances = np.full(graph.edge_count, chance)
    return PairMeans(graph, chances, triangles, chances, chances)


def motif_total(measurements, means, motif, count):
    likelihood, rng = core_likelihood(measurements, None, INFERENCE), np.random.default_rng(0)
    return infer_motif_total(measurements, likelihood, means, motif, count, rng, INFERENCE.total)


def test_the_kernels_agree_with_the_plain_formulas_across_tiles():
    size, rng = SIDE + 37, np.random.default_rng(0)
    bits = (rng.random(GraphDomain(size).pair_count) < 0.3).astype(np.uint8)
    left, right = np.zeros((2, padded(size), 16), np.float32)
    right[:size, :-2] = left[:size, :-2] = rng.normal(0, 0.6, (size, 14))
    left[:, -1] = right[:, -2] = 1
    left[:, -2] = right[:, -1] = np.where(
        np.arange(padded(size)) < size, rng.normal(-1, 1, padded(size)), 2 * NEVER
    )
    tilts = rng.uniform(0.5, 2, padded(size)).astype(np.float32)
    codes = rng.integers(3, size=(2, padded(size)), dtype=np.int32)
    homophily, alike = np.float32([0.5, -1, 1])[codes], codes[:, :size, None] == codes[:, None, :size]
    logits = (left @ right.T)[:size, :size] + (alike * homophily[:, :size, None]).sum(axis=0)
    off_diagonal = 1 - np.eye(size)
    ratios = (0.2 + 4.8 * GraphDomain(size).to_matrix(bits)) * np.outer(tilts, tilts)[:size, :size]
    posterior = expit(logits + np.log(ratios)) * off_diagonal
    slopes = posterior - expit(logits) * off_diagonal

    answers = frozen(to_tiles(size, bits)), np.float32(0.2), np.float32(4.8), frozen(codes)
    given = *answers, *State(tilts, left, right, homophily).arguments
    gradients, degrees, curvature, sums = score_pass(*given, frozen(right), True, np.array([0, SIDE]))
    assert gradients[:size] == pytest.approx(slopes @ right[:size], abs=0.01)
    assert degrees[:size] == pytest.approx(posterior.sum(axis=1), rel=1e-3)
    assert curvature[0, :size] == pytest.approx((slopes**2).sum(axis=1), rel=1e-3)
    assert sums[0, :, :size] == pytest.approx((alike * np.triu(slopes)).sum(axis=2), abs=0.01)
    strip = np.empty((SIDE, SIDE), np.float32)
    strip_chances(*given, SIDE, strip)
    assert strip[:37, :37] == pytest.approx(np.triu(posterior[SIDE:, SIDE:]), abs=1e-4)


def test_a_pair_is_found_again_in_its_tile():
    size = 2 * SIDE + 37
    values = np.arange(GraphDomain(size).pair_count)
    assert np.array_equal(
        from_tiles(size, to_tiles(size, values), *GraphDomain(size).pair_at(values)), values
    )


@pytest.mark.parametrize("weighted", [False, True])
def test_the_views_of_the_answers_agree_with_their_matrix(weighted):
    answers, some = (
        Answers.of(measured(random_graph(SIDE + 9, 0.2, 0, weighted), 1)),
        np.array([0, 5, SIDE + 8]),
    )
    matrix = answers.matrix()
    assert np.array_equal(answers.rows(some), matrix[some])
    assert np.array_equal(answers.among(some).matrix(), matrix[np.ix_(some, some)])
    assert answers.total() == pytest.approx(matrix.sum(dtype=float) / 2, rel=1e-4)


def test_the_estimate_is_far_closer_than_the_answers():
    graph = community_graph(150, groups=5, inside=0.8, across=0.01)
    answers, seed = measured(graph, 1), np.random.SeedSequence(0)
    likelihood = core_likelihood(answers, None, INFERENCE)
    samples = run_chain(likelihood, 14, 300, seed, INFERENCE).samples
    halves = np.arange(len(samples)) % 2 == 0
    strips = pool_strips(
        likelihood, samples, halves, triangle_total(graph), [0, SIDE], seed, INFERENCE.pooling
    )
    estimate, answers = PairMeans.joined(150, [strips]), Answers.of(answers)
    truth = graph.adjacency().toarray()
    errors = [np.mean((w - truth) ** 2) for w in (estimate.graph.adjacency(), answers.matrix())]
    assert errors[1] == pytest.approx(answers.variance, rel=0.05)
    assert errors[0] < errors[1] / 15
    assert estimate.triangle_total == pytest.approx(triangle_total(graph), rel=0.25)


@pytest.mark.parametrize("weighted", [False, True])
def test_the_count_of_triangles_is_unbiased_and_knows_its_variance(weighted):
    graph = random_graph(50, 0.3, 0, weighted)
    counts = [
        count_triangles(measured(graph, 1, seed), means_of(graph), [graph], INFERENCE.total)
        for seed in range(200)
    ]
    totals = np.array([count.unbiased for count in counts])
    assert abs(totals.mean() - triangle_total(graph)) < 3 * totals.std() / 200**0.5
    assert np.mean([count.variance for count in counts]) == pytest.approx(totals.var(), rel=0.3)


def test_a_clear_count_corrects_the_model_and_a_vague_one_hardly_does():
    graph = random_graph(20, 0.5, 0)
    given = measured(graph, 4), means_of(graph, 0.8), TRIANGLE
    clear, vague = (motif_total(*given, Count(1500, variance, 1000)) for variance in (100, 1e8))
    assert clear.factor == pytest.approx(1.5, rel=0.02)
    assert vague.factor == pytest.approx(1, abs=0.1)
    assert clear.factors.std() < 0.02 < vague.factors.std()


def test_all_the_doubt_about_the_total_weight_reaches_the_total_of_edges():
    graph = random_graph(120, 0.2, 0)
    answers = measured(graph, 1)
    factors = motif_total(answers, means_of(graph, 1e-3), EDGE, None).factors
    total, variance = core_likelihood(answers, None, INFERENCE).total
    assert np.median(factors) == pytest.approx(total / graph.edge_count, rel=0.01)
    assert factors.std() == pytest.approx(variance**0.5 / graph.edge_count, rel=0.15)


def test_shrinking_beats_the_noisy_degrees_and_leaves_clear_ones_alone():
    rng = np.random.default_rng(0)
    degrees = np.append(rng.geometric(0.2, 3000), 5000)
    noisy = degrees + rng.laplace(scale=8, size=len(degrees))
    shrunk = shrink(noisy, 8, INFERENCE.degrees)
    assert np.mean((shrunk - degrees) ** 2) < np.mean((noisy - degrees) ** 2) / 5
    assert shrunk[-1] == noisy[-1]


@pytest.mark.parametrize("whole", [False, True])
def test_weights_are_denoised_and_whole_numbers_are_not_imagined(whole):
    # The error on whole numbers comes from the one edge in 500 that is rounded wrongly, so it takes many.
    graph = random_graph(360, 0.2, 0, weighted=True)
    truth = np.ceil(graph.pair_weights()) if whole else graph.pair_weights()
    answers = (truth + np.random.default_rng(1).laplace(scale=0.08, size=len(truth))).astype(np.float32)
    _, chances, weights = infer_weights(GraphDomain(360), answers, 0.08, INFERENCE.likelihood)
    on_edges = [np.mean((guess - truth)[truth > 0] ** 2) for guess in (chances * weights.means, answers)]
    assert on_edges[0] < on_edges[1] * (0.2 if whole else 1.3)
    assert np.mean((chances * weights.means)[truth == 0] ** 2) < 0.25 * 2 * 0.08**2


def test_where_the_answers_show_nothing_the_ladder_corrects_the_model_as_far_as_it_is_clear():
    graph = random_graph(60, 0.3, 0)
    estimate, total = means_of(graph, 0.3), triangle_total(graph)

    def corrected(counted, epsilon):
        answers = measured(graph, 0.3).adding(
            Measurement(Degrees(), graph.strengths(), Laplace(2, 1.0), Charge("degrees", 1.0)),
            Measurement(
                TriangleTotal(), np.array(round(counted * total)), Ladder(1, epsilon), Charge("t", epsilon)
            ),
        )
        assert not core_likelihood(answers, None, INFERENCE).shows_structure
        return motif_total(answers, estimate, TRIANGLE, Count(total, 1e12, total))

    for counted in (0.5, 3):
        assert corrected(counted, 2).factor == pytest.approx(counted, rel=0.05)
    assert corrected(100, 0.001).factor < 2.5
    # A small change in the count makes a small change in the release.
    factors = [corrected(counted, 0.05).factor for counted in np.arange(1, 3, 0.1)]
    assert 0 <= np.diff(factors).min() <= np.diff(factors).max() < 0.2
