import numpy as np

from benchmarks.curators import curator_for
from raymotif.attributes import Attribute
from raymotif.graph import Graph
from raymotif.inference.posterior import fit
from raymotif.motifs import TRIANGLE
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget
from raymotif.privacy.noise import Noise
from raymotif.runtime.inline import InlineExecutor
from raymotif.sdp.low_rank import crossing, worst_crossing
from raymotif.sdp.motif_forms import motif_form
from raymotif.settings.inference import InferenceSettings
from raymotif.strategies.guided.method import Guided

INFERENCE = InferenceSettings()


def cut_error(true, released, motif=TRIANGLE):
    theirs, rng = motif_form(true, motif), np.random.default_rng(0)
    worst = [
        abs(crossing(form, worst_crossing(form, rng)))
        for form in (motif_form(released, motif) - theirs, theirs)
    ]
    return worst[0] / worst[1]


def with_leaves(graph, count=80):
    """With a leaf on each of the first vertices. Leaves are on no triangle, so the descent starves them."""
    stems, size = np.arange(count), graph.vertex_count
    return Graph.from_pairs(
        size + count, np.append(graph.sources, stems), np.append(graph.targets, stems + size)
    )


def declared(*columns):
    return tuple(Attribute.of(f"a{k}", column.tolist()) for k, column in enumerate(columns))


def measurements(graph, epsilon, seed=1, attributes=(), **keywords):
    options = ReleaseOptions(epsilon, insecure_seed=seed, **keywords)
    return Guided().measure(curator_for(graph, Budget(epsilon), Noise(seed), attributes), options)


def posterior_of(measured, chains=1, seed=1, settings=INFERENCE):
    return fit(measured, InlineExecutor(), TRIANGLE, chains, np.random.SeedSequence(seed), settings)


def synthesis(graph, epsilon, seed=1, repetitions=1, attributes=(), executor=None, **keywords):
    options = ReleaseOptions(epsilon, insecure_seed=seed, repetitions=repetitions, **keywords)
    return Guided().synthesise(
        measurements(graph, epsilon, seed, attributes, **keywords), options, executor or InlineExecutor()
    )
