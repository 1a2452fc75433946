"""The first groups: communities among the few vertices of highest degree, from the answers about them."""

from __future__ import annotations

import numpy as np
import scipy.sparse as sp

from raymotif.inference.answers import among
from raymotif.inference.core.chain import NARROW
from raymotif.inference.core.evidence import gather_evidence
from raymotif.inference.core.posterior import take_snapshots
from raymotif.inference.leiden import leiden
from raymotif.privacy.measurements import Measurements

_STEPS = 200
_RESOLUTIONS = 1.2 ** np.arange(12)
# A community with less than this share of an average group's degrees does not count as one.
_LEAST_SHARE = 0.25


def seed_groups(
    measured: Measurements,
    vertices: np.ndarray,
    degrees: np.ndarray,
    group_count: int,
    seed: np.random.SeedSequence,
) -> np.ndarray:
    """A group for each of `vertices`, which are sorted and in the core, and have these `degrees`."""
    snapshots = take_snapshots(
        gather_evidence(among(measured, vertices)), NARROW, min(_STEPS, 2 * len(vertices)), seed
    )
    likely = sp.csr_array(sum(snapshot.graph.adjacency() for snapshot in snapshots))
    rng = np.random.default_rng(seed)
    for resolution in _RESOLUTIONS:
        labels = leiden(likely, rng, resolution)
        volumes = np.bincount(labels, degrees, group_count)
        if np.count_nonzero(volumes > _LEAST_SHARE * volumes.sum() / group_count) >= group_count:
            break
    # The largest communities become the groups, and the other vertices join the one they link to most.
    members = labels[:, None] == np.argsort(-volumes, kind="stable")[:group_count]
    links = likely @ members.astype(float)
    excess = links - np.outer(links.sum(axis=1), links.sum(axis=0)) / (links.sum() + 1e-300)
    return np.where(members.any(axis=1), members.argmax(axis=1), excess.argmax(axis=1))
