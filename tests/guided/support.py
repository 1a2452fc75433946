import numpy as np

from benchmarks.curators import curator_for
from raymotif.attributes import Attribute
from raymotif.motifs import TRIANGLE
from raymotif.options import ReleaseOptions
from raymotif.privacy.budget import Budget
from raymotif.privacy.noise import Noise
from raymotif.runtime.inline import InlineExecutor
from raymotif.sdp.low_rank import crossing, worst_crossing
from raymotif.sdp.motif_forms import motif_form
from raymotif.strategies.guided.method import Guided


def cut_error(true, released, motif=TRIANGLE):
    theirs, rng = motif_form(true, motif), np.random.default_rng(0)
    worst = [
        abs(crossing(form, worst_crossing(form, rng)))
        for form in (motif_form(released, motif) - theirs, theirs)
    ]
    return worst[0] / worst[1]


def declared(*columns):
    return tuple(Attribute.of(f"a{k}", column.tolist()) for k, column in enumerate(columns))


def measurements(graph, epsilon, seed=1, attributes=(), **keywords):
    options = ReleaseOptions(epsilon, insecure_seed=seed, **keywords)
    return Guided().measure(curator_for(graph, Budget(epsilon), Noise(seed), attributes), options)


def synthesis(graph, epsilon, seed=1, repetitions=1, attributes=(), executor=None, **keywords):
    options = ReleaseOptions(epsilon, insecure_seed=seed, repetitions=repetitions, **keywords)
    return Guided().synthesise(
        measurements(graph, epsilon, seed, attributes, **keywords), options, executor or InlineExecutor()
    )
