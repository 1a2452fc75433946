"""Every private or undocumented name of Ray and Numba that raymotif uses, each with its fall-back.

A name that only saves time gives way to the documented, slower way. One that protects privacy gives way to
another protection, or to a refusal. Neither library is imported until a function needs it.
"""

import os
import re
import subprocess
import sys
import warnings
from collections.abc import Callable, Container, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from copy import copy
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from raymotif.errors import InputError, PrivacyWarning
from raymotif.process.environment import environment

# What using a name raises once it is missing, or takes other arguments.
CHANGED = (ImportError, AttributeError, TypeError)

# Nothing tells whether Ray still heeds the next five, so `warn_of_untried_ray` stands in for a fall-back.
JOB_VARIABLE = "RAY_JOB_CONFIG_JSON_ENV_VAR"  # is set in a job's driver
JOB_FOLDER = "working_dir_files"  # holds the copy of a job's working folder
NO_METADATA_FILE = "ray_bootstrap_config.yaml"  # in Ray's home, keeps it from asking clouds about the host
# Under `uv run`, Ray would upload the current folder, private graph and all.
NO_UPLOAD = {"RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0"}
LOCAL_SETTINGS = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # means loopback only, on Linux too
    "RAY_USAGE_STATS_REPORT_URL": "off",  # or Ray would report that its reports are off
    "RAY_RUNTIME_ENV_HOOK": "",
    "RAY_task_oom_retries": "3",  # or a task that is killed for want of memory is retried for ever
    "RAY_worker_niceness": "0",  # Ray's 15 starves a release beside any other busy program
}
TRIED_RAYS = [(2, 58), (2, 59), (2, 60), (2, 61)]

# The constant in which Ray keeps a variable from its import on, and its value if the variable is unset.
_READ_ON_IMPORT = {
    "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": ("ENABLE_RAY_CLUSTER", sys.platform not in ("darwin", "win32")),
    "RAY_ENABLE_UV_RUN_RUNTIME_ENV": ("RAY_ENABLE_UV_RUN_RUNTIME_ENV", True),
}
_CONSTANTS = "ray._private.ray_constants"
_NODE = "ray._private.node:Node"
_BARE_PYTHON = [sys.executable, "-I", "-S"]
_AGENTS_PORTS = ("metrics_agent", "metrics_export", "dashboard_agent_listen", "runtime_env_agent")


def warn_of_untried_ray() -> None:
    """Warn if the installed Ray is not one on which the undocumented protections have been tried."""
    if _ray_version() not in TRIED_RAYS:
        warnings.warn(
            "raymotif has not been tried with this version of Ray, which may contact outside addresses or "
            "keep private data in its logs. Install a version that raymotif requires, or use --ray off.",
            PrivacyWarning,
            stacklevel=1,
        )


def can_fork_workers() -> bool:
    """Whether a copy of a process that has imported Ray can become a worker. Before 2.61 its job is fixed."""
    return _ray_version() >= (2, 61)


def _ray_version() -> tuple[int, ...]:
    from importlib.metadata import version

    return tuple(map(int, version("ray").split(".")[:2]))


def mismatched_versions(error: Exception) -> list[tuple[str, str]]:
    """The versions of Ray and Python, the cluster's and then ours, if Ray's error lists them as differing."""
    return re.findall(r"Ray: (\S+)\s+Python: (\S+)", str(error))


@contextmanager
def ray_environment(variables: Mapping[str, str]) -> Iterator[None]:
    """Import Ray, and make it heed these variables inside the block, also those that it reads only once.

    The fall-back is that they are set before the import. If it is too late for that, this refuses.
    """
    was_imported = "ray" in sys.modules
    usual = _constants_for(variables)
    with ExitStack() as undo:
        undo.callback(_if_possible, _reread_authentication)
        undo.enter_context(environment(variables))
        import ray  # noqa: F401

        try:
            if not was_imported:  # so that the caller's later use of Ray is as it would have been
                _replace(_CONSTANTS, **usual)
            undo.enter_context(_replaced(_CONSTANTS, **_constants_for(variables)))
            _reread_authentication()
        except CHANGED as error:
            if was_imported:
                raise InputError(
                    "This version of Ray takes the settings that protect the graph only while it is being "
                    "imported, and this process has imported it already. This run has spent nothing. Use a "
                    "new process that leaves importing Ray to raymotif, or --ray off."
                ) from error
        yield


