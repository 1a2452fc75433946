"""Private names of Ray and Numba stand in one file, and releases go on when those libraries change them."""

import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import pytest

import raymotif
from raymotif import internals
from tests.releasing.support import charges
from tests.runtime.renaming import with_renamed
from tests.runtime.support import run_on_loopback_alone
from tests.support import COMMAND, ROOT

pytestmark = pytest.mark.usefixtures("workplace")

# Each of these is in its library's reference.
DOCUMENTED = {
    *("ray", "ray.exceptions", "ray.util.scheduling_strategies", "numba", "numba.extending", "numba.types"),
    *("RAY_AUTH_MODE", "RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH", "RAY_TMPDIR", "RAY_USAGE_STATS_ENABLED"),
    *("RAY_USE_TLS", "NUMBA_CACHE_DIR"),
}
SUSPECT = re.compile(
    r"\b(?:ray|numba)(?:\.\w+)*\.(?:_(?!_version__)|core\b|experimental\b)\w*|\b(?:RAY|NUMBA)_\w+"
    r"|\b(?:targetctx|typingctx|targetoptions|py_func|overloads|_cache|_cache_file|_index_key|_defn)\b"
    r"|\b(?:llvmlite|__ray_\w+|working_dir_files|ray_bootstrap_config|setup_worker)\b"
)


def private_names(source):
    """The private or undocumented names of Ray and Numba in a module's source."""
    names = set(SUSPECT.findall(source))
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names if re.match(r"(ray|numba)\b", alias.name)}
        elif isinstance(node, ast.ImportFrom) and re.match(r"(ray|numba)\b", node.module):
            names |= {node.module, *(alias.name for alias in node.names if re.match("_|core$", alias.name))}
    return names - DOCUMENTED


def test_private_names_stand_in_one_file():
    paths = [path for folder in ("raymotif", "jobs", "benchmarks") for path in (ROOT / folder).rglob("*.py")]
    found = {path.name: names for path in paths if (names := private_names(path.read_text("utf-8")))}
    assert found.pop("internals.py")
    assert found == {}


@pytest.mark.parametrize(
    "source",
    [
        "from ray._private import services",
        "from ray import _raylet",
        "import ray.scripts.scripts",
        "ray.util._hidden()",
        "import_module('ray._private.node')",
        "os.environ['RAY_JOB_CONFIG_JSON_ENV_VAR']",
        "from numba.core.caching import FunctionCache",
        "from numba.extending import _Intrinsic",
        "compiled.targetctx.refresh()",
    ],
)
def test_each_way_of_using_a_private_name_is_noticed(source):
    assert private_names(source)


def test_the_rays_that_count_as_tried_are_those_required_and_another_gets_a_warning(monkeypatch):
    required = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    (_, first), *_, (_, last) = internals.TRIED_RAYS
    assert f"ray[default]>=2.{first},<2.{last + 1}" in required
    monkeypatch.setattr("importlib.metadata.version", lambda name: f"2.{last + 1}.0")
    with pytest.warns(raymotif.PrivacyWarning, match="has not been tried.*--ray off"):
        internals.warn_of_untried_ray()


def seeded_release():
    """The words of a command that should write to out.csv what expected.csv now holds."""
    raymotif.release("graph.csv", 2, ray="off", insecure_seed=1, repetitions=1, output="expected.csv")
    release = "release graph.csv --epsilon 2 --insecure-seed 1 --repetitions 1 --output out.csv"
    return [*release.split(), "--ledger=ledger.db", "--dataset=graph"]


def check_as_usual(result, notice):
    assert result.returncode == 0, result.stderr
    assert notice in result.stderr
    assert (Path("out.csv").read_text(), charges()) == (Path("expected.csv").read_text(), [2])


TWO_RELEASES = """
import contextlib, raymotif
from raymotif.cli import main

with contextlib.suppress(SystemExit):
    main()
try:
    raymotif.release("graph.csv", 1, method="rr", ledger="ledger.db", dataset="graph")
except raymotif.InputError as error:
    print(error)
"""


def test_a_ray_with_other_names_releases_as_usual_on_loopback_and_is_refused_once_that_is_too_late():
    protections = "ENABLE_RAY_CLUSTER", "RAY_ENABLE_UV_RUN_RUNTIME_ENV", "AuthenticationTokenLoader"
    # The first of these is missed only halfway through the start, when some processes are running.
    shortcuts = "get_port_filename", "check_alive"
    words = [sys.executable, "-c", TWO_RELEASES, *seeded_release()]
    result = run_on_loopback_alone(words, env=with_renamed("ray", *protections, *shortcuts))
    check_as_usual(result, "started in the usual, slower way")
    assert "this process has imported it already. This run has spent nothing" in result.stdout


@pytest.mark.parametrize(
    ("shortcut", "owner", "name"),
    [
        (internals.crash_handlers_kept, "ray._private.ray_constants", "RAY_DISABLE_FAILURE_SIGNAL_HANDLER"),
        (internals.abrupt_shutdown, "ray._private.node:Node", "kill_all_processes"),
    ],
)
def test_a_convenience_whose_name_is_missing_is_left_out(shortcut, owner, name, monkeypatch):
    monkeypatch.delattr(resolve_name(owner), name)
    with shortcut():
        assert not hasattr(resolve_name(owner), name)


def test_a_numba_with_other_names_releases_as_usual():
    variables = with_renamed("numba", "FunctionCache", "CPUDispatcher", "_Intrinsic", "_defn")
    words = [*COMMAND, *seeded_release(), "--ray=off"]
    result = subprocess.run(words, capture_output=True, text=True, env=variables, timeout=400)
    check_as_usual(result, "each process compiles them anew")


# Each round defines the kernel anew, from the same file, as another process would.
CHANGING_CONSTANT = """
from raymotif.jit import kernel
from raymotif.jit.ahead import load_compiled

for OFFSET in (1, 2, 2):
    @kernel()
    def shifted(x):
        return x + OFFSET

    load_compiled()
    print(shifted(10), sum(shifted.dispatcher.stats.cache_hits.values()))
"""


@pytest.mark.parametrize(
    ("names", "loaded"),
    [(("_index_key", "_cache_file"), 1), (("load_overload",), 0), (("targetoptions",), 0)],
    ids=str,
)
def test_no_change_of_numbas_names_brings_back_a_stale_kernel(names, loaded, workplace):
    Path("script.py").write_text(CHANGING_CONSTANT)
    variables = with_renamed("numba", *names) | {"NUMBA_CACHE_DIR": str(workplace / "cache")}
    shown = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, env=variables)
    assert shown.stdout.splitlines() == ["11 0", "12 0", f"12 {loaded}"], shown.stderr
