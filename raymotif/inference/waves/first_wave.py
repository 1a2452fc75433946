"""The first groups: communities among the few vertices of highest degree, from the answers about them."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from raymotif.inference.answers import Answers
from raymotif.inference.core.likelihood import answers_likelihood
from raymotif.inference.core.sampling import run_chain
from raymotif.inference.leiden import leiden
from raymotif.settings.inference import InferenceSettings


def first_groups(
    answers: Answers,
    degrees: np.ndarray,
    group_count: int,
    seed: np.random.SeedSequence,
    settings: InferenceSettings,
) -> np.ndarray:
    """A group for each member of the `answers`, whose `degrees` are those in the whole graph.

    One short chain draws a few graphs, and Leiden splits their sum, at a resolution that gives enough groups.
    """
    waves = settings.waves
    steps = min(waves.first_steps, waves.first_steps_a_vertex * answers.size)
    likelihood = answers_likelihood(answers, settings)
    run = run_chain(likelihood, settings.latent.narrow_dimensions, steps, seed, settings)
    likely = sp.csr_array(sum(sample.graph.adjacency() for sample in run.samples))
    rng = np.random.default_rng(seed)
    for resolution in waves.resolution_growth ** np.arange(waves.most_resolutions):
        labels = leiden(likely, rng, resolution)
        volumes = np.bincount(labels, degrees, group_count)
        if np.count_nonzero(volumes > waves.least_group_share * volumes.sum() / group_count) >= group_count:
            break
    # The largest communities become the groups, and the other vertices join the one they link to most.
    members = labels[:, None] == np.argsort(-volumes, kind="stable")[:group_count]
    links = likely @ members.astype(float)
    excess = links - np.outer(links.sum(axis=1), links.sum(axis=0)) / (links.sum() + 1e-300)
    return np.where(members.any(axis=1), members.argmax(axis=1), excess.argmax(axis=1))
