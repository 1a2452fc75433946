"""Saved measurements of every version open whole, and damaged ones are refused."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import raymotif
from raymotif.privacy.budget import Charge
from raymotif.privacy.noise_models import Laplace
from raymotif.privacy.queries.degrees import Degrees
from raymotif.privacy.queries.group_totals import GroupTotals
from raymotif.privacy.queries.mixing_table import MixingTable
from raymotif.privacy.queries.pairs import PairAnswers
from raymotif.privacy.queries.rim_degrees import RimDegrees
from raymotif.privacy.queries.triangle_total import TriangleTotal
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.releasing.checkpoint.leftovers import measured_content
from raymotif.stored.measurement_list import digest
from raymotif.stored.measurements import load_measurements, save_measurements
from tests.support import ROOT, assert_same_measurements

SAMPLES = Path(__file__).parent
OLD = sorted(
    path for version in ("v1", "v2", "v2-tables") for path in SAMPLES.glob(f"{version}/*.measurements")
)
NEW = sorted(SAMPLES.glob("v3/*.measurements"))


def sample_name(path):
    return f"{path.parent.name}/{path.stem}"


def content_of(path):
    with np.load(path) as archive:
        arrays = dict(archive)
    return json.loads(arrays.pop("header.json")), arrays


def as_old_fields(measured):
    """The fields of the record that versions 1 and 2 held, but for the mixing tables."""
    size, answers = measured.domain.vertex_count, measured[PairAnswers]
    fields = {"vertex_count": size, "weighted": measured.domain.weighted, "core": answers.query.core}
    fields |= {"answers": answers.value, "pair_epsilon": answers.noise.epsilon}
    for kind, value, epsilon in [
        (Degrees, "degrees", "degree_epsilon"),
        (TriangleTotal, "triangles", "triangle_epsilon"),
        (GroupTotals, "group_totals", "group_epsilon"),
    ]:
        one = measured.get(kind)
        fields |= {value: one.value, epsilon: one.noise.epsilon} if one else {epsilon: 0}
    if one := measured.get(WaveCounts):
        fields |= {"waves": one.query.waves, "groups": one.query.groups, "counts": one.value}
    if one := measured.get(RimDegrees):
        fields |= {"rim_degrees": one.value[:size], "spoke_degrees": one.value[size:]}
    return fields


@pytest.mark.parametrize("path", OLD, ids=sample_name)
def test_an_old_file_is_converted_with_nothing_lost(path):
    saved, (header, arrays) = load_measurements(path), content_of(path)
    protect = {"protect": "weight" if header["receipt"]["weighted"] else "edge"}
    assert (saved.receipt, saved.vertices.ids.to_pylist()) == (header["receipt"] | protect, header["ids"])
    old, converted = header["scalars"] | arrays, as_old_fields(saved.measurements)
    widths, epsilons, tables = (old.pop(f"mixing_{name}", None) for name in ("widths", "epsilons", "tables"))
    for field, value in old.items():
        assert np.array_equal(converted.get(field), value), field
    kept = saved.measurements.all(MixingTable)
    assert [one.noise.epsilon for one in kept] == (
        [] if epsilons is None else epsilons[epsilons > 0].tolist()
    )
    for one in kept:
        assert one.query.width == widths[one.query.row]
        assert np.array_equal(one.value, np.trim_zeros(tables[one.query.row], "b"))
    assert {one.charge for one in saved.measurements} <= {Charge(**one) for one in saved.receipt["charges"]}


@pytest.mark.parametrize("path", NEW, ids=sample_name)
def test_a_file_of_version_3_opens_whole(path):
    saved, (header, arrays) = load_measurements(path), content_of(path)
    assert (saved.receipt, saved.vertices.ids.to_pylist()) == (header["receipt"], header["ids"])
    for one, entry in zip(saved.measurements, header["measurements"], strict=True):
        assert (one.query.name, vars(one.charge)) == (entry["query"], entry["charge"])
        assert {"kind": one.noise.name, **vars(one.noise)} == entry["noise"]
        assert np.array_equal(one.value, arrays[entry["value"]["npy"]])
    assert {one.charge for one in saved.measurements} == {Charge(**one) for one in saved.receipt["charges"]}


@pytest.mark.parametrize("path", OLD + NEW, ids=sample_name)
def test_what_is_opened_can_be_saved_again(path, tmp_path):
    save_measurements(saved := load_measurements(path), tmp_path / "again")
    assert_same_measurements(saved.measurements, load_measurements(tmp_path / "again").measurements)
    assert measured_content(tmp_path / "again") == measured_content(path)
    *others, last = saved.measurements
    changed = replace(saved.measurements, items=(*others, replace(last, value=last.value + 1)))
    assert digest(changed) != measured_content(path)


def asked(**changes):
    """A damage to the fields of a measurement's query."""
    return lambda one: [
        replace(one, query=replace(one.query, **{k: f(vars(one.query)[k]) for k, f in changes.items()}))
    ]


