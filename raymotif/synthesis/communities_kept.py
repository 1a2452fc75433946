"""How well the communities of an output should fit the private graph, judged by draws of the posterior."""

from __future__ import annotations

import numpy as np
import pyarrow as pa

from raymotif.executor import Executor
from raymotif.graph import Graph
from raymotif.inference.leiden import leiden, modularity


def communities_kept(
    executor: Executor, output: Graph, draws: list[Graph], rng: np.random.Generator
) -> float:
    """The modularity that the output's communities have in the draws, over that of the draws' own."""
    labels = leiden(output.adjacency(), rng)
    calls = [(labels, draw.to_table(), int(rng.integers(2**63))) for draw in draws]
    ours, best = np.sum(executor.run_each(_modularities, calls), axis=0)
    return float(np.clip(ours / best, 0, 1)) if best > 0 else 0.0


def _modularities(labels: np.ndarray, draw: pa.Table, seed: int) -> tuple[float, float]:
    """In the draw, the modularity of `labels` and that of its own communities."""
    weights = Graph.from_table(draw).adjacency()
    return modularity(weights, labels), modularity(weights, leiden(weights, np.random.default_rng(seed)))
