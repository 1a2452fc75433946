"""Imports point down, and only charged measurements can reach the private graph."""

import ast
import shutil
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


def layer(path):
    return path.parts[0].removesuffix(".py")


def mentioning(text):
    return {
        path
        for path, tree in SOURCES.items()
        if any(isinstance(node, ast.Attribute) and node.attr.startswith(text) for node in ast.walk(tree))
    }


def lint_imports(folder):
    """Check the package in `folder` against the contracts in pyproject.toml."""
    program = "from importlinter.cli import lint_imports_command; lint_imports_command()"
    command = [sys.executable, "-X", "utf8", "-c", program, "--no-cache", ROOT / "pyproject.toml"]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


def test_the_imports_keep_their_contracts():
    linted = lint_imports(ROOT)
    assert linted.returncode == 0, linted.stdout + linted.stderr


def test_every_folder_is_a_package():
    """The linter does not look into any other."""
    assert {path.with_name("__init__.py") for path in SOURCES} <= SOURCES.keys()


@pytest.mark.parametrize(
    ("file", "text", "contract"),
    [
        ("privacy/planted.py", "def late():\n    from raymotif import api", "Imports point down"),
        ("in_no_layer.py", "", "Imports point down"),
        ("releasing/planted.py", "import ray.util", "Only the runtime knows Ray"),
        ("privacy/planted.py", "from opendp import prelude", "Only one file knows OpenDP"),
        ("inference/planted.py", "from raymotif.io import read_graph", "draw no privacy noise"),
        ("strategies/planted.py", "from raymotif.privacy import noise", "draw no privacy noise"),
    ],
)
def test_a_wrong_import_breaks_its_contract(file, text, contract, tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "raymotif", ignore=shutil.ignore_patterns("__pycache__"))
    (tmp_path / "raymotif" / file).write_text(text)
    linted = lint_imports(tmp_path)
    assert linted.returncode == 1
    assert f"{contract} BROKEN" in linted.stdout


def test_only_mechanisms_get_the_graph_and_nothing_pries_the_curator_open():
    rooms = {path.parts[:2] for path in mentioning("spend")}
    assert rooms == {("privacy", "curator.py"), ("privacy", "mechanisms"), ("privacy", "paper")}
    assert not any(
        mentioning(f"_{keeper}__") for keeper in ("Curator", "PairSurvey", "Draws", "Drawer", "Selection")
    )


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
