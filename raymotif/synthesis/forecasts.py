"""What a release may expect of itself, judged by graphs that could have given the measurements."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.inference.core.calibration import Calibration
from raymotif.inference.leiden import leiden, modularity
from raymotif.motifs import TRIANGLE, Motif
from raymotif.synthesis.expected_error import CUT_KINDS, ExpectedError, expected_error, telling_cuts
from raymotif.triangles import triangle_total


def cut_score(
    executor: Executor,
    release: Graph,
    draws: list[Graph],
    calibration: Calibration,
    motif: Motif,
    rng: np.random.Generator,
    made_up: float = 0.0,
) -> ExpectedError:
    """`made_up` triangles are in the output besides those of `release`."""
    shared = executor.share(release.to_table())
    batches = [[kind] for kind in CUT_KINDS] if executor.cpu_count() > len(draws) else [CUT_KINDS]
    drawn = [(executor.share(draw.to_table()), int(rng.integers(2**63))) for draw in draws]
    calls = [
        (shared, draw, motif, calibration.factor, seed, kinds) for draw, seed in drawn for kinds in batches
    ]
    cuts = np.hstack(executor.run_each(telling_cuts, calls)).reshape(2, len(draws), -1)
    held = triangle_total(release) if motif is TRIANGLE else 0.0
    return expected_error(cuts, calibration, release.weighted, held, made_up)


def communities_kept(
    executor: Executor, release: Graph, draws: list[Graph], rng: np.random.Generator
) -> float:
    """The modularity that the release's communities have in the draws, over that of the draws' own."""
    labels = leiden(release.adjacency(), rng)
    calls = [(labels, draw.to_table(), int(rng.integers(2**63))) for draw in draws[:2]]
    ours, best = np.sum(executor.run_each(_modularities, calls), axis=0)
    return float(np.clip(ours / best, 0, 1)) if best > 0 else 0.0


def _modularities(labels: np.ndarray, draw: pa.Table, seed: int) -> tuple[float, float]:
    weights = Graph.from_table(draw).adjacency()
    return modularity(weights, labels), modularity(weights, leiden(weights, np.random.default_rng(seed)))
