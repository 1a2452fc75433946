"""Each sampler must fit its distribution, and the same test must reject a scale that is 30% off."""

import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numpy as np
import opendp.mod
import pytest
from scipy import stats

from raymotif.privacy import noise as noise_module
from raymotif.privacy.mechanisms.ladder import ladder_offset
from raymotif.privacy.noise import Noise
from raymotif.privacy.real_values import GRID, grid_rate, laplace_mechanism, noise_scale

# Secure noise cannot be seeded, so a true fit must all but never be rejected.
LEVEL = 1e-9
SOURCES = pytest.mark.parametrize("seed", [1, None], ids=["seeded", "secure"])


def fits(draws, distribution):
    edges = np.unique(distribution.ppf(np.linspace(0.02, 0.98, 25)))
    edges = edges[distribution.cdf(edges) < 1]
    expected = np.diff([0, *distribution.cdf(edges), 1]) * len(draws)
    seen = np.bincount(np.searchsorted(edges, draws), minlength=len(expected))
    return stats.chisquare(seen, expected).pvalue > LEVEL


def assert_fits_only(draws, distribution_at):
    assert fits(draws, distribution_at(1))
    assert not fits(draws, distribution_at(1.3))
    assert not fits(draws, distribution_at(0.7))


@SOURCES
@pytest.mark.parametrize("epsilon", [0.3, 2, 6])
def test_flips(seed, epsilon):
    flips = Noise(seed).flips(epsilon, 200_000)
    assert_fits_only(flips, lambda scale: stats.bernoulli(1 / (1 + math.exp(epsilon / scale))))


@SOURCES
@pytest.mark.parametrize("rate", [0.001, 0.3, 2])
def test_geometric(seed, rate):
    assert_fits_only(Noise(seed).geometric(rate, 20_000), lambda scale: stats.planck(rate / scale))


@pytest.mark.parametrize(
    ("seed", "count"), [(1, 20_000), (None, 20_000), (None, 250_000)], ids=["seeded", "OpenDP", "bulk"]
)
@pytest.mark.parametrize("rate", [0.002, 1.5])
def test_laplace(seed, count, rate):
    assert_fits_only(Noise(seed).laplace(rate, count), lambda scale: stats.dlaplace(rate / scale))


def test_our_laplace_cannot_be_told_from_opendps():
    theirs = Noise().laplace(0.01, 20_000)
    assert stats.ks_2samp(Noise(1).laplace(0.01, 20_000), theirs).pvalue > LEVEL
    assert stats.ks_2samp(Noise(1).laplace(0.013, 20_000), theirs).pvalue < LEVEL


@SOURCES
def test_normal(seed):
    assert_fits_only(Noise(seed).normal(20_000), lambda scale: stats.norm(scale=scale))


@SOURCES
def test_below(seed):
    source = Noise(seed)
    draws = np.array([source.below(300) for _ in range(5000)])
    assert_fits_only(draws, lambda scale: stats.randint(0, round(300 * scale)))


@SOURCES
def test_real_values_are_on_the_grid_whatever_they_were(seed):
    released = laplace_mechanism(np.full(20_000, math.pi), 2, 0.5, Noise(seed))
    assert_fits_only(released, lambda scale: stats.laplace(math.pi, 2 * noise_scale(0.5) * scale))
    assert np.all(released * GRID / 2 % 1 == 0)


def test_rounding_is_unbiased_and_fresh_each_time():
    source, values = Noise(1), np.full(40_000, -2.25)
    first, second = source.round_at_random(values), source.round_at_random(values)
    assert set(first) == {-3, -2}
    assert first.mean() == pytest.approx(-2.25, abs=0.01)
    assert abs(np.corrcoef(first, second)[0, 1]) < 0.02


@pytest.mark.parametrize("epsilon", [1e-6, 0.1, 1, 256, 1e12])
def test_the_grid_rate_costs_no_more_than_epsilon(epsilon):
    cost = GRID * (Decimal(grid_rate(epsilon)).exp() - 1)
    assert epsilon * (1 - 1e-9) < cost <= Decimal(epsilon)


def test_a_flip_is_never_impossible(monkeypatch):
    monkeypatch.setattr(os, "urandom", bytes)
    assert Noise().flips(1e12, 3).all()


def test_secure_noise_comes_from_the_operating_system(monkeypatch):
    asked, urandom = [], os.urandom
    monkeypatch.setattr(noise_module.os, "urandom", lambda count: asked.append(count) or urandom(count))
    Noise().stream("any").flips(1, 1000)
    assert sum(asked) >= 1000


@pytest.mark.parametrize("features", [set(), {"contrib"}], ids=["off", "on"])
def test_opendps_features_are_left_as_the_caller_had_them(features, monkeypatch):
    """Also by draws in many threads at once, and by one that fails."""
    monkeypatch.setattr(opendp.mod, "GLOBAL_FEATURES", set(features))
    with ThreadPoolExecutor(4) as threads:
        assert [len(draws) for draws in threads.map(Noise().laplace, [1] * 200, range(200))] == list(
            range(200)
        )
    with pytest.raises(opendp.mod.OpenDPException):
        Noise().laplace(-1, 3)
    assert features == opendp.mod.GLOBAL_FEATURES


def test_opendp_still_refuses_contrib_to_a_caller_who_has_made_a_release():
    script = (
        "import raymotif, networkx, opendp.prelude as dp\n"
        "raymotif.release(networkx.path_graph(5), 1, method='laplace', ray='off')\n"
        "dp.m.make_laplace(dp.atom_domain(T=int), dp.absolute_distance(T=int), 1.0)"
    )
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert 'File "<string>", line 3' in ended.stderr
    assert 'requires "contrib"' in ended.stderr


def test_seeded_streams_repeat_and_differ_by_name():
    draws = [
        Noise(seed).stream(name).below(10**30) for seed, name in [(1, "a"), (1, "a"), (1, "b"), (2, "a")]
    ]
    assert draws[0] == draws[1]
    assert len(set(draws)) == 3


def ladder_chances(first_width, widest, epsilon, reach):
    """The chance of each offset from -reach to reach, straight from the definition."""
    rungs = np.repeat(np.arange(1, reach + 1), np.minimum(first_width + np.arange(reach), widest))[:reach]
    weights = np.exp(-epsilon * np.concatenate([rungs[::-1], [0], rungs]) / 2)
    return weights / weights.sum()


@pytest.mark.parametrize(("first_width", "widest"), [(0, 5), (3, 4), (6, 100)])
def test_the_ladder(first_width, widest):
    source, offsets = Noise(1), np.arange(-3000, 3001)
    draws = np.array([ladder_offset(first_width, widest, 1, source) for _ in range(3000)])
    assert_fits_only(
        draws,
        lambda scale: stats.rv_discrete(
            values=(offsets, ladder_chances(first_width, widest, 1 / scale, 3000))
        ),
    )
