"""The package works away from the checkout. Its dependencies are borrowed, so nothing is downloaded."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

pytestmark = pytest.mark.skipif(not (shutil.which("uv") and shutil.which("git")), reason="needs uv and git")
OFFLINE = ["--python", sys.executable, "--offline", "--no-build-isolation", "--quiet"]


def run(*words, **options):
    return subprocess.run([*map(str, words)], check=True, capture_output=True, text=True, **options).stdout


def wheel(folder):
    run("uv", "build", "--wheel", "--out-dir", folder, *OFFLINE, ROOT)
    return next(folder.glob("*.whl"))


def git_url(folder):
    shutil.copytree(ROOT / "raymotif", folder / "raymotif", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    author = ["-c", "user.name=raymotif", "-c", "user.email=raymotif@example.invalid"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Package"]):
        run("git", *step, cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize(("source", "method"), [(wheel, "guided"), (git_url, "rr")])
def test_an_installed_copy_makes_a_release_on_ray(source, method, tmp_path):
    site = tmp_path / "site"
    run(
        "uv",
        "pip",
        "install",
        "--no-deps",
        "--no-cache",
        "--target",
        site,
        *OFFLINE,
        source(tmp_path / "source"),
    )
    away = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    assert run(sys.executable, "-c", "import raymotif; print(raymotif.__file__)", **away).startswith(
        str(site)
    )
    assert (site / "raymotif/analysis/report.html").is_file()
    options = ["--epsilon", 2, "--method", method, "--repetitions", 1, "--output", "out.csv"]
    run(site / "bin/raymotif", "release", ROOT / "examples/communities.csv", *options, **away)
    assert json.loads((tmp_path / "out.csv.receipt.json").read_text())["private"]
