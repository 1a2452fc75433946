"""Graphs with a rim: the groups that the waves grow, the sizes, and the edges that are made from them."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import raymotif
from benchmarks.planted import inside_share, planted_graph
from benchmarks.small_core import small_core
from raymotif.graph import Graph
from raymotif.inference.leiden import leiden, modularity
from raymotif.inference.rim.means import rim_means
from raymotif.inference.rim.wiring import wire
from raymotif.options import DEFAULT_REPETITIONS, ReleaseOptions
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.settings import Settings
from raymotif.settings.inference import Style
from raymotif.strategies.guided.sizing import sizes
from raymotif.triangles import triangle_total
from tests.guided import support
from tests.support import community_graph

PLANTED, GROUPS = planted_graph(2000, 20_000, group_count=4, seed=0)
NO_EDGES = Graph.from_pairs(200, np.empty(0, int), np.empty(0, int))
HEAVY_TAIL = 3000 * np.arange(1, 40_001) ** -0.55

IN_WAVES = small_core(200, first_wave=120, groups=4)
measurements = partial(support.measurements, settings=IN_WAVES)
synthesis = partial(support.synthesis, settings=IN_WAVES)
means_of = partial(rim_means, settings=support.INFERENCE)


def wired(means, core, style):
    return wire(means, core, style, np.random.default_rng(0), support.INFERENCE.rim, anchored=True).graph


@pytest.mark.parametrize("weighted", [False, True])
def test_communities_and_degrees_outside_the_core_are_kept(weighted):
    weights = np.random.default_rng(0).geometric(0.5, PLANTED.edge_count)
    graph = PLANTED.with_weights(weights) if weighted else PLANTED
    result = synthesis(graph, 3)
    released, strengths = result.graph, graph.strengths()
    assert inside_share(released, GROUPS) > 0.6  # a quarter by chance
    assert np.abs(released.strengths() - strengths).sum() < 0.25 * strengths.sum()
    assert np.mean(released.degrees() == 0) < 0.02
    assert released.weights.min() > 0
    assert released.edge_count == pytest.approx(graph.edge_count, rel=0.25)
    assert result.details["group_modularity"] == pytest.approx(
        modularity(graph.adjacency(), GROUPS), abs=0.15
    )


def test_no_communities_are_made_up_where_there_are_none():
    graph, _ = planted_graph(2000, 20_000, group_count=1, seed=0)
    rng, released = np.random.default_rng(0), synthesis(graph, 3).graph
    found = [
        modularity(weights, leiden(weights, rng)) for weights in (graph.adjacency(), released.adjacency())
    ]
    assert found[1] < found[0] + 0.2


def test_the_wiring_meets_the_means_and_stays_out_of_the_core():
    measured = measurements(PLANTED, 8)
    means = means_of(measured)
    rim, true = wired(means, PLANTED.induced(measured.core), Style()), PLANTED.outside(measured.core)
    assert not rim.within(measured.core).any()
    assert np.all(rim.sources < rim.targets)
    assert len(set(zip(rim.sources, rim.targets, strict=True))) == rim.edge_count
    assert rim.edge_count == pytest.approx(true.edge_count, rel=0.05)
    assert np.abs(rim.strengths() - true.degrees()).sum() < 0.15 * true.degrees().sum()
    assert inside_share(rim, means.groups) == pytest.approx(inside_share(true, means.groups), abs=0.02)


def test_closing_adds_triangles_and_no_weight():
    means = means_of(measurements(PLANTED, 8))
    plain, closed = (wired(means, NO_EDGES, style) for style in (Style(), Style(closing=1)))
    assert triangle_total(closed) > 2 * triangle_total(plain)
    assert closed.weights.sum() == pytest.approx(plain.weights.sum(), rel=0.03)


def test_the_saved_counts_give_the_means_and_the_groups_are_not_chosen_again():
    measured = measurements(PLANTED, 3)
    counts = measured[WaveCounts]
    moved = replace(counts, query=replace(counts.query, groups=(counts.query.groups + 1) % 4))
    turned = replace(measured, items=tuple(moved if one is counts else one for one in measured))
    assert np.array_equal(means_of(turned).groups, moved.query.groups)
    assert np.array_equal(means_of(measured).outward, means_of(measured).outward)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("weighted", [False, True])
def test_pure_noise_does_not_make_a_dense_rim(seed, weighted):
    graph = Graph.from_pairs(2000, np.array([0]), np.array([1]), np.ones(1) if weighted else None)
    released = synthesis(graph, 1e-6, seed, steps=1).graph
    assert released.edge_count - released.within(measurements(graph, 1e-6, seed).core).sum() <= 15 * 2000


def test_the_core_follows_the_focus_the_evidence_and_the_memory():
    def core(focus, degrees=HEAVY_TAIL, epsilon=2, memory=None):
        settings = Settings().changed({"measuring.sizes.memory_bytes": memory})
        options = ReleaseOptions(epsilon, focus=focus, settings=settings)
        return sizes(degrees, epsilon, int(3 * degrees.sum()), False, options).core

    assert core("communities") <= 800 < core("balanced") < core("triangles")
    assert core("triangles") > 6000
    assert core("balanced", epsilon=0.3) < core("balanced") > core("balanced", HEAVY_TAIL / 10)
    assert core("triangles", memory=2**26) == 2048


def test_the_focus_is_in_the_receipt_and_changes_nothing_for_a_graph_that_is_all_core():
    table = community_graph(60).to_table().select(["source", "target"])
    usual, other = (
        raymotif.release(table, 2, insecure_seed=1, ray="off", repetitions=1, **focus)
        for focus in ({}, {"focus": "communities"})
    )
    assert [one.receipt["options"]["focus"] for one in (usual, other)] == ["balanced", "communities"]
    assert usual.graph.to_arrow() == other.graph.to_arrow()
    with pytest.raises(raymotif.RaymotifError, match=r"balanced.*triangles.*communities"):
        raymotif.release(table, 2, ray="off", focus="cuts")


@pytest.mark.parametrize("epsilon", [1, 4])
@pytest.mark.parametrize(
    ("graph", "repetitions"),
    # A lone chain cannot see its own errors, which matter where the core has all the edges.
    [(community_graph(150, groups=5), DEFAULT_REPETITIONS), (PLANTED, 1)],
    ids=["all core", "with a rim"],
)
def test_the_share_of_real_edges_is_as_expected(graph, repetitions, epsilon):
    result = synthesis(graph, epsilon, repetitions=repetitions, steps=2)
    assert result.details["expected_real_edge_share"] == pytest.approx(
        result.graph.shared_with(graph).mean(), abs=0.1
    )


def test_a_vertex_without_triangles_keeps_an_edge():
    graph = support.with_leaves(community_graph(100, groups=4, inside=0.7))
    assert np.mean(synthesis(graph, 2).graph.degrees() == 0) < 0.02