def _constants_for(names: Container[str]) -> dict[str, bool]:
    """The constants that hold the named variables, with the values that importing Ray would give them now."""
    return {
        constant: os.environ.get(name, str(default)).lower() in ("1", "true")
        for name, (constant, default) in _READ_ON_IMPORT.items()
        if name in names
    }


def _reread_authentication() -> None:
    """Ray's compiled part keeps the token and the settings that it first saw, such as whether to use one."""
    resolve_name("ray._raylet:AuthenticationTokenLoader").instance().reset_cache()
    resolve_name("ray._raylet:Config").initialize("")


@contextmanager
def crash_handlers_kept() -> Iterator[None]:
    """Keep Ray from taking over the signals of crashes. The fall-back is that it does."""
    with ExitStack() as undo:
        with suppress(*CHANGED):
            undo.enter_context(_replaced(_CONSTANTS, RAY_DISABLE_FAILURE_SIGNAL_HANDLER=True))
        yield


@contextmanager
def abrupt_shutdown() -> Iterator[None]:
    """Keep Ray from waiting while its processes tidy a doomed folder. The fall-back is that it waits."""

    def kill_at_once(node: Any, *arguments: Any, **options: Any) -> None:
        try:
            kill(node, check_alive=False)
        except CHANGED:
            kill(node, *arguments, **options)

    with ExitStack() as undo:
        with suppress(*CHANGED):
            kill = resolve_name(_NODE).kill_all_processes
            undo.enter_context(_replaced(_NODE, kill_all_processes=kill_at_once))
        yield


def import_for_workers() -> None:
    """Import the parts of Ray that every worker needs. The fall-back is that each imports them itself."""
    for module in ("ray._private.node", "ray._private.runtime_env.setup_hook"):
        _if_possible(import_module, module)


@contextmanager
def trimmed_nodes(launcher: list[str]) -> Iterator[None]:
    """Start nodes with no autoscaler, log relay, dashboard, metrics or runtime environments.

    In place of a worker, they run the script and arguments in `launcher`, followed by the prefix of a flag to
    drop and the worker's own words. If this or the start fails, the caller falls back on a plain start.
    """
    start_process = resolve_name("ray._private.services:start_ray_process")

    def start_trimmed(command: list[str], kind: str, **options: Any) -> Any:
        if kind == "raylet" and os.name == "posix":
            command = _trimmed_raylet(command, launcher)
            pipe = {"RAY_enable_pipe_based_agent_to_parent_health_check": "1"}
            options["env_updates"] = (options.get("env_updates") or {}) | pipe
        return start_process(command, kind, **options)

    def skip(*arguments: object, **keywords: object) -> None:
        pass

    with (
        _replaced(_NODE, start_monitor=skip, start_log_monitor=skip, start_api_server=skip),
        # On Windows the node's agent then runs as it does where Ray is installed without its dashboard.
        _replaced("ray._private.utils", get_dashboard_dependency_error=ImportError),
        _replaced("ray._private.services", start_ray_process=start_trimmed),
    ):
        yield


