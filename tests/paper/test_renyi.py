import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from raymotif.privacy.paper.renyi import (
    LARGEST_RADIUS,
    converted,
    divergence_bound,
    epsilon_of_draws,
    largest_radius,
)


def exact_divergence(order, first, second):
    """Of N(0, first) from N(0, second)."""
    mixed, one, two = (np.linalg.slogdet(x)[1] for x in (order * second + (1 - order) * first, first, second))
    return -(mixed - (1 - order) * one - order * two) / (2 * (order - 1))


def test_the_bound_covers_the_exact_divergence_both_ways_round():
    rng = np.random.default_rng(0)
    for _ in range(300):
        n, radius = rng.integers(1, 7), rng.uniform(0.01, 0.95)
        order = 1 + rng.uniform(0.01, 0.99) * (1 / radius - 1)
        root, change = rng.standard_normal((n, n)) + 4 * np.eye(n), rng.standard_normal((n, n))
        change = (change + change.T) * radius / np.linalg.norm(change + change.T)
        x, other = root @ root.T, root @ (np.eye(n) + change) @ root.T
        worst = max(exact_divergence(order, x, other), exact_divergence(order, other, x))
        assert worst <= divergence_bound(order, radius) + 1e-7


@pytest.mark.parametrize(("order", "radius"), [(2, 0.3), (1.2, 0.7), (15, 0.02)])
def test_the_bound_is_reached_when_one_variance_shrinks(order, radius):
    def density(z):
        shrunk = stats.norm.logpdf(z, scale=math.sqrt(1 - radius))
        return math.exp(order * stats.norm.logpdf(z) + (1 - order) * shrunk)

    integral = integrate.quad(density, -np.inf, np.inf)[0]
    assert divergence_bound(order, radius) == pytest.approx(math.log(integral) / (order - 1), rel=1e-6)


@pytest.mark.parametrize(("rho", "delta"), [(0.001, 1e-6), (0.5, 5e-7), (20, 1e-9)])
def test_the_conversion_agrees_with_opendp(rho, delta, monkeypatch):
    import opendp.prelude as dp

    monkeypatch.setattr("opendp.mod.GLOBAL_FEATURES", {"contrib"})
    space = dp.atom_domain(T=float, nan=False), dp.absolute_distance(T=float)
    gaussian = dp.c.make_zCDP_to_approxDP(dp.m.make_gaussian(*space, scale=(2 * rho) ** -0.5))
    ours = min(converted(order * rho, order, delta) for order in 1 + np.geomspace(0.01, 1e3, 5000))
    assert ours == pytest.approx(gaussian.map(1.0).epsilon(delta), rel=1e-4)


def exact_delta(epsilon, radius, draws):
    """For N(0, 1) against N(0, 1 − r), where the privacy loss is a function of a χ² variable."""
    narrow, chi2 = 1 - radius, stats.chi2(draws)
    high, low = ((2 * loss - draws * math.log(narrow)) * narrow / radius for loss in (epsilon, -epsilon))
    return max(
        chi2.sf(high) - math.exp(epsilon + chi2.logsf(high / narrow)),
        chi2.cdf(low / narrow) - math.exp(epsilon + chi2.logcdf(low)),
    )


@pytest.mark.parametrize(("epsilon", "draws"), [(0.25, 4), (0.25, 4000), (4, 1), (4, 400), (64, 4000)])
def test_the_radius_is_private_by_the_exact_curve_and_not_far_from_the_best(epsilon, draws):
    radius = largest_radius(epsilon, 5e-7, draws)
    assert epsilon_of_draws(radius, draws, 5e-7) <= epsilon < epsilon_of_draws(1.0001 * radius, draws, 5e-7)
    assert exact_delta(epsilon, radius, draws) <= 5e-7
    best = optimize.brentq(lambda r: exact_delta(epsilon, r, draws) - 5e-7, radius / 2, 1.3 * radius)
    assert radius < best


def test_the_radius_at_the_extremes():
    assert largest_radius(1e12, 1e-6, 4000) == LARGEST_RADIUS
    assert largest_radius(1e-14, 1e-300, 10**9) == 0
