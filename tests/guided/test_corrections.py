"""Each correction can be switched off, does what its name says, and leaves the receipt true without it."""

from dataclasses import fields
from functools import cache

import numpy as np
import pytest

from benchmarks.planted import inside_share, planted_graph
from benchmarks.small_core import small_core
from raymotif.options import ReleaseOptions
from raymotif.privacy.queries.mixing_table import MixingTable
from raymotif.runtime.inline import InlineExecutor
from raymotif.settings import Settings
from raymotif.settings.synthesis import Corrections
from raymotif.synthesis.corrections import corrected
from raymotif.synthesis.draft import Context, Draft
from raymotif.synthesis.pipeline import sparsifier
from raymotif.triangles import triangle_total
from tests.guided.support import declared, measurements, posterior_of, with_leaves
from tests.support import community_graph

DENSE = community_graph(100, groups=4, inside=0.7)
CLUMPED = community_graph(600, groups=50, inside=0.7, across=0.004)
PLANTED, CLASSES = planted_graph(600, 6000, group_count=8)
IN_WAVES = small_core(100, first_wave=60, groups=3)
CASES = {
    "leafy": (with_leaves(DENSE), 2, {}),
    "faint": (DENSE, 0.5, {}),
    "rim": (CLUMPED, 3, {"settings": IN_WAVES}),
    "classes": (PLANTED, 2, {"settings": IN_WAVES, "attributes": declared(CLASSES)}),
}
NAMES = [item.name for item in fields(Corrections)]
CASE_OF = {"degree_repair": "leafy", "closing": "rim", "sharpening": "rim"}
CASE_OF |= {"triangle_total": "faint", "scaling": "faint", "swaps": "classes", "reweighting": "classes"}


@cache
def posterior(case):
    graph, epsilon, options = CASES[case]
    return posterior_of(measurements(graph, epsilon, **options), chains=2)


def options_without(*names, **options):
    """All groups count as faint, so that sharpening is in full, and an output with a rim is rescored."""
    changes = {f"synthesis.corrections.{name}": False for name in names}
    changes |= {"synthesis.style.faint_to_clear": (50, 60), "synthesis.error.rescore": True}
    settings = Settings().changed(changes)
    return ReleaseOptions(1, steps=2, settings=settings, **options)


@cache
def output(case, *switched_off, **options):
    seeds, rng = [np.random.SeedSequence(0)], np.random.default_rng(0)
    return sparsifier(
        posterior(case), options_without(*switched_off, **options), InlineExecutor(), seeds, rng
    )


def scored_afresh(case, graph):
    """The expected error of a finished graph, which no step may touch."""
    members, has_rim = posterior(case).members, posterior(case).mean().rim is not None
    draft = Draft(members, graph.induced(members), graph.outside(members) if has_rim else None, None, [], 0)
    context = Context(posterior(case), options_without(*NAMES), InlineExecutor(), np.random.default_rng(1))
    return corrected(draft, context).expected_error


def mixing_gap(graph):
    """The share of the weight that lies in other cells than the measured table has it in."""
    measured = posterior("classes").measurements
    table = measured[MixingTable]
    cells = table.query.exact(graph, measured.domain)
    return np.abs(cells / cells.sum() - table.value / table.value.sum()).sum() / 2


@pytest.mark.parametrize("name", NAMES)
def test_the_receipt_is_true_of_the_graph_without_a_correction(name):
    case = CASE_OF[name]
    true, result = CASES[case][0], output(case, name)
    assert result.graph.to_table() != output(case).graph.to_table()
    assert result.details["expected_cut_error"] == pytest.approx(scored_afresh(case, result.graph), rel=0.1)
    real = result.graph.shared_with(true).mean()
    assert result.details["expected_real_edge_share"] == pytest.approx(real, abs=0.1)


def test_the_triangle_total_moves_the_descents_aim_by_the_posteriors_factor():
    aimed, modelled = (output("faint", "scaling", "degree_repair", *off) for off in ((), ("triangle_total",)))
    assert triangle_total(modelled.graph) == pytest.approx(
        posterior("faint").mean().core.triangle_total, rel=0.01
    )
    ratio = triangle_total(aimed.graph) / triangle_total(modelled.graph)
    assert ratio == pytest.approx(posterior("faint").motif_total.factor, rel=0.01)


def test_closing_adds_triangles_to_the_rim():
    closed, plain = (output("rim", *off, focus="triangles").graph for off in ((), ("closing",)))
    members = posterior("rim").members
    assert triangle_total(closed.outside(members)) > 1.1 * triangle_total(plain.outside(members))


def test_sharpening_keeps_more_weight_inside_faint_groups():
    groups = posterior("rim").mean().rim.groups
    sharp, plain = (inside_share(output("rim", *off).graph, groups) for off in ((), ("sharpening",)))
    assert sharp > plain + 0.01


def test_degree_repair_only_adds_edges_and_reaches_the_bare_vertices():
    repaired, starved = output("leafy").graph, output("leafy", "degree_repair").graph
    assert starved.shared_with(repaired).all()
    assert np.mean(repaired.degrees() == 0) < np.mean(starved.degrees() == 0) / 3


def test_swaps_improve_the_mixing_and_keep_every_degree():
    swapped, wired = (output("classes", "reweighting", *off).graph for off in ((), ("swaps",)))
    assert np.array_equal(swapped.degrees(), wired.degrees())
    assert mixing_gap(swapped) < 0.8 * mixing_gap(wired)


def test_reweighting_improves_the_mixing_and_keeps_every_edge():
    weighted, wired = (output("classes", "swaps", *off).graph for off in ((), ("reweighting",)))
    assert weighted.unweighted().to_table() == wired.unweighted().to_table()
    assert mixing_gap(weighted) < 0.5 * mixing_gap(wired)


def test_scaling_is_one_factor_and_the_expected_error_follows_it():
    """Without the triangle total, the descent aims at a total that the score knows to be off."""
    scaled, unscaled = (output("faint", "triangle_total", *off) for off in ((), ("scaling",)))
    factors = scaled.graph.weights / unscaled.graph.weights
    assert factors == pytest.approx(np.full(len(factors), factors[0]))
    assert scaled.details["expected_cut_error"] <= unscaled.details["expected_cut_error"]
