"""The quick, seeded form of the audit in benchmarks/."""

import numpy as np
import pytest
from scipy.stats import mannwhitneyu

from benchmarks.auditing import (
    COMMON,
    MEASUREMENTS,
    PLANTED_FAULTS,
    WHOLE_RELEASES,
    WITH_A_RIM,
    epsilon_lower_bound,
    whole_release,
)

EPSILON = 1


def name(audit):
    return f"{audit.subject}, {audit.neighbours.name}"


SLOW = [audit for audit in WHOLE_RELEASES if audit.subject.startswith(("`guided", "`paper"))]
SMOKE_TRIALS = 50


@pytest.mark.parametrize("audit", SLOW, ids=name)
def test_smoke_no_slow_release_gives_its_graph_away(audit):
    """A smoke test. So few trials show a release without noise, but seldom one at twice its ε.

    The power for `guided` is in the audits of all its measurements, below.
    """
    assert audit.lower_bound(EPSILON, SMOKE_TRIALS) <= EPSILON


def test_the_smoke_test_can_fail():
    assert whole_release("guided", COMMON).lower_bound(30 * EPSILON, SMOKE_TRIALS) > EPSILON


@pytest.mark.parametrize("audit", [audit for audit in WHOLE_RELEASES if audit not in SLOW], ids=name)
def test_no_quick_release_shows_more_than_epsilon(audit):
    assert audit.lower_bound(EPSILON, trials=200) <= EPSILON


@pytest.mark.parametrize("audit", MEASUREMENTS, ids=name)
def test_each_measurement_shows_something_and_no_more_than_epsilon(audit):
    without, with_change = audit.observations(EPSILON, trials=600)
    assert epsilon_lower_bound(without, with_change) <= EPSILON
    # The bound rests on one threshold and half the trials, so it is often 0 where ε is shared among values.
    assert mannwhitneyu(without, with_change).pvalue.min() < 1e-3


@pytest.mark.parametrize(
    ("fault", "audit"),
    [
        (fault, audit)
        for fault, audit in PLANTED_FAULTS
        if not audit.subject.startswith("`guided") and audit is not WITH_A_RIM
    ],
    ids=lambda part: getattr(part, "__name__", None) or name(part),
)
def test_planted_faults_are_caught(fault, audit):
    with fault():
        assert audit.lower_bound(EPSILON, trials=1500 if audit in MEASUREMENTS else 500) > EPSILON


def test_the_bound_is_close_below_the_truth_and_nil_for_one_distribution():
    rng = np.random.default_rng(0)
    first, second = rng.laplace(size=(2, 20_000, 3))
    assert epsilon_lower_bound(first, second) == 0
    assert 0.85 < epsilon_lower_bound(first, second + np.array([0, 1, 0])) < 1
