"""The estimate, spread over the executor: a chain in each repetition, pooled by tasks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.executor import Executor, Shared, Tasks
from raymotif.graph import Graph, pair_count
from raymotif.inference.core.calibration import Calibration, calibrate
from raymotif.inference.core.chain import NARROW, WIDE
from raymotif.inference.core.evidence import gather_evidence
from raymotif.inference.core.passes import ParallelMap, part_count
from raymotif.inference.core.posterior import (
    Estimate,
    Snapshot,
    join_strips,
    pool_strips,
    take_snapshots,
    with_weight_noise,
)
from raymotif.inference.core.totals import count_triangles
from raymotif.inference.rim.outline import Outline
from raymotif.inference.tiles import dealt_strips
from raymotif.motifs import TRIANGLE, Motif
from raymotif.privacy.measurements import Measurements
from raymotif.triangles import triangle_total

_MOST_STEPS, _FEWEST_STEPS = 800, 180
_PAIR_VISITS = 1.2e9  # of one chain
# The weakest members of a core that was cut from a larger graph are slow to settle.
_STEPS_WITH_A_RIM, _PAIR_VISITS_WITH_A_RIM = 280, 7e9
_LARGEST_WIDE_CORE = 2500
_LEAST_POOLING_TASKS = 4
_DRAWS = 4


@dataclass(frozen=True, eq=False, repr=False)
class Belief:
    """What the measurements say about the core."""

    estimate: Estimate
    draws: list[Graph]
    calibration: Calibration


def estimate_core(
    executor: Executor,
    measured: Measurements,
    outline: Outline | None,
    motif: Motif,
    chains: int,
    seed: np.random.SeedSequence,
) -> Belief:
    size = len(measured.core)
    strips = dealt_strips(size, max(_LEAST_POOLING_TASKS, part_count(size)))
    chain_seeds, pooling_seeds, (last_seed,) = (seed.spawn(count) for count in (chains, len(strips), 1))
    evidence = executor.share(gathered := gather_evidence(measured, outline))
    # Two models err differently, so their mean is better than either. The wide one takes longer.
    steps, widths = _chain_steps(measured), (WIDE if size <= _LARGEST_WIDE_CORE else NARROW, NARROW)
    cpus = min(executor.cpu_count() // chains, part_count(size))
    runs = executor.repeat(
        _chain, [(evidence, cpus, widths[k % 2], steps, one) for k, one in enumerate(chain_seeds)]
    )
    # Latest first, and the chains in turn, so that any few are a fair sample.
    snapshots = [run[-turn] for turn in range(1, min(map(len, runs)) + 1) for run in runs]

    pooled, rough_total = executor.share(snapshots), triangle_total(snapshots[0].graph)
    halves = _in_first_half(len(snapshots), chains)
    calls = [
        (evidence, pooled, halves, rough_total, *part) for part in zip(strips, pooling_seeds, strict=True)
    ]
    estimate = join_strips(size, executor.run_each(pool_strips, calls))
    rng = np.random.default_rng(last_seed)
    draws = [with_weight_noise(gathered, one.graph, rng) for one in snapshots[:_DRAWS]]
    counts = executor.run(count_triangles, measured, estimate, draws) if motif is TRIANGLE else None
    return Belief(estimate, draws, calibrate(measured, gathered, estimate, motif, counts, rng))


def _in_first_half(count: int, chains: int) -> np.ndarray:
    """For each snapshot, whether it is from the first half of the chains, or of a lone chain's turns."""
    places = np.arange(count)
    return places < count / 2 if chains == 1 else places % chains < chains / 2


def _chain_steps(measured: Measurements) -> int:
    """Large cores get shorter chains for speed. Tiny cores and sure answers need no long ones."""
    size = len(measured.core)
    affordable = max(_PAIR_VISITS / pair_count(size), _FEWEST_STEPS)
    if size < measured.vertex_count:
        affordable = max(affordable, min(_STEPS_WITH_A_RIM, _PAIR_VISITS_WITH_A_RIM / pair_count(size)))
    return int(min(affordable, 24 + 5 * size, np.clip(1200 / measured.pair_epsilon, 60, _MOST_STEPS)))


def _chain(
    tasks: Tasks, evidence: Shared, cpus: int, dimensions: int, steps: int, seed: np.random.SeedSequence
) -> list[Snapshot]:
    """One task, or with CPUs to spare, several for each step. The snapshots are the same."""
    if cpus < 2:
        return tasks.run(take_snapshots, evidence, dimensions, steps, seed)
    helpers = ParallelMap(
        lambda task, calls: tasks.run_each(task, [(evidence, *call) for call in calls]), cpus
    )
    return take_snapshots(tasks.fetch(evidence), dimensions, steps, seed, helpers)
