"""Imports point down, and only charged measurements can reach the private graph."""

import ast
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pytest

import raymotif
from raymotif.graph import Graph
from raymotif.privacy.curator import Curator
from tests.support import ROOT, community_graph, random_graph

PACKAGE = ROOT / "raymotif"
SOURCES = {path.relative_to(PACKAGE): ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py")}
LAYERS = [
    *[
        "__main__",
        "cli",
        "api",
        "queries",
        "analysis",
        "batches",
        "releasing",
        "runtime",
        "stored",
        "strategies",
        "synthesis",
    ],
    *[
        "inference",
        "privacy",
        "options",
        "settings",
        "sdp",
        "io",
        "executor",
        "triangles",
        "motifs",
        "graph",
        "domain",
        "jit",
        "machine",
        "values",
    ],
    *["errors", "__init__"],
    "attributes",
]


def layer(path):
    return path.parts[0].removesuffix(".py")


def imported_names(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


IMPORTS = {path: set(imported_names(tree)) for path, tree in SOURCES.items()}


def importers(*modules):
    prefixes = tuple(f"{module}." for module in modules)
    return {path for path, names in IMPORTS.items() if any(f"{n}.".startswith(prefixes) for n in names)}


def mentioning(text):
    return {
        path
        for path, tree in SOURCES.items()
        if any(isinstance(node, ast.Attribute) and node.attr.startswith(text) for node in ast.walk(tree))
    }


def test_imports_point_down():
    for depth, name in enumerate(LAYERS):
        assert {layer(path) for path in importers(f"raymotif.{name}")} <= set(LAYERS[: depth + 1]), name
    assert {layer(path) for path in SOURCES} == set(LAYERS)


def test_only_the_runtime_knows_ray():
    assert {layer(path) for path in importers("ray")} == {"runtime"}


def test_only_measurements_spend_and_nothing_pries_the_curator_open():
    assert {layer(path) for path in mentioning("spend")} == {"privacy"}
    assert not any(mentioning(f"_{keeper}__") for keeper in ("Curator", "Draws", "Drawer", "Selection"))


def test_methods_read_no_files_and_draw_no_privacy_noise():
    layers = {layer(path) for path in importers("raymotif.io", "raymotif.privacy.noise", "opendp")}
    assert not layers & {"strategies", "synthesis", "inference", "sdp"}
    assert [path.as_posix() for path in importers("opendp")] == ["privacy/noise.py"]


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("method", ["guided", "paper", "laplace"])
def test_a_release_depends_on_the_graph_through_its_charges_alone(method, weighted, monkeypatch):
    """When every charge buys a look at the same decoy, two different inputs must give one release."""
    spend, decoy = Curator.spend, random_graph(24, 0.3, 9, weighted)
    monkeypatch.setattr(Curator, "spend", lambda *given: (decoy, spend(*given)[1]))

    def released(graph):
        weights = {"weight": graph.weights * 3} if weighted else {}
        table = pa.table({"source": graph.sources, "target": graph.targets, **weights})
        options = {"method": method, "repetitions": 1, "steps": 2, "insecure_seed": 1, "ray": "off"}
        result = raymotif.release(table, 0.5, vertices=range(24), **options)
        return result.graph.to_arrow(), result.receipt

    assert released(community_graph(24)) == released(Graph.from_pairs(24, np.array([0]), np.array([1])))


def test_help_imports_neither_ray_nor_cvxpy():
    command = [sys.executable, "-X", "importtime", "-m", "raymotif", "--help"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip().split(".")[0] for line in shown.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"ray", "cvxpy", "numba"}
