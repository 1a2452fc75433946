"""Every setting of the inference and the synthesis is read, and from the options that were given."""

from dataclasses import fields, is_dataclass, replace

import numpy as np
import pytest

from benchmarks.planted import planted_graph
from benchmarks.small_core import small_core
from raymotif.inference.rim.means import rim_means
from raymotif.motifs import TRIANGLE
from raymotif.options import FOCUSES
from raymotif.privacy.queries.wave_counts import WaveCounts
from raymotif.runtime.inline import InlineExecutor
from raymotif.settings import Settings
from raymotif.synthesis.sparsify import sparsify_graph
from tests.guided.support import declared, measurements, synthesis, with_leaves
from tests.support import community_graph

SMALL = community_graph(60)
PLANTED, CLASSES = planted_graph(300, 2000, group_count=4)
IN_WAVES = small_core(80, first_wave=50, groups=3)
READ = set()


class Watched:
    """Stands in for a record, also after pickling, and notes the dotted name of each field that is read."""

    def __init__(self, record, prefix=""):
        self.record, self.prefix = record, prefix

    def __reduce__(self):
        return Watched, (self.record, self.prefix)

    def __getattr__(self, name):
        value = getattr(self.record, name)
        if is_dataclass(value):
            return Watched(value, f"{self.prefix}{name}.")
        READ.add(self.prefix + name)
        return value


def names(record, prefix):
    for item in fields(record):
        value = getattr(record, item.name)
        yield from names(value, f"{prefix}{item.name}.") if is_dataclass(value) else [prefix + item.name]


def test_no_setting_is_dead():
    watched = Settings(
        IN_WAVES.measuring,
        Watched(IN_WAVES.inference, "inference."),
        Watched(IN_WAVES.synthesis, "synthesis."),
    )
    with_classes = {"attributes": declared(CLASSES), "settings": watched}
    for focus in FOCUSES:
        synthesis(PLANTED, 3, focus=focus, **with_classes)
    synthesis(PLANTED, 3, unweighted_output=True, **with_classes)
    synthesis(PLANTED.with_weights(PLANTED.weights * 3), 3, steps=0, settings=watched)
    synthesis(PLANTED, 1e-3, steps=0, settings=watched)
    for epsilon in (0.2, 0.4):
        synthesis(SMALL, epsilon, steps=0, settings=watched)
    all_core = replace(watched, measuring=Settings().measuring)
    synthesis(with_leaves(community_graph(100, groups=4, inside=0.7)), 2, settings=all_core)
    sparsify_graph(SMALL, 200, TRIANGLE, 0, InlineExecutor(), watched.synthesis.descent)
    every = {*names(IN_WAVES.inference, "inference."), *names(IN_WAVES.synthesis, "synthesis.")}
    assert every - READ == set()


@pytest.mark.parametrize(
    "change",
    [
        {"inference.latent.narrow_dimensions": 6},
        {"inference.chain.temperature": 0.5},
        {"inference.degrees.slice_chances": (0.5, 0.5)},
        {"inference.rim.tries_to_close": 1},
        {"synthesis.descent.share_of_gap": 0.1},
        {"synthesis.style.balanced.sharpening": 3.0, "synthesis.style.faint_to_clear": (50, 60)},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_changed_setting_changes_the_output(change):
    usual, other = (
        synthesis(PLANTED, 3, steps=2, settings=one) for one in (IN_WAVES, IN_WAVES.changed(change))
    )
    assert usual.graph.to_table() != other.graph.to_table()


def test_the_waves_heed_a_setting_while_measuring_and_on_the_saved_counts():
    changed = IN_WAVES.changed({"inference.waves.prior_assortativity": 0.05})
    usual, other = (measurements(PLANTED, 3, settings=one) for one in (IN_WAVES, changed))
    assert not np.array_equal(usual[WaveCounts].query.groups, other[WaveCounts].query.groups)
    assert not np.array_equal(*(rim_means(usual, one.inference).outward for one in (IN_WAVES, changed)))