def answered(change):
    return lambda one: [replace(one, value=change(one.value))]


DAMAGES = {
    "a core beyond the vertices": (PairAnswers, asked(core=lambda core: core + 20)),
    "a core out of order": (PairAnswers, asked(core=lambda core: core[::-1])),
    "too few answers": (PairAnswers, answered(lambda bits: bits[1:])),
    "answers that are no bits": (PairAnswers, answered(lambda bits: bits / 2)),
    "no answers": (PairAnswers, lambda one: []),
    "a group too high": (WaveCounts, asked(groups=lambda groups: groups + 3)),
    "a wave too low": (WaveCounts, asked(waves=lambda waves: waves - 1)),
    "too few counts": (WaveCounts, answered(lambda counts: counts[:, 1:])),
    "too many counts": (WaveCounts, answered(lambda counts: np.tile(counts, 2))),
    "counts that are no numbers": (WaveCounts, answered(lambda counts: counts + np.nan)),
    "no totals": (GroupTotals, lambda one: []),
    "no degrees": (Degrees, lambda one: []),
    "degrees twice": (Degrees, lambda one: [one, one]),
    "more than the whole ε": (Degrees, lambda one: [replace(one, noise=Laplace(2, 13))]),
    "next to no ε": (Degrees, lambda one: [replace(one, noise=Laplace(2, 1e-320))]),
    "another sensitivity": (Degrees, lambda one: [replace(one, noise=Laplace(1, 1))]),
    "another noise": (TriangleTotal, lambda one: [replace(one, noise=Laplace(1, 1))]),
    "a table of no attribute": (MixingTable, asked(row=lambda row: row + 2)),
    "a row that is no whole number": (MixingTable, asked(row=bool)),
    "a table too short": (MixingTable, answered(lambda cells: cells[1:])),
}


@pytest.mark.parametrize("damage", DAMAGES)
def test_measurements_whose_parts_do_not_fit_together_are_refused(damage, tmp_path):
    saved, (kind, damaged) = load_measurements(SAMPLES / "v3/rim-tables.measurements"), DAMAGES[damage]
    items = [
        new for one in saved.measurements for new in (damaged(one) if type(one.query) is kind else [one])
    ]
    save_measurements(replace(saved, measurements=replace(saved.measurements, items=items)), tmp_path / "odd")
    with pytest.raises(raymotif.InputError, match="damaged"):
        raymotif.resample(tmp_path / "odd", ray="off")


NEW_QUERY = """
from dataclasses import dataclass
import numpy as np
from raymotif.privacy.query import Statistic, is_table
from raymotif.privacy.units import BY_EDGE

@dataclass(frozen=True)
class Hubs(Statistic):
    name = "hubs"
    least: int
    sensitivities = {BY_EDGE: 2}

    def exact(self, graph, domain):
        return np.array([np.count_nonzero(graph.degrees() >= self.least)])

    def is_answered_by(self, value, domain):
        return is_table(value, 1)
"""
MEASURING_IT = """
import sys
from dataclasses import replace
from raymotif.privacy import queries
queries.__path__.append(sys.argv[1])
from benchmarks.curators import curator_for
from raymotif.privacy.budget import Budget, Charge
from raymotif.privacy.noise import Noise
from raymotif.privacy.queries.hubs import Hubs
from raymotif.stored.measurements import load_measurements, save_measurements

saved = load_measurements(sys.argv[2])
hubs = curator_for(saved.vertices, Budget(1), Noise(0)).measure(Hubs(3), Charge("hubs", 1))
save_measurements(replace(saved, measurements=saved.measurements.adding(hubs)), sys.argv[3])
again = load_measurements(sys.argv[3]).measurements[Hubs]
assert (again.query, again.noise, again.value) == (Hubs(3), hubs.noise, hubs.value)
"""


def test_a_new_measurement_is_one_file_and_a_release_without_it_asks_for_an_upgrade(tmp_path):
    (tmp_path / "hubs.py").write_text(NEW_QUERY)
    arguments = tmp_path, SAMPLES / "v3/unweighted.measurements", tmp_path / "later"
    subprocess.run([sys.executable, "-c", MEASURING_IT, *arguments], cwd=ROOT, check=True)
    with pytest.raises(raymotif.InputError, match=r"does not know\. Upgrade"):
        load_measurements(tmp_path / "later")
