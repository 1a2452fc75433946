"""The SDP on the gap between a synthetic graph and the private one. All that it yields is private."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from raymotif.domain import GraphDomain
from raymotif.graph import Graph
from raymotif.motifs import Motif
from raymotif.privacy.paper.bounds import clipped_matrix
from raymotif.sdp import log_det


@dataclass(frozen=True)
class GapProblem:
    """The public part of: maximise ⟨M, X⟩ + λ·logdet X over positive definite X with a unit diagonal.

    M = [[0, Δ], [Δ, 0]], and Δ = A(current) − A(private).
    """

    motif: Motif
    clip: float
    sensitivity: float  # s: the most that M moves between neighbours, in entrywise ℓ₁
    regulariser: float  # λ
    solver: str

    def target(self, graph: Graph) -> np.ndarray:
        """A(private), (n, n). It is dense, so that its size in Ray's store says nothing."""
        return self.motif.matrix(clipped_matrix(graph, self.clip))


def solve_gap(
    problem: GapProblem, target: np.ndarray, weights: np.ndarray, tolerance: float, start: np.ndarray | None
) -> log_det.Point:
    """A task: the SDP's solution at `weights`, which has one value for each pair.

    The result has one size whatever the data, and leaves out how the solve went.
    """
    d = problem.motif.matrix(GraphDomain(len(target)).to_matrix(weights))
    d -= target
    d /= problem.regulariser
    if problem.solver == "scs":
        from raymotif.sdp.scs import solve_with_scs

        # SCS has no certificate, so its answer is only where Newton's method starts.
        if answer := solve_with_scs(d):
            _, start = answer
    solution = log_det.solve(d, tolerance, start)
    return log_det.Point(solution.dual, solution.factors, solution.value)