def _trimmed_raylet(command: list[str], launcher: list[str]) -> list[str]:
    flags = {name: value for name, _, value in (word.partition("=") for word in command)}
    port_file = resolve_name("ray._raylet:get_port_filename")
    for port in _AGENTS_PORTS:  # the node waits for its agents to write these
        Path(flags["--session_dir"], port_file(flags["--node_id"], f"{port}_port")).write_text("-1")
    # The launcher takes the place of a script that sets up runtime environments, and alone wants a language.
    _, worker = flags["--python_worker_command"].split("setup_worker.py", 1)
    launch = subprocess.list2cmdline([*_BARE_PYTHON, *launcher, "--language="])
    # The node ends unless both of its agents run. It holds their input open for as long as it lives.
    idle = subprocess.list2cmdline([*_BARE_PYTHON, "-c", "import sys; sys.stdin.read()"])
    changed = {
        "--python_worker_command": launch + worker.removeprefix('"'),
        "--dashboard_agent_command": idle,
        "--runtime_env_agent_command": idle,
    }
    kept = [word for word in command if word.partition("=")[0] not in changed]
    return kept + [f"{name}={value}" for name, value in changed.items()]


def _replace(owner: str, **attributes: object) -> dict[str, object]:
    """Set attributes of the named module or class, if it has them all, and give their former values."""
    found = resolve_name(owner)
    before = {name: getattr(found, name) for name in attributes}
    for name, value in attributes.items():
        setattr(found, name, value)
    return before


@contextmanager
def _replaced(owner: str, **attributes: object) -> Iterator[None]:
    before = _replace(owner, **attributes)
    try:
        yield
    finally:
        _replace(owner, **before)


def _if_possible(function: Callable[..., object], *arguments: object) -> None:
    with suppress(*CHANGED):
        function(*arguments)


class KernelCache:
    """Gives a Numba dispatcher a cache on disk, whose entries hold for one `fingerprint` only.

    Numba gets the fingerprint as part of each signature, so no change on its side can bring back a stale
    entry. Where this raises `CHANGED`, the fall-back is no cache, since Numba's own would go stale. Kernels
    first run after the budget is spent, so a damaged cache or a full disk counts as a miss.
    """

    def __init__(self, dispatcher: Any, fingerprint: Callable[[], str], on_new_signature: Callable) -> None:
        """A call with new argument types goes to `on_new_signature`, which must return `compile` of them."""
        self._dispatcher, self._fingerprint = dispatcher, fingerprint
        self._files = resolve_name("numba.core.caching:FunctionCache")(dispatcher.__wrapped__)
        self.folder = Path(self._files.cache_path)
        self._load, self._save = self._files.load_overload, self._files.save_overload
        self.compile = dispatcher.compile  # for one signature, unless it can be loaded
        hooks = dispatcher._cache = copy(dispatcher._cache)  # as they come, they all do nothing
        hooks.load_overload, hooks.save_overload = self._load_current, self._save_current
        dispatcher.compile = on_new_signature

    def signatures(self) -> list[tuple]:
        """The argument types that are cached for this kind of processor. The fall-back is to tell of none."""
        with suppress(Exception):
            self._dispatcher.targetctx.refresh()
            codegen, fingerprint = self._dispatcher.targetctx.codegen(), self._fingerprint()
            keys = self._files._cache_file._load_index()
            entries = [key[0] for key in keys if key == self._files._index_key(key[0], codegen)]
            return [entry[0] for entry in entries if entry[1:] == (fingerprint,)]
        return []

    def _load_current(self, signature: tuple, *arguments: Any) -> Any:
        try:
            return self._load((signature, self._fingerprint()), *arguments)
        except Exception:
            with suppress(Exception):
                self._files.flush()
            return None

    def _save_current(self, signature: tuple, *arguments: Any) -> None:
        with suppress(Exception):
            self._save((signature, self._fingerprint()), *arguments)


def numba_definition(value: Any) -> tuple | None:
    """The options and function of a jitted function or an intrinsic. None for what is not Numba's own.

    It raises for an object of Numba's that it cannot see into, and then nothing is cached.
    """
    import numba.extending

    if not type(value).__module__.startswith("numba.") or isinstance(value, numba.types.Type | type):
        return None
    function = value.__wrapped__
    options = value.targetoptions if numba.extending.is_jitted(value) else {}
    return function, tuple(sorted(options.items()))
