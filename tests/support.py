"""Graphs and helpers that many tests use."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

from raymotif.graph import Graph

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the reference data is absent")
COMMAND = [sys.executable, "-m", "raymotif"]


def run_command(*arguments, **options):
    """Run `raymotif` as a user would, and return the finished process."""
    words = [*COMMAND, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, timeout=300, **options)


def random_graph(n, density, seed, weighted=False):
    rng = np.random.default_rng(seed)
    first, second = np.triu_indices(n, 1)
    keep = rng.random(len(first)) < density
    weights = rng.uniform(0.2, 4, keep.sum()) if weighted else None
    return Graph.from_pairs(n, first[keep], second[keep], weights)


def community_graph(n=60, groups=3, inside=0.6, across=0.03, seed=0):
    """Vertex v is in group v % groups."""
    first, second = np.triu_indices(n, 1)
    chance = np.where(first % groups == second % groups, inside, across)
    keep = np.random.default_rng(seed).random(len(first)) < chance
    return Graph.from_pairs(n, first[keep], second[keep])


def write_edges(graph, path, prefix="v"):
    """Save as CSV, under ids that sort as the vertex numbers do."""
    rows = ["source,target,weight" if graph.weighted else "source,target"]
    for source, target, weight in zip(graph.sources, graph.targets, graph.weights, strict=True):
        rows.append(f"{prefix}{source:05},{prefix}{target:05}" + (f",{weight}" if graph.weighted else ""))
    Path(path).write_text("\n".join(rows) + "\n")
    return path


def assert_same_measurements(first, second):
    for one, other in zip(first, second, strict=True):
        assert (type(one.query), one.noise, one.charge) == (type(other.query), other.noise, other.charge)
        np.testing.assert_equal(vars(one.query), vars(other.query))
        np.testing.assert_array_equal(one.value, other.value, strict=True)
