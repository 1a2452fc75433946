"""The faults that `benchmarks.faults` plants. Each would weaken the privacy of a release, or its accounts."""

from __future__ import annotations

from typing import NamedTuple


class Fault(NamedTuple):
    name: str
    file: str  # in raymotif/
    right: str  # text that stands in that file exactly once
    wrong: str
    tests: str  # the test files to run first, with spaces between them


NOISE = "tests/privacy/test_noise.py"
CALIBRATION = "tests/privacy/test_calibration.py"
ACCOUNTS = "tests/privacy/test_accounts.py"
NEIGHBOURS = "tests/privacy/test_measurements.py"
WAVES = "tests/privacy/test_waves.py"
MIXING = "tests/privacy/test_mixing_tables.py"
PAPER = "tests/paper/test_method.py"
PAPER_NOISE = "tests/paper/test_measurements.py"
PAPER_BOUNDS = "tests/paper/test_sensitivity.py"
UNITS = "tests/privacy/test_units.py"
RENYI = "tests/paper/test_renyi.py"
QUERY_NOISE = "tests/queries/test_measurement.py"
QUERY = "tests/queries/test_query.py"

# fmt: off
FAULTS = [
    # The samplers.
    Fault("flips-too-rare", "privacy/noise.py",
          "_logistic(-min(epsilon,", "_logistic(-min(1.3 * epsilon,", NOISE),
    Fault("geometric-truncated", "privacy/noise.py",
          "draws[running] += 1 << digits", "draws[running] |= 1 << digits", NOISE),
    Fault("opendp-scale-too-small", "privacy/noise.py", "(1 / rate,", "(0.7 / rate,", NOISE),
    Fault("bulk-laplace-one-sided", "privacy/noise.py", " - self.geometric(rate, size)", "", NOISE),
    Fault("normals-too-narrow", "privacy/noise.py", "return ndtri(", "return 0.7 * ndtri(", PAPER_NOISE),
    Fault("insecure-generator", "privacy/noise.py",
          "os.urandom(count)", "np.random.default_rng().bytes(count)", NOISE),
    Fault("stream-always-seeded", "privacy/noise.py",
          "Noise(self._seed,", "Noise(self._seed or 0,", CALIBRATION),
    Fault("nearest-rounding", "privacy/real_values.py", "noise.round_at_random(", "np.rint(", CALIBRATION),
    Fault("grid-rate-ignores-rounding", "privacy/real_values.py",
          "math.log1p(epsilon / GRID)", "(epsilon / GRID)", NOISE),
    Fault("chunks-share-noise", "privacy/real_values.py",
          "noise.laplace(", 'noise.stream("chunk").laplace(', CALIBRATION),
    Fault("margin-too-small", "privacy/real_values.py",
          "-math.log(chance)", "-0.7 * math.log(chance)", PAPER_NOISE),

    # The budget and the ledger.
    Fault("charge-skipped", "privacy/curator.py", "self.budget.charge(charge)", "pass", NEIGHBOURS),
    Fault("stream-reused", "privacy/curator.py", "{len(self.budget.charges)}/", "", ACCOUNTS),
    Fault("epsilon-not-deducted", "privacy/budget.py",
          "self._epsilon_left -= Fraction(charge.epsilon)", "pass", NEIGHBOURS),
    Fault("delta-not-deducted", "privacy/budget.py",
          "self._delta_left -= Fraction(charge.delta)", "pass", ACCOUNTS),
    Fault("shares-rounded-up", "privacy/budget.py",
          "_float_below(Fraction(whole)", "float(Fraction(whole)", ACCOUNTS),
    Fault("ledger-charge-skipped", "releasing/paying.py", "account.charge(entry)", "None", ACCOUNTS),
    Fault("ledger-charged-half", "releasing/paying.py",
          "epsilon=options.epsilon,", "epsilon=options.epsilon / 2,", ACCOUNTS),
    Fault("ledger-charged-no-delta", "releasing/paying.py",
          "method_named(options.method).delta(options)", "0.0", ACCOUNTS),
    Fault("ledger-ignores-delta", "stored/ledger.py", ' and delta <= left["delta"]', "", ACCOUNTS),
    Fault("release-always-seeded", "runtime/coordinator.py",
          "Noise(options.insecure_seed)", "Noise(options.insecure_seed or 0)", CALIBRATION),
    Fault("weight-unit-ignored", "releasing/stages.py",
          "(factor if graph.weighted else 1)", "1", CALIBRATION),
    Fault("weights-not-in-units", "releasing/stages.py", "1 / unit.weight)", "1.0)", CALIBRATION),

    # Units, and the noise that the curator adds.
    Fault("unit-ignored", "privacy/units.py",
          "relation.value == (self.name, domain.weighted)", "relation.value[1] == domain.weighted", UNITS),
    Fault("unit-of-another-domain", "privacy/units.py",
          "relation.value == (self.name, domain.weighted)", "relation.value[0] == self.name", UNITS),
    Fault("mechanisms-need-no-proof", "privacy/curator.py",
          "self.unit.neighbours(self.domain, proved, charge.name)", "pass", UNITS),
    Fault("curator-spends-more", "privacy/curator.py",
          "self.unit, charge.epsilon)", "self.unit, 1.3 * charge.epsilon)", CALIBRATION),
    Fault("laplace-ignores-sensitivity", "privacy/noise_models.py",
          "(exact, self.sensitivity,", "(exact, 1,", CALIBRATION),
    Fault("answers-too-true", "privacy/noise_models.py",
          "flips(self.epsilon", "flips(1.3 * self.epsilon", CALIBRATION),
    Fault("edges-never-flipped", "privacy/noise_models.py", "^= exact", "|= exact", CALIBRATION),

    # Degrees, triangles and pairs.
    Fault("degree-sensitivity-one", "privacy/queries/degrees.py", "BY_EDGE: 2", "BY_EDGE: 1", NEIGHBOURS),
    Fault("strength-sensitivity-one", "privacy/queries/degrees.py",
          "BY_WEIGHT: 2", "BY_WEIGHT: 1", NEIGHBOURS),
    Fault("total-sensitivity-too-small", "privacy/queries/total_weight.py",
          "BY_EDGE: 1", "BY_EDGE: 0.7", NEIGHBOURS),
    Fault("ladder-twice-epsilon", "privacy/mechanisms/ladder.py",
          "noise.epsilon / noise", "2 * noise.epsilon / noise", CALIBRATION),
    Fault("ladder-width-capped", "privacy/mechanisms/ladder.py",
          "= most_shared_neighbours(graph),", "= min(most_shared_neighbours(graph), 6),", CALIBRATION),
    Fault("ladder-rungs-too-steep", "privacy/mechanisms/ladder.py",
          "(epsilon / 2,", "(epsilon / 1.4,", NOISE),
    Fault("ladder-search-stops-early", "privacy/mechanisms/ladder.py",
          "(degrees > most)", "(degrees > most + 1)", CALIBRATION),
    Fault("ladder-takes-weights", "privacy/queries/triangle_total.py",
          "{BY_EDGE: 1}", "dict.fromkeys(Neighbours, 1)", UNITS),
    Fault("flips-take-weights", "privacy/queries/pairs.py",
          "{BY_EDGE: 1}", "dict.fromkeys(Neighbours, 1)", UNITS),
    Fault("pair-sensitivity-too-small", "privacy/queries/pairs.py",
          "BY_WEIGHT: 1", "BY_WEIGHT: 0.7", NEIGHBOURS),
    Fault("baseline-wrong-share", "strategies/baselines.py",
          '"pairs", options.epsilon)', '"pairs", options.epsilon / 2)', ACCOUNTS),

    # Waves and groups.
    Fault("core-pairs-counted-too", "privacy/mechanisms/waves.py", "graph.outside(core)", "graph", WAVES),
    Fault("pairs-counted-at-both-ends", "privacy/mechanisms/waves.py",
          "counted = earlier[edges.col]", "counted = groups[edges.col] >= 0", WAVES),
    Fault("own-wave-counted", "privacy/mechanisms/waves.py",
          "= earlier[edges.col]", "= self.__waves[edges.col] >= 0", WAVES),
    Fault("vertex-asked-again", "privacy/mechanisms/waves.py",
          "!= np.count_nonzero(earlier) + len(wave)", "< 0", WAVES),
    Fault("counts-too-exact", "privacy/queries/wave_counts.py", "BY_EDGE: 1", "BY_EDGE: 0.7", WAVES),
    Fault("weighted-counts-too-exact", "privacy/queries/wave_counts.py",
          "BY_WEIGHT: 1", "BY_WEIGHT: 0.7", WAVES),
    Fault("waves-share-noise", "privacy/mechanisms/waves.py",
          "__whole_noise[wave]", "__whole_noise[: len(wave)]", WAVES),
    Fault("core-answers-too-true", "privacy/mechanisms/waves.py",
          "domain, noise, self", "domain, type(noise)(1, 1.3 * noise.epsilon), self", CALIBRATION),
    Fault("group-totals-too-exact", "privacy/queries/group_totals.py",
          "BY_EDGE: 1", "BY_EDGE: 0.7", NEIGHBOURS),
    Fault("group-totals-lose-edges", "privacy/queries/group_totals.py",
          "np.sort([self.groups[graph.sources], self.groups[graph.targets]], axis=0)",
          "[self.groups[graph.sources], self.groups[graph.targets]]", WAVES),

    # Queries.
    Fault("query-epsilon-not-split", "privacy/mechanisms/cuts.py",
          "share(charge.epsilon, 1, len(sets))", "charge.epsilon", QUERY_NOISE),
    Fault("query-ladder-too-narrow", "privacy/mechanisms/cuts.py",
          "ladder_offset(width,", "ladder_offset(width * 7 // 10,", QUERY_NOISE),
    Fault("query-edge-crosses-one-set", "privacy/mechanisms/cuts.py",
          "2 * most_memberships", "most_memberships", QUERY_NOISE),
    Fault("query-bound-too-exact", "privacy/mechanisms/cuts.py", "BY_EDGE: 1", "BY_EDGE: 0.7", NEIGHBOURS),
    Fault("query-interval-from-true-width", "privacy/mechanisms/cuts.py",
          "measured.value[0] + ", "first_width(curator._Curator__graph, motif, sets) + ", QUERY_NOISE),
    Fault("query-takes-weights", "privacy/mechanisms/cuts.py", "[BY_EDGE])", "list(Neighbours))", UNITS),
    Fault("query-width-misses-one-side", "privacy/mechanisms/cut_widths.py",
          "max(most, most_shared_neighbours(across))", "most", QUERY_NOISE),
    Fault("query-width-of-first-set", "privacy/mechanisms/cut_widths.py",
          "in sets:", "in sets[:1]:", QUERY_NOISE),
    Fault("query-wedges-capped-as-triangles", "privacy/mechanisms/cut_widths.py",
          "(1 if motif is TRIANGLE else 2)", "1", QUERY_NOISE),
    Fault("query-ledger-charge-skipped", "queries/asking.py",
          "account.charge(entry)", "pass", QUERY),
    Fault("query-spends-twice", "queries/asking.py",
          "Budget(options.epsilon)", "Budget(2 * options.epsilon)", QUERY),
    Fault("query-always-seeded", "queries/asking.py",
          "Noise(options.insecure_seed)", "Noise(options.insecure_seed or 0)", QUERY),
    Fault("query-weights-not-in-units", "queries/asking.py",
          "read.weights / unit.weight", "read.weights", QUERY),
    Fault("query-shows-vertex-count", "queries/asking.py",
          ' if reading.vertex_source == "list" else None', "", QUERY),

    # Mixing tables.
    Fault("mixing-too-exact", "privacy/queries/mixing_table.py", "BY_EDGE: 1", "BY_EDGE: 0.7", MIXING),
    Fault("mixing-counts-both-ends", "privacy/queries/mixing_table.py",
          "width), graph.weights)", "width), 2 * graph.weights)", MIXING),
    Fault("tables-from-true-total", "strategies/guided/measuring.py",
          "(domain, total, options", "(domain, curator._Curator__graph.edge_count, options", MIXING),

    # The method `paper`.
    Fault("paper-wrong-share", "strategies/paper/charges.py", '"steps": (3, 1)', '"steps": (2, 1)', PAPER),
    Fault("paper-one-repetition-priced", "privacy/paper/draws.py",
          "max(repetitions * steps, 1)", "max(steps, 1)", PAPER),
    Fault("paper-repetitions-share-noise", "privacy/paper/draws.py", "str(repetition)", '"0"', PAPER_NOISE),
    Fault("paper-draws-never-run-out", "privacy/paper/draws.py", "self.__left -= 1", "pass", PAPER_NOISE),
    Fault("paper-lambda-too-small", "privacy/paper/draws.py",
          "sensitivity * (1 + exact) / exact", "sensitivity / exact", PAPER_BOUNDS),
    Fault("paper-anchors-not-split", "privacy/paper/bounds.py",
          "share(charge.epsilon, 1, count)", "charge.epsilon", PAPER_NOISE),
    Fault("paper-anchors-too-exact", "privacy/paper/bounds.py",
          "(weights, 1,", "(weights, 0.7,", PAPER_NOISE),
    Fault("paper-matrix-counted-once", "privacy/paper/bounds.py",
          "ENTRIES_AN_INSTANCE = 12", "ENTRIES_AN_INSTANCE = 6", PAPER_BOUNDS),
    Fault("paper-leverage-ignores-clip", "privacy/paper/bounds.py",
          "self.clip if self.motif is TRIANGLE else 1.0", "1.0", PAPER_BOUNDS),
    Fault("paper-margin-misses-neighbours", "privacy/paper/bounds.py",
          "charge.delta) + 1", "charge.delta)", PAPER_NOISE),
    Fault("paper-target-not-clipped", "privacy/paper/gap.py",
          "graph, self.clip", "graph, np.inf", PAPER_BOUNDS),
    Fault("paper-draws-not-composed", "privacy/paper/renyi.py",
          "draws * divergence_bound", "draws**0.5 * divergence_bound", RENYI),
    Fault("paper-selection-twice-epsilon", "privacy/paper/selection.py",
          "(2 * _SENSITIVITY_IN_STEPS)", "_SENSITIVITY_IN_STEPS", PAPER_NOISE),
    Fault("paper-selection-exact", "privacy/paper/selection.py",
          "self.__noise.choose(scores, self.__rate)", "scores.index(min(scores))", PAPER_NOISE),
]
# fmt: on
