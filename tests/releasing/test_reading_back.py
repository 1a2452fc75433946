"""Whatever a release keeps can be read back, and fits in the room that was held for it."""

import itertools
import os
from pathlib import Path

import numpy as np
import pyarrow as pa
import pytest

import raymotif
from benchmarks.small_core import small_core
from raymotif.io import LabelledGraph
from raymotif.privacy.queries.mixing_table import MixingTable
from raymotif.releasing import stages
from raymotif.releasing.checkpoint.room import checkpoint_bytes
from raymotif.runtime.coordinator import Coordinator
from raymotif.settings import Settings
from raymotif.stored.made_graph import MadeGraph, load_made_graph, save_made_graph
from raymotif.stored.measurements import load_measurements
from tests.releasing.interrupting import GUIDED, RELEASE, before, ctrl_c
from tests.releasing.support import charges
from tests.support import SHARED, assert_same_measurements, needs_shared, random_graph

pytestmark = pytest.mark.usefixtures("output_folder")
# One from each stretch in which the schedule makes other measurements.
EPSILONS = (0.01, 0.1, 0.4, 1, 2, 8)
REGIMES = {
    "small": Settings(),
    "large, yet all core": Settings().changed({"measuring.schedule.small": 10}),
    "with a rim": small_core(16, 10, 3),
}
BRIEF = {"repetitions": 1, "steps": 1, "ray": "off"}


def random_roster(rng, size):
    """Up to three attributes: of one value, of a few, or of nearly one for each vertex, and with gaps."""
    columns = {"id": list(range(size))}
    for name in "abc"[: rng.integers(1, 4)]:
        values = rng.integers(rng.choice([1, 2, 7, size]), size=size)
        columns[name] = [
            None if gap else int(v) for v, gap in zip(values, rng.random(size) < 0.1, strict=True)
        ]
    return {"vertices": pa.table(columns), "attributes": list(columns)[1:]}


def measure_and_reload(rng, epsilon, weighted, attributes, settings):
    """Stops after the measuring, and returns the measurements as made and as loaded."""
    size = int(rng.integers(20, 40))
    graph = random_graph(size, rng.choice([0.05, 0.3, 0.95]), rng.integers(1000), weighted)
    weights = {"weight": graph.weights} if weighted else {}
    table = pa.table({"source": graph.sources, "target": graph.targets, **weights})
    options = random_roster(rng, size) if attributes else {"vertices": range(size)}
    options |= {
        "motif": str(rng.choice(["triangle", "wedge", "edge"])) if attributes else "triangle",
        "insecure_seed": int(rng.integers(1000)),
        "settings": settings,
    }
    made = []

    def stop(coordinator):
        made.append(coordinator.measurements())
        raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patched, pytest.raises(KeyboardInterrupt):
        patched.setattr(Coordinator, "synthesise", stop)
        raymotif.release(
            table, epsilon, save_measurements="kept", force=True, start_over=True, **options, **BRIEF
        )
    return made[0], load_measurements("kept")


@pytest.mark.parametrize("regime", REGIMES)
def test_measurements_of_every_schedule_are_saved_loaded_and_resampled(regime):
    rng, resampled, names = np.random.default_rng(0), set(), set()
    for epsilon, weighted, attributes in itertools.product(EPSILONS, (False, True), (False, True)):
        made, saved = measure_and_reload(rng, epsilon, weighted, attributes, REGIMES[regime])
        assert_same_measurements(made, saved.measurements)
        assert np.array_equal(made.domain.codes, saved.measurements.domain.codes)
        vertices = saved.vertices.labelling(random_graph(made.domain.vertex_count, 0.5, 0, weighted))
        assert os.path.getsize("kept") <= checkpoint_bytes(vertices, "guided")
        branch = frozenset(charge["name"].rstrip(" 123") for charge in saved.receipt["charges"])
        names |= branch
        if (branch, weighted) not in resampled:
            resampled.add((branch, weighted))
            assert raymotif.resample("kept", ray="off").graph.has_vertices_of(saved.vertices)
    everywhere = {"pairs", "degrees", "triangle total", "edge count", "total weight", "mixing table"}
    assert names >= everywhere | ({"group totals"} if regime == "with a rim" else set())


@pytest.mark.parametrize("method", ["guided", "laplace"])
@pytest.mark.parametrize("weighted", [False, True])
def test_the_room_held_is_enough_for_a_graph_whose_pairs_outweigh_its_ids(method, weighted, state):
    size = 900 if method == "guided" else 200
    graph = LabelledGraph(random_graph(size, 0.01, 0, weighted), [f"é{k:03}" for k in range(size)])
    with before(Coordinator, "synthesise"), pytest.raises(KeyboardInterrupt):
        raymotif.release(graph, 1, method=method, ray="off")
    kept = max(path.stat().st_size for path in state.rglob("*") if path.is_file())
    assert kept <= checkpoint_bytes(graph, method) < 2.5 * kept


@pytest.mark.parametrize("density", [0, 0.5])
def test_a_made_graph_comes_back_as_it_was(density, tmp_path):
    made = raymotif.release("graph.csv", 1, method="rr", ray="off")
    graph = made.graph.labelling(random_graph(30, density, 0, weighted=True))
    save_made_graph(MadeGraph(graph, made.receipt, "an id"), tmp_path / "made")
    loaded = load_made_graph(tmp_path / "made")
    assert (loaded.graph.to_arrow(), loaded.receipt, loaded.charge_id) == (
        graph.to_arrow(),
        made.receipt,
        "an id",
    )


def test_measurements_that_cannot_be_read_back_are_not_relied_on(command, for_nothing, monkeypatch):
    monkeypatch.setattr(stages, "save_measurements", lambda saved, path, force: Path(path).touch())
    with before(Coordinator, "synthesise", ctrl_c):
        stopped = command(RELEASE, GUIDED, "--save-measurements kept")
    assert stopped.returncode == 130
    assert "could not be kept" in stopped.stderr
    assert "NOT saved" in stopped.stderr
    for_nothing(RELEASE, GUIDED)  # Ctrl-C has waited for the graph
    assert charges() == [2]


@needs_shared
def test_a_school_with_its_grades_is_interrupted_and_finished_on_one_charge(command, cut_short, for_nothing):
    school = SHARED / "graphs/addhealth-10"
    words = "release", school.with_suffix(".csv"), "--vertices", school.with_suffix(".vertices.csv")
    words += (
        "--attributes grade --epsilon 2 --output a.csv --ledger ledger.db --dataset graph --ray off",
        GUIDED,
    )
    cut_short(*words, "--save-measurements kept")
    assert load_measurements("kept").measurements.all(MixingTable)
    for_nothing(*words)
    assert charges() == [2]
